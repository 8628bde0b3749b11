"""The studies' methods, on a user's own bench file."""

from dripkit.core.study import Study
from dripkit.studies.bench.analysis import Analysis
from dripkit.studies.bench.comparison import against_print
from dripkit.studies.bench.emitter import Emitter
from dripkit.studies.bench.friction import Friction
from dripkit.studies.bench.inputs import BenchInputs
from dripkit.studies.bench.local_loss import LocalLoss
from dripkit.studies.bench.uniformity import Uniformity

__all__ = ["STUDY", "BenchInputs", "against_print", "analyse"]

_ANALYSES: dict[str, type[Analysis]] = {
    "emitter": Emitter,
    "friction": Friction,
    "local-loss": LocalLoss,
    "uniformity": Uniformity,
}


def analyse(inputs: BenchInputs) -> Analysis:
    return _ANALYSES[inputs.kind](inputs)


STUDY = Study("Bring your own bench", BenchInputs, analyse)
