"""In Chromium: from Run All to the first live plot, and from a slider's move to the painted plot.

python benchmarks/sliders.py [NAME ...]
"""

import sys
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import numpy as np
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


def set_sliders(page: Page, **values: float) -> None:
    for parameter, value in values.items():
        page.locator(f".dripkit-{parameter} .noUi-target").evaluate(SET, value)


def load_long_log(page: Page, folder: Path) -> None:
    random = np.random.default_rng(0)
    flow = random.uniform(200, 1200, 100_000)
    simulated = np.c_[flow, 9e-7 * flow**1.75 * random.lognormal(0, 0.03, flow.size)]
    np.savetxt(folder / "log.csv", simulated, "%.6f", ",", header="Q (L/h),J (m/m)", comments="")
    page.locator(".dripkit-file input").fill("log.csv")
    page.keyboard.press("Enter")
    page.locator(".dripkit-reading", has_text="100,000 readings").wait_for()


HEAVIER = {
    "two_spacings": ("5 spacings", lambda page, _: set_sliders(page, segments=5)),
    "design": (
        "20,000 emitters",
        lambda page, _: set_sliders(page, laterals=50, emitters_per_lateral=400),
    ),
    "bench": ("100,000 rows", load_long_log),
}


def first_and_slowest(page: Page, name: str) -> str:
    views = {}
    for index, view in enumerate(studies.load(name).views):
        page.locator(".dripkit-view select").select_option(index=index)
        page.wait_for_timeout(1500)
        if taken := redraw_ms(page, SLIDERS[name]):
            views[view] = taken
    slowest = max(views, key=views.__getitem__)
    return f"{next(iter(views.values())):16.0f}  {views[slowest]:.0f} ({slowest})"


def main(names: list[str]) -> None:
    print(f"{'notebook':20}{'first plot, s':>14}{'first view, ms':>16}  slowest view, ms")
    with TemporaryDirectory() as scratch, jupyterlab(Path(scratch)) as lab, chromium() as browser:
        for name in names:
            with lab.notebook(browser, studies.notebooks()[name].name) as page:
                page.wait_for_timeout(2000)  # the moment that a reader takes to find Run All
                print(f"{name:20}{run_all(page):14.1f}{first_and_slowest(page, name)}")
                if name in HEAVIER:
                    label, prepare = HEAVIER[name]
                    prepare(page, lab.folder)
                    print(f"  {label:32}{first_and_slowest(page, name)}")


if __name__ == "__main__":
    main(sys.argv[1:] or list(studies.notebooks()))
