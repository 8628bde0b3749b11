"""The studies' methods, on a user's own bench file."""

from operator import methodcaller

from dripkit.core.study import Study, View
from dripkit.studies.bench.comparison import against_print
from dripkit.studies.bench.inputs import BenchInputs
from dripkit.studies.bench.kinds import analyse

__all__ = ["STUDY", "BenchInputs", "against_print", "analyse"]

# Each view's label for a fitted law, and for a uniformity test.
_LABELS = {
    "fit": ("The readings and their fit", "The readings, row by row"),
    "log": ("On logarithmic axes", "The readings, sorted"),
    "residuals": ("Residuals", "Deviations from the mean"),
    "one_to_one": ("1:1 plot and agreement", "Against normal scatter"),
    "literature": ("Against the literature", "The three indices and their classes"),
}
_SLIDERS = {"literature": ("diameter_mm", "temperature_c")}


def _view(name: str, for_law: str, for_uniformity: str) -> View:
    return View(
        for_law,
        methodcaller("chart", name),
        sliders=_SLIDERS.get(name, ("fixed_exponent",)),
        label_for=lambda given: for_uniformity if given["kind"] == "uniformity" else for_law,
    )


VIEWS = {name: _view(name, *labels) for name, labels in _LABELS.items()}
STUDY = Study("Bring your own bench", BenchInputs, analyse, VIEWS)
