"""The cells of the chosen columns as quantities, in the units of the fits."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from dripkit.errors import InputError
from dripkit.files.stage2_cells.numbers import Cell, Numbers, read_clock, read_columns, two_readings
from dripkit.files.stage2_cells.sheets import Sheet, as_text, quoted
from dripkit.files.stage3_table.headings import Heading
from dripkit.files.stage3_table.roles import TIME, Options, Role, unit_of
from dripkit.files.units import Unit
from dripkit.hydraulics.units import Array

_HOURS = Unit("h:mm:ss", "time", 1)


@dataclass(frozen=True)
class Column:
    """A column that is read. `seen` holds its numbers as written, and `values` converted."""

    role: str
    heading: Heading
    unit: Unit | None
    cells: Sequence[Cell]
    seen: Array
    values: Array

    @property
    def first(self) -> tuple[str, float]:
        """Its first cell that has a number, and that number."""
        i = int(np.isfinite(self.seen).argmax())
        return as_text(self.cells[i]), float(self.seen[i])


def settled_numbers(
    sheet: Sheet,
    body: Sequence[int],
    cells: dict[Heading, list[Cell]],
    decimal: str | None,
    scale_free: Sequence[Heading],
    notes: list[str],
) -> dict[Heading, Numbers]:
    """A cell such as "1,200" that the file does not settle is a question.

    But if every reading in `scale_free` is such a cell, both answers give the same ratios.
    """
    by_column = read_columns({h.column: c for h, c in cells.items()}, decimal, sheet.separator)
    numbers = {heading: by_column[heading.column] for heading in cells}

    def doubt(heading: Heading, i: int) -> str:
        return f"{sheet.place(body[i]).title()}, {heading}: {two_readings(cells[heading][i])}."

    marks = {"," in str(cells[h][i]) for h in scale_free for i in numbers[h].unsettled}
    if len(marks) == 1 and all(
        len(numbers[h].unsettled) == np.isfinite(numbers[h].values).sum() for h in scale_free
    ):
        first = next(h for h in scale_free if numbers[h].unsettled)
        notes.append(
            f"{doubt(first, numbers[first].unsettled[0])} "
            "The smaller was taken. The indices are the same either way; the mean is not."
        )
        return settled_numbers(sheet, body, cells, "comma" if True in marks else "point", [], notes)
    for heading, read in numbers.items():
        if read.unsettled:
            raise InputError(doubt(heading, read.unsettled[0]))
        if read.unconfirmed:
            notes.append(
                f"{doubt(heading, read.unconfirmed[0])} "
                "The larger was taken, to agree with the decimal mark of the other columns."
            )
    return numbers


def read_column(
    role: Role,
    heading: Heading,
    cells: Sequence[Cell],
    numbers: Numbers,
    options: Options,
    needs_unit: bool,
    notes: list[str],
) -> Column:
    seen = np.array(numbers.values)
    if role == TIME and (clocks := _clocks(cells, seen)):
        return _read_times(heading, cells, seen, clocks, options, notes)
    if needs_unit or options.unit(role):
        unit: Unit | None = unit_of(role, heading, options, notes)
    else:
        unit = heading.unit("flow per metre")
    values = unit.convert(seen) if unit else seen.copy()
    # A cell's own % says what it is, under any header. Only a ratio can be one.
    is_ratio = unit is None or unit.dimension == "gradient"
    values[numbers.percents] = seen[numbers.percents] / 100 if is_ratio else np.nan
    return Column(role.name, heading, unit, cells, seen, values)


def _clocks(cells: Sequence[Cell], seen: Array) -> dict[int, tuple[float, ...]]:
    read = {i: read_clock(cells[i]) for i in np.flatnonzero(np.isnan(seen)).tolist()}
    return {i: parts for i, parts in read.items() if parts}


def _read_times(
    heading: Heading,
    cells: Sequence[Cell],
    seen: Array,
    clocks: dict[int, tuple[float, ...]],
    options: Options,
    notes: list[str],
) -> Column:
    """2:50 is minutes and seconds, unless the unit is hours. 0:02:50 needs no unit."""
    in_doubt = [i for i, parts in clocks.items() if len(parts) == 2 or parts[0]]
    unit = _HOURS
    if heading.units or options.unit(TIME):
        unit = unit_of(TIME, replace(heading, units=heading.units[-1:]), options, notes)
    elif in_doubt:
        raise InputError(
            f"{heading} has no unit, so {quoted(cells[in_doubt[0]])} can be read two ways. Give "
            "--unit time=m:ss or --unit time=h:mm; or --column time=none for the time of day."
        )
    # Under a clock's unit, a bare number could be any of its parts.
    hours = np.full_like(seen, np.nan) if ":" in unit.name else unit.convert(seen)
    # A spreadsheet shows a typed 2:50 as 02:50:00, and so all its seconds are zero.
    typed = all(parts[2:] in ((), (0,)) for parts in clocks.values()) and bool(in_doubt)
    in_minutes = unit.factor < 1
    in_hours = {
        parts: sum(
            part / 60**n for n, part in enumerate(parts, in_minutes and (len(parts) == 2 or typed))
        )
        for parts in set(clocks.values())
    }
    hours[list(clocks)] = [in_hours[parts] for parts in clocks.values()]
    if in_doubt and ":" not in unit.name:
        first, other = in_doubt[0], "h:mm" if in_minutes else "m:ss"
        notes.append(
            f"In {heading}, {quoted(cells[first])} is read as {3600 * hours[first]:g} s. "
            f"If it is {other}, give --unit time={other}."
        )
    return Column(TIME.name, heading, unit, cells, hours / unit.factor, hours)
