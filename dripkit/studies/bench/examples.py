"""The file that each analysis reads when it is given none, and the bench that it came from."""

from dataclasses import dataclass, field
from pathlib import Path

from dripkit.resources import DATA

FOLDER = DATA / "bench"


@dataclass(frozen=True)
class Example:
    kind: str
    file_name: str
    title: str
    set_up: dict[str, float] = field(default_factory=dict)

    @property
    def path(self) -> Path:
        return FOLDER / self.file_name


# Andrade (2009): the hose of section 6.1.2, and Table 9's section less its clear section.
_HOSE = {"diameter_mm": 16.232, "length_m": 50.0}
_HOSE_WITH_EMITTERS = _HOSE | {"emitters": 156.33, "emitter_area_mm2": 18.81}

RAIN_TAPE = Example(
    "friction", "rain_tape_simulated.csv", "simulated from Melo et al. (2019), Table 1"
)
EXAMPLES = [
    Example("emitter", "emitter_simulated.csv", "simulated from Andrade (2009), Table 7"),
    Example("friction", "friction.csv", "Andrade (2009), Table 10", _HOSE),
    Example("local-loss", "local_loss.csv", "Andrade (2009), Table 13", _HOSE_WITH_EMITTERS),
    Example("uniformity", "uniformity.csv", "Andrade (2009), Table 32"),
    RAIN_TAPE,
]


def default_example(kind: str) -> Example:
    return next(example for example in EXAMPLES if example.kind == kind)


def template(kind: str) -> Path:
    return FOLDER / "templates" / f"{kind.replace('-', '_')}_template.csv"
