"""What every study provides."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

import pandas as pd

from dripkit.core.charts import Chart
from dripkit.core.exercise import Exercise
from dripkit.core.inputs import Inputs
from dripkit.core.words import Words, words_of

InputsT = TypeVar("InputsT", bound=Inputs)
Value = float | int | str


class Tables(dict[str, Callable[[], pd.DataFrame]]):
    """The tables for the lesson's charts are read by name but not listed, so no run writes them."""

    for_charts: dict[str, Callable[[], pd.DataFrame]]

    def __missing__(self, name: str) -> Callable[[], pd.DataFrame]:
        return self.for_charts[name]


class Case(ABC, Generic[InputsT]):
    """A study at one set of inputs. Work is done on demand, so a slider pays for one chart only."""

    def __init__(self, inputs: InputsT) -> None:
        self.inputs = inputs

    @abstractmethod
    def values(self) -> Mapping[str, Value]: ...

    @abstractmethod
    def tables(self) -> Mapping[str, Callable[[], pd.DataFrame]]:
        """Each table's name, and how to build it."""

    def warnings(self) -> list[str]:
        return self.inputs.untested()

    def notes(self) -> list[str]:
        """What was understood of the inputs, where that casts no doubt on the results."""
        return []

    def files(self) -> Mapping[str, Callable[[], str]]:
        """Any further text files that a run writes, by file name."""
        return {}

    @property
    def words(self) -> Words:
        return words_of(type(self), type(self.inputs))


@dataclass(frozen=True)
class View:
    """A chart, and its entry in the panel's menu. Choosing it opens the controls of `group`.

    `sliders` are the one or two parameters that matter most for it.
    """

    label: str
    draw: Callable[[Any], Chart]
    group: str = ""
    sliders: tuple[str, ...] = ()


@dataclass(frozen=True)
class Study:
    """A study's package names one of these STUDY. Its notebook adds the views and exercises."""

    title: str
    inputs: type[Inputs]
    case: Callable[[Any], Case[Any]]
    views: Mapping[str, View] = field(default_factory=dict)
    exercises: Mapping[str, Callable[[Any], Exercise]] = field(default_factory=dict)

    def solve(self, parameters: Mapping[str, Any]) -> Case[Any]:
        return self.case(self.inputs.parse(parameters))
