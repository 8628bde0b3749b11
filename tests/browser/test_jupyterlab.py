import json
from urllib.error import HTTPError

import pytest

from dripkit import compute, studies
from tools.browser import SLIDERS, Lab, run_all

PLOTTED = "JSON.stringify(document.querySelector('.dripkit-plot').data)"
FIGURES = "document.querySelector('.dripkit-panel .dripkit-figures').textContent"


def drag(page, parameter, pixels):
    handle = page.locator(f".dripkit-{parameter} .noUi-handle")
    handle.hover()
    box = handle.bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + pixels, box["y"] + box["height"] / 2, steps=3)
    page.mouse.up()


def saved_inputs(page, lab, file):
    page.get_by_role("button", name="Save inputs").click()
    page.locator(".dripkit-controls .dripkit-right", has_text=file).wait_for()
    return json.loads((lab.folder / "saved" / file).read_text(encoding="utf-8"))["parameters"]


@pytest.mark.parametrize("name", studies.notebooks())
def test_a_slider_changes_the_plot_and_the_figures(browser, lab, name):
    with lab.notebook(browser, studies.notebooks()[name].name) as page:
        run_all(page)
        assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0
        assert page.locator(".jp-MarkdownCell img").first.evaluate("img => img.naturalWidth") > 0
        # Drawing a slider must not round its parameter.
        assert saved_inputs(page, lab, f"{name}.json") == compute(name).parameters

        before = [page.evaluate(PLOTTED), page.evaluate(FIGURES)]
        drag(page, SLIDERS[name], 30)
        page.wait_for_function(f"was => {PLOTTED} != was[0] && {FIGURES} != was[1]", arg=before)
        page.get_by_role("button", name="Reset", exact=True).click()
        page.wait_for_function(f"was => {PLOTTED} == was[0] && {FIGURES} == was[1]", arg=before)

        for still in page.locator(".jp-RenderedPlotly").all():
            still.evaluate("chart => chart.scrollIntoView()")
            page.wait_for_timeout(300)  # JupyterLab resizes a chart as it comes into sight
            assert still.bounding_box()["height"] > 300


def test_the_panel_gets_plotly_from_the_kernel_where_the_page_has_none(browser, lab):
    with lab.notebook(browser, "00_start.ipynb") as page:
        page.wait_for_selector(".jp-RenderedPlotly .main-svg", state="attached")
        page.evaluate("delete window.Plotly")
        run_all(page)
        assert "Darcy-Weisbach" in page.evaluate(PLOTTED)


def test_the_server_wants_its_token(lab):
    with pytest.raises(HTTPError, match="403"):
        Lab(lab.url, "wrong", lab.folder).request("/api/contents")
