"""`compute` and `sweep`: a study's numbers, without Jupyter."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any, Self

import numpy as np
import pandas as pd

from dripkit import studies
from dripkit.errors import InputError
from dripkit.studies.study import Case, Value


class _Tables(Mapping[str, pd.DataFrame]):
    """Builds a table when it is first read."""

    def __init__(self, builders: Mapping[str, Callable[[], pd.DataFrame]]) -> None:
        self._builders = builders
        self._built: dict[str, pd.DataFrame] = {}

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self._built:
            self._built[name] = self._builders[name]()
        return self._built[name]

    def __contains__(self, name: object) -> bool:
        return name in self._builders

    def __iter__(self) -> Iterator[str]:
        return iter(self._builders)

    def __len__(self) -> int:
        return len(self._builders)

    def __repr__(self) -> str:
        return f"<tables: {', '.join(self)}>"

    def __reduce__(self) -> tuple[Any, ...]:
        # The builders are closures, and a result must be able to leave a worker process.
        return dict, (dict(self),)


@dataclass(frozen=True)
class Result:
    parameters: dict[str, Any]
    values: dict[str, Value]
    tables: Mapping[str, pd.DataFrame]
    warnings: list[str]

    @classmethod
    def _of(cls, case: Case[Any]) -> Self:
        values = {n: v.item() if isinstance(v, np.generic) else v for n, v in case.values().items()}
        return cls(case.inputs.model_dump(), values, _Tables(case.tables()), case.warnings())


def compute(notebook: str, /, **parameters: Any) -> Result:
    """A notebook's values, tables and warnings. Parameters left out take their defaults.

    >>> round(compute("katif", flow_m3_h=1.603).values["loss_m"], 4)
    0.3007
    """
    return Result._of(studies.load(notebook).solve(parameters))


def sweep(notebook: str, /, **parameters: Any) -> pd.DataFrame:
    """A row for each combination of the parameters given as lists: those, the values, the warnings.

    >>> len(sweep("katif", flow_m3_h=[0.5, 1.0], seed=range(3), temperature_c=25))
    6
    """
    axes = {name: _options(name, given) for name, given in parameters.items()}
    rows = []
    for combination in product(*axes.values()):
        result = compute(notebook, **dict(zip(axes, combination, strict=True)))
        chosen = {name: result.parameters[name] for name in axes}
        rows.append(chosen | result.values | {"warnings": " ".join(result.warnings)})
    return pd.DataFrame(rows)


def _options(name: str, given: Any) -> list[Any]:
    several = isinstance(given, Iterable) and not isinstance(given, str)
    options = list(given) if several else [given]
    if not options:
        raise InputError(f"{name} = {given!r} is empty: a sweep needs at least one value.")
    return options
