"""What the four analyses share: the file, an account of its reading, and the hand-over."""

import json
import re
from abc import abstractmethod
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import ClassVar

import numpy as np
import pandas as pd

from dripkit.core.charts import Chart
from dripkit.core.inputs import named_file
from dripkit.core.study import Case, Value
from dripkit.errors import InputError
from dripkit.files.stage1_bytes.opening import naming
from dripkit.files.stage2_cells.sheets import place, some
from dripkit.files.stage3_table.roles import Layout
from dripkit.files.stage4_meaning.readings import Readings
from dripkit.files.units import FIT_UNITS, MERCURY_COLUMN_M
from dripkit.hydraulics import local_losses, water
from dripkit.hydraulics.units import Array
from dripkit.paths import legible
from dripkit.studies.bench.examples import EXAMPLES, default_example
from dripkit.studies.bench.inputs import BenchInputs
from dripkit.studies.bench.sample import Sample, read_once
from dripkit.studies.design.inputs import DesignInputs

FEWEST_POINTS = 3
MOST_DRAWN = 200  # a browser redraws each point, and more would slow a drag
_DIMENSIONS = ("diameter_mm", "length_m", "emitters", "emitter_area_mm2", "collection_time_min")
_LIQUID_C = (0, 60)


class Analysis(Case[BenchInputs]):
    layout: ClassVar[Layout]

    def __init__(self, inputs: BenchInputs) -> None:
        super().__init__(inputs)
        if inputs.file:
            self.path, self.bench = named_file(inputs.file), inputs
        else:
            example = default_example(inputs.kind)
            unset = {k: v for k, v in example.set_up.items() if getattr(inputs, k) is None}
            self.path, self.bench = example.path, inputs.model_copy(update=unset)
        self.name = legible(self.path.name)
        self.source = next((e.title for e in EXAMPLES if e.path == self.path), self.name)
        self.points_are = "simulated" if "simulated" in self.path.name else "measured"

    @abstractmethod
    def prepare(self, sample: Sample) -> None:
        """Work out what is to be fitted, and drop the readings that cannot be."""

    @abstractmethod
    def results(self) -> dict[str, Value]: ...

    @abstractmethod
    def law(self) -> dict[str, Value]:
        """The result in the names of the design notebook's parameters."""

    @abstractmethod
    def chart(self, view: str) -> Chart: ...

    @abstractmethod
    def table_of_readings(self) -> pd.DataFrame: ...

    def remarks(self) -> list[str]:
        return []

    @cached_property
    def readings(self) -> Readings:
        return read_once(self.path, self.layout, self.inputs.options)

    @cached_property
    def sample(self) -> Sample:
        sample = Sample(self.readings)
        with naming(self.path):
            self.prepare(sample)
        return sample

    def values(self) -> Mapping[str, Value]:
        with np.errstate(all="ignore"):  # r has no value, for one, if the flow never changes
            results = self.results()
        handed = " ".join(f"-p {name} {value}" for name, value in self.design_as_text().items())
        return (
            results
            | {"left_out": len(self.sample.left_out)}
            | ({"design_parameters": handed} if handed else {})
        )

    def warnings(self) -> list[str]:
        simulated = [f"The readings of {self.name} are simulated, not measured."]
        left_out = [self.sample.tell(self.sample.left_out)] if self.sample.left_out else []
        notes = [*self.sample.notes, *left_out, *self.remarks(), *self._refusals]
        return simulated + notes if self.points_are == "simulated" else notes

    def tables(self) -> Mapping[str, Callable[[], pd.DataFrame]]:
        return {
            "columns": self.table_of_columns,
            "readings": lambda: self.table_of_readings().assign(origin=self.points_are),
            "left_out": lambda: pd.DataFrame(self.sample.left_out, columns=["row", "why"]),
        }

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

    def design_as_text(self) -> dict[str, str]:
        return {n: v if isinstance(v, str) else f"{v:.6g}" for n, v in self.design().items()}

    def how_read(self) -> str:
        read = self.readings
        header = (
            f"header in {place(read.header_row, read.on_side)}" if read.header_row else "no header"
        )
        ends = [place(row, read.on_side) for row in (*read.rows[:1], *read.rows[-1:])]
        span = " in " + " to ".join(ends) if ends else ""
        name = self.name + (f" ({self.source})" if self.source != self.name else "")
        unread = f"; {len(read.left_out):,} more left out" if read.left_out else ""
        told = f"{name}: {read.form}; {header}; {len(read.rows):,} readings{span}{unread}."
        told += f" Above the table: {some(read.titles)}." * bool(read.titles)
        told += f" Not used: {some(read.unused)}." * bool(read.unused)
        declared = self.bench.parameters()
        given = [
            f"{declared[name].label.lower()} {value:g} {declared[name].unit}".strip()
            for name in _DIMENSIONS
            if (value := getattr(self.bench, name))
        ]
        return f"{told} Bench: {', '.join(given)}." if given else told

    def table_of_columns(self) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "role": column.role,
                "column": column.heading.address,
                "header": column.heading.text,
                "unit": column.unit.name if column.unit else "none given",
                "first cell": column.first[0],
                "read as": f"{column.first[1]:.10g}",
                "converted to": FIT_UNITS[column.unit.dimension] if column.unit else "",
            }
            for column in self.readings.columns
        )

    def read_manometers(self, sample: Sample, *roles: str) -> None:
        """A loss in mercury is a U-tube's reading, and the water above the mercury weighs too."""
        for column in {column.role: column for column in self.readings.columns}.values():
            if column.role in roles and column.unit and column.unit.name in MERCURY_COLUMN_M:
                to_metres = MERCURY_COLUMN_M[column.unit.name] / column.unit.factor
                sample.values[column.role] = local_losses.manometer_head(
                    sample[column.role] * to_metres
                )
                sample.notes.append(
                    f"{column.heading} is read as a mercury U-tube under water: "
                    f"{local_losses.manometer_head(1):g} m of head per m. If it is a gauge's "
                    f"pressure in mm Hg, give --unit {column.role}=torr."
                )

    def keep_liquid(self, sample: Sample) -> None:
        if "temperature" in sample:
            low, high = _LIQUID_C
            possible = (sample["temperature"] >= low) & (sample["temperature"] <= high)
            sample.keep(possible, f"its temperature is not {low} to {high} °C")

    def viscosity(self, sample: Sample) -> Array:
        """At each reading's own temperature, if the file gives one."""
        stated = np.full(len(sample), self.bench.temperature_c)
        return np.asarray(water.viscosity(sample.values.get("temperature", stated)))

    def draw_points(self, chart: Chart, x: Array, y: Array, name: str = "") -> Chart:
        """A long log is thinned at random, but keeps its extremes, where the faults are."""
        name = f"{name}, {self.points_are}" if name else self.points_are
        if len(x) <= MOST_DRAWN:
            return chart.points(x, y, name, colour=0)
        drawn = np.random.default_rng(0).choice(len(x), MOST_DRAWN - 4, replace=False)
        drawn = np.union1d(drawn, [x.argmin(), x.argmax(), y.argmin(), y.argmax()])
        name += f" ({len(drawn)} of {len(x):,} drawn)"
        return chart.points(x[drawn], y[drawn], name, colour=0)
