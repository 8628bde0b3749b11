"""In Chromium: from Run All to the first live plot, and from a slider's move to the painted plot.

python benchmarks/sliders.py [NAME ...]
"""

import sys
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from playwright.sync_api import Page

from dripkit import studies
from tools.browser import SLIDERS, chromium, jupyterlab, run_all

MOVES = 15
SET = "(slider, value) => slider.noUiSlider.set(value)"
# The clock runs in the page, until the frame after Plotly has drawn. A chart that does not depend
# on the slider is never redrawn, and gives null.
MOVE = """(slider, notches) => new Promise((done) => {
    const plot = document.querySelector('.dripkit-plot'), control = slider.noUiSlider;
    const { min, max } = control.options.range, start = performance.now();
    plot.removeAllListeners('plotly_afterplot');
    const painted = () => done(performance.now() - start);
    plot.once('plotly_afterplot', () => requestAnimationFrame(painted));
    setTimeout(() => done(null), 3000);
    control.set(Number(control.get()) + notches * (max - min) / 60);
})"""


def redraw_ms(page: Page, parameter: str) -> float | None:
    slider, times = page.locator(f".dripkit-{parameter} .noUi-target"), []
    for move in range(MOVES + 1):
        page.wait_for_timeout(100)
        times.append(slider.evaluate(MOVE, 1 if move < MOVES / 2 else -1))
        if times[0] is None:
            return None
    return median(filter(None, times))


def main(names: list[str]) -> None:
    print(f"{'notebook':20}{'first plot, s':>14}{'first view, ms':>16}  slowest view, ms")
    with TemporaryDirectory() as scratch, jupyterlab(Path(scratch)) as lab, chromium() as browser:
        for name in names:
            with lab.notebook(browser, studies.notebooks()[name].name) as page:
                page.wait_for_timeout(2000)  # the moment that a reader takes to find Run All
                first_plot = run_all(page)
                if name == "design":  # 20,000 emitters
                    page.locator(".dripkit-laterals .noUi-target").evaluate(SET, 50)
                    page.locator(".dripkit-emitters_per_lateral .noUi-target").evaluate(SET, 400)
                views = {}
                for index, view in enumerate(studies.load(name).views):
                    page.locator(".dripkit-view select").select_option(index=index)
                    page.wait_for_timeout(1500)
                    if taken := redraw_ms(page, SLIDERS[name]):
                        views[view] = taken
            slowest = max(views, key=views.__getitem__)
            first = next(iter(views.values()))
            print(f"{name:20}{first_plot:14.1f}{first:16.0f}  {views[slowest]:.0f} ({slowest})")


if __name__ == "__main__":
    main(sys.argv[1:] or list(studies.notebooks()))
