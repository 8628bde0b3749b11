"""The cells of the chosen columns as quantities, in the units of the fits."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dripkit.files.questions import Account, Question
from dripkit.files.stage2_cells.numbers import Cell, Numbers, read_clock, read_columns, two_readings
from dripkit.files.stage2_cells.sheets import Sheet, quoted
from dripkit.files.stage3_table.headings import Heading
from dripkit.files.stage3_table.roles import TIME, Role
from dripkit.files.stage3_table.tables import Measure
from dripkit.files.units import Unit
from dripkit.hydraulics.units import Array

Clocks = dict[int, tuple[float, ...]]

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
    def first(self) -> int:
        """The position of its first cell that has a number."""
        return int(np.isfinite(self.seen).argmax())


def settled_numbers(
    sheet: Sheet,
    body: Sequence[int],
    cells: dict[Heading, list[Cell]],
    decimal: str | None,
    scale_free: Sequence[Heading],
    account: Account,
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
        account.doubts.append(
            f"{doubt(first, numbers[first].unsettled[0])} "
            "The smaller was taken. The indices are the same either way; the mean is not."
        )
        return settled_numbers(
            sheet, body, cells, "comma" if True in marks else "point", [], account
        )
    for heading, read in numbers.items():
        if read.unsettled:
            raise Question(doubt(heading, read.unsettled[0]), decimal="point")
        if read.unconfirmed:
            account.doubts.append(
                f"{doubt(heading, read.unconfirmed[0])} "
                "The larger was taken, to agree with the decimal mark of the other columns."
            )
    return numbers


def read_column(
    role: Role,
    heading: Heading,
    cells: Sequence[Cell],
    numbers: Numbers,
    unit: Unit | None,
    account: Account,
) -> Column:
    seen = np.array(numbers.values)
    if usual := heading.unit(role.dimension):
        for i, cell in enumerate(cells):
            if isinstance(cell, Measure) and cell.unit != usual:
                seen[i] = cell.unit.convert(seen[i]) / usual.factor + usual.zero
    if role == TIME and (clocks := _clocks(heading, cells, seen, unit)):
        return _read_times(heading, cells, seen, clocks, unit, account)
    values = unit.convert(seen) if unit else seen.copy()
    # A cell's own % says what it is, under any header. Only a ratio can be one.
    is_ratio = unit is None or unit.dimension == "gradient"
    values[numbers.percents] = seen[numbers.percents] / 100 if is_ratio else np.nan
    return Column(role.name, heading, unit, cells, seen, values)


def _clocks(heading: Heading, cells: Sequence[Cell], seen: Array, unit: Unit | None) -> Clocks:
    read = {i: read_clock(cells[i]) for i in np.flatnonzero(np.isnan(seen)).tolist()}
    clocks = {i: parts for i, parts in read.items() if parts}
    if clocks or not unit or ":" not in unit.name:
        return clocks
    # Under m:ss, a column of bare numbers has 2.51 for 2:51.
    for i in np.flatnonzero(np.isfinite(seen)).tolist():
        clocks[i] = seen[i] // 1, round(100 * (seen[i] % 1), 6)
        if clocks[i][1] >= 60:
            raise Question(
                f"{quoted(cells[i])} in {heading} cannot be {unit.name}. If it has decimals, give "
                "--unit time=min or --unit time=h.",
                units="time=min",
            )
    return clocks


def _read_times(
    heading: Heading,
    cells: Sequence[Cell],
    seen: Array,
    clocks: Clocks,
    unit: Unit | None,
    account: Account,
) -> Column:
    """2:50 is minutes and seconds, unless the unit is hours. 0:02:50 needs no unit."""
    in_doubt = [i for i, parts in clocks.items() if len(parts) == 2 or parts[0]]
    if in_doubt and not unit:
        raise Question(
            f"{heading} has no unit, so {quoted(cells[in_doubt[0]])} can be read two ways. Give "
            "--unit time=m:ss or --unit time=h:mm; or --column time=none for the time of day.",
            units="time=m:ss",
        )
    unit = unit or _HOURS
    # A unit that --unit gives with a factor, such as 10m:ss, has that factor in its name.
    factor = float(unit.name.split()[0]) if " " in unit.name else 1
    # Under a clock's unit, a bare number could be any of its parts.
    hours = np.full_like(seen, np.nan) if ":" in unit.name else unit.convert(seen)
    # A spreadsheet shows a typed 2:50 as 02:50:00, and so all its seconds are zero.
    typed = all(parts[2:] in ((), (0,)) for parts in clocks.values()) and bool(in_doubt)
    in_minutes = unit.factor < factor
    in_hours = {
        parts: sum(
            part / 60**n for n, part in enumerate(parts, in_minutes and (len(parts) == 2 or typed))
        )
        for parts in set(clocks.values())
    }
    hours[list(clocks)] = [factor * in_hours[parts] for parts in clocks.values()]
    if in_doubt and ":" not in unit.name:
        first, other = in_doubt[0], "h:mm" if in_minutes else "m:ss"
        account.doubts.append(
            f"In {heading}, {quoted(cells[first])} is read as {3600 * hours[first]:g} s. "
            f"If it is {other}, give --unit time={other}."
        )
    return Column(TIME.name, heading, unit, cells, hours / unit.factor, hours)
