"""What the four analyses share: the file, an account of its reading, and the hand-over."""

import json
import re
from abc import abstractmethod
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import ClassVar

import numpy as np
import pandas as pd

from dripkit.core.inputs import named_file
from dripkit.core.study import Case, Tables, Value
from dripkit.errors import InputError
from dripkit.files.questions import Question
from dripkit.files.stage1_bytes import frames
from dripkit.files.stage1_bytes.opening import naming
from dripkit.files.stage2_cells.sheets import quoted, some
from dripkit.files.stage3_table.headings import words
from dripkit.files.stage3_table.roles import DIAMETER, Layout
from dripkit.files.stage4_meaning.groups import columns_named
from dripkit.files.stage4_meaning.readings import Readings
from dripkit.hydraulics import water
from dripkit.hydraulics.units import Array
from dripkit.paths import legible
from dripkit.studies.bench import understood
from dripkit.studies.bench.examples import EXAMPLES, default_example
from dripkit.studies.bench.grouped import refuse_two_tests
from dripkit.studies.bench.inputs import BenchInputs
from dripkit.studies.bench.sample import Sample, read_once
from dripkit.studies.bench.stated import stated
from dripkit.studies.design.inputs import DesignInputs

FEWEST_POINTS = 3
_DIMENSIONS = ("diameter_mm", "length_m", "emitters", "emitter_area_mm2", "collection_time_min")
_LIQUID_C = (0, 60)
_MOST_QUESTIONS = 12
_TYPICAL = {"diameter_mm": 16, "length_m": 1, "emitters": 10, "collection_time_min": 3}


class Analysis(Case[BenchInputs]):
    layout: ClassVar[Layout]

    def __init__(self, inputs: BenchInputs) -> None:
        super().__init__(inputs)
        example = default_example(inputs.kind)
        unset = {k: v for k, v in example.set_up.items() if getattr(inputs, k) is None}
        self.bench = inputs if inputs.file else inputs.model_copy(update=unset)
        self.file = inputs.file or str(example.path)
        self.path = (
            Path("DataFrame") if self.file.startswith(frames.PREFIX) else named_file(self.file)
        )
        self.name = legible(self.path.name)
        self.source = next((e.title for e in EXAMPLES if e.path == self.path), self.name)

    @cached_property
    def points_are(self) -> str:
        texts = [self.path.name, *(column.heading.text for column in self.readings.columns)]
        is_simulated = re.search("simula(ted|d[ao])", words(" ".join(texts)))
        return "simulated" if is_simulated else "measured"

    @abstractmethod
    def prepare(self, sample: Sample) -> None:
        """Work out what is to be fitted, and drop the readings that cannot be."""

    @abstractmethod
    def results(self) -> dict[str, Value]: ...

    @abstractmethod
    def law(self) -> dict[str, Value]:
        """The result in the names of the design notebook's parameters."""

    @abstractmethod
    def table_of_readings(self) -> pd.DataFrame: ...

    def routine(self) -> list[str]:
        """Notes on the method."""
        return []

    @abstractmethod
    def remarks(self) -> list[str]:
        """Doubts about the result."""

    @cached_property
    def readings(self) -> Readings:
        with self._asking_all_at_once():
            return read_once(self.file, self.layout, self.inputs.options)

    @cached_property
    def sample(self) -> Sample:
        sample = Sample(self.readings)
        with self._asking_all_at_once():
            self.prepare(sample)
        return sample

    @contextmanager
    def _asking_all_at_once(self) -> Iterator[None]:
        """After a question, try one of its answers to see what else the file would ask."""
        with naming(self.path):
            try:
                yield
            except Question as first:
                asked = self._questions_from(first)
                if len(asked) == 1:
                    raise
                listed = "".join(f"\n{n}. {text}" for n, text in enumerate(asked, 1))
                raise InputError(
                    f"There are {len(asked)} questions. Each supposes the first answer to those "
                    f"before it.{listed}"
                ) from None

    def _questions_from(self, question: Question) -> list[str]:
        asked, trial = [str(question)], self
        while question.assumed and len(asked) < _MOST_QUESTIONS:
            try:
                trial = type(self)(trial.inputs.answering(question.assumed))
                trial.readings = read_once(self.file, self.layout, trial.inputs.options)
                trial.prepare(Sample(trial.readings))
            except Question as another:
                if str(question := another) not in asked:
                    asked.append(str(question))
                    continue
            except InputError:
                pass  # it may come only of a wrong guess
            break
        return asked

    def required(self, name: str, purpose: str) -> float:
        value: float | None = getattr(self.bench, name)
        if value is not None:
            return value
        said = stated(name, self.readings)
        advice = [
            f"The file says {quoted(t)}: if that is it, give -p {name} {x:g}."
            for x, t in said.items()
        ]
        raise Question(
            f"{name} is needed {purpose}. {' '.join(advice) or f'Give -p {name} VALUE.'}",
            **{name: str([*said, _TYPICAL[name]][0])},
        )

    def compare_with_the_file(self, name: str, sample: Sample) -> None:
        given, said = getattr(self.bench, name), stated(name, self.readings)
        if given is not None and said and not np.isclose(list(said), given, rtol=0.01).any():
            texts = some(list(map(quoted, said.values())))
            sample.doubts.append(f"{name} = {given:g} is used, but the file says {texts}.")

    def look_for_groups(self, sample: Sample, x: Array, y: Array) -> None:
        options, of_pipe = self.inputs.options, DIAMETER in self.layout.roles
        settled = [key for key, _ in options.groups]
        pooled = [h for key in settled for h in columns_named(key, self.readings.table)]
        for groups in () if options.column(DIAMETER) else self.readings.groupings:
            if groups.key not in settled and groups.heading not in pooled:
                refuse_two_tests(groups, sample, x, y, of_pipe)

    def values(self) -> Mapping[str, Value]:
        with np.errstate(all="ignore"):  # r has no value, for one, if the flow never changes
            results = self.results()
        handed = " ".join(
            f"-p {name} {value if isinstance(value, str) else format(value, '.6g')}"
            for name, value in self.design().items()
        )
        return (
            results
            | {"left_out": len(self.sample.left_out)}
            | ({"design_parameters": handed} if handed else {})
        )

    def notes(self) -> list[str]:
        """What each column was taken to be, and then whatever else is routine."""
        try:
            notes = self.sample.notes + self.routine()
            routine = list(filter(_is_routine, self.sample.left_out))
        except InputError:  # a fit that fails is when the reading matters most
            notes, routine = self.readings.account.notes, []
        told = [self.sample.tell(routine)] if routine else []
        return list(dict.fromkeys([*understood.column_meanings(self.readings), *notes, *told]))

    def warnings(self) -> list[str]:
        simulated = [f"The readings of {self.name} are simulated, not measured."]
        lost = [row for row in self.sample.left_out if not _is_routine(row)]
        told = [self.sample.tell(lost)] if lost else []
        doubts = list(dict.fromkeys([*self.sample.doubts, *told, *self.remarks(), *self._refusals]))
        return simulated + doubts if self.points_are == "simulated" else doubts

    def tables(self) -> Tables:
        tables = Tables(
            columns=lambda: understood.table_of_columns(self.readings),
            readings=lambda: self.table_of_readings().assign(origin=self.points_are),
            left_out=lambda: pd.DataFrame(self.sample.left_out, columns=["row", "why"]),
        )
        about = {name: getattr(self.bench, name) for name in _DIMENSIONS} | {"source": self.source}
        tables.for_charts = {"bench": lambda: pd.DataFrame([about | {"origin": self.points_are}])}
        return tables

    def files(self) -> Mapping[str, Callable[[], str]]:
        design = self.design()
        return {"design.json": lambda: json.dumps(design, indent=2) + "\n"} if design else {}

    @cached_property
    def _refusals(self) -> list[str]:
        try:
            DesignInputs.parse(self.law())
        except InputError as error:
            why = re.sub(r"(\.0*\d{4})\d+", r"\1", str(error))
            return [f"No law is handed to a design, which would refuse it: {why}"]
        return []

    def design(self) -> dict[str, Value]:
        """The law, if the design notebook accepts it."""
        return {} if self._refusals else self.law()

    def how_read(self) -> str:
        name = self.name + (f" ({self.source})" if self.source != self.name else "")
        told = f"{name}: {understood.layout(self.readings)}"
        declared = self.bench.parameters()
        given = [
            f"{declared[name].label.lower()} {value:g} {declared[name].unit}".strip()
            for name in _DIMENSIONS
            if (value := getattr(self.bench, name))
        ]
        return f"{told} Bench: {', '.join(given)}." if given else told

    def keep_liquid(self, sample: Sample) -> None:
        if "temperature" in sample:
            low, high = _LIQUID_C
            possible = (sample["temperature"] >= low) & (sample["temperature"] <= high)
            sample.keep(possible, f"its temperature is not {low} to {high} °C")

    def viscosity(self, sample: Sample) -> Array:
        """At each reading's own temperature, if the file gives one."""
        given = np.full(len(sample), self.bench.temperature_c)
        return np.asarray(water.viscosity(sample.values.get("temperature", given)))


def _is_routine(left_out: tuple[int, str]) -> bool:
    return left_out[1].endswith(("marks a summary", "repeats the header"))
