"""A uniformity test: one column of readings, or a grid in which every number is a reading."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np

from dripkit.errors import InputError
from dripkit.measurements import cells, vocabulary
from dripkit.measurements.cells import Readings
from dripkit.measurements.headings import Heading, is_units_row, read_header, words
from dripkit.measurements.numbers import is_number, read_cell, read_columns
from dripkit.measurements.readings import Assignment, collect, fits
from dripkit.measurements.roles import Layout, Options, Role, candidates, listed, single, unit_of
from dripkit.measurements.sheets import (
    HEADER_SEARCH_ROWS,
    Sheet,
    as_text,
    is_empty,
    naming,
    read_sheet,
)
from dripkit.measurements.unit_names import Unit

FLOW = Role("flow", "flow", (("flow",),), pools=True)
VOLUME = Role("volume", "volume", (("volume",),), pools=True)
TIME = Role("time", "time", (("time",),))
FLOW_OR_VOLUME = ((FLOW,), (VOLUME, TIME), (VOLUME,))
LAYOUT = Layout(needs=(FLOW_OR_VOLUME,))

_OTHER_QUANTITIES = ("pressure", "outlet", "temperature", "time")
_ODD_COLUMN_RATIO = 3


def read_grid(path: Path, layout: Layout, options: Options) -> Readings:
    """Flows, or volumes and perhaps their times. Ratios need no unit, so a unit may be None."""
    options.check(layout)
    with naming(path):
        sheet = read_sheet(path, options.sheet, options.decimal, _has_a_grid)
        warnings: list[str] = []
        header, headings, body = _find_grid(sheet, warnings)
        role, chosen = _choose(sheet, headings, body, options, warnings)
        assignment: Assignment = {role: _with_units(role, chosen, options, warnings)}
        times = candidates(TIME, [h for h in headings if role == VOLUME], options)
        if times := [h for h in times if cells.has_numbers(sheet, h.column, body)]:
            assignment[TIME] = _with_units(TIME, single(TIME, times, options), options, warnings)
        options = _settle_by_scale(sheet, body, chosen, options, warnings)
        return collect(sheet, header, body, assignment, options, warnings)


def _numeric_columns(sheet: Sheet) -> list[frozenset[int]]:
    return [
        frozenset(column for column, cell in enumerate(row) if is_number(cell))
        for row in sheet.rows[:HEADER_SEARCH_ROWS]
    ]


def _has_a_grid(sheet: Sheet) -> bool:
    return sum(map(len, _numeric_columns(sheet))) >= 4 or fits(sheet, LAYOUT, Options())


def _find_grid(sheet: Sheet, warnings: list[str]) -> tuple[int | None, list[Heading], range]:
    """The grid is where most numbers line up. Its header is the text over it, if any."""
    numeric = _numeric_columns(sheet)
    if not any(numeric):
        raise InputError("There are no readings: no cell holds a number.")
    weights = Counter(columns for columns in numeric for _ in columns)
    grid = weights.most_common(1)[0][0]
    header = _find_header(sheet, numeric, grid)
    if header is None:
        start = next(
            row for row, columns in enumerate(numeric) if 2 * len(columns & grid) > len(grid)
        )
        headings: list[Heading] = []
        if any(numeric[:start]):
            warnings.append(f"The numbers above row {sheet.row_numbers[start]} are not readings.")
    else:
        headings, start = read_header(sheet, header)
        if numeric[header]:
            warnings.append(f"Row {sheet.row_numbers[header]} is taken as headers, not readings.")
    width = max(map(len, sheet.rows[start:]), default=0)
    headings += [Heading(column, "", "") for column in range(len(headings), width)]
    return header, headings, range(start, len(sheet.rows))


def _find_header(sheet: Sheet, numeric: list[frozenset[int]], grid: frozenset[int]) -> int | None:
    def covers(row: int) -> bool:
        return 2 * sum(not is_empty(sheet.cell(row, column)) for column in grid) > len(grid)

    def is_text(row: int) -> bool:
        return covers(row) and not numeric[row] and not is_units_row(sheet, row)

    full = [row for row, columns in enumerate(numeric) if columns >= grid]
    # A detail such as "Pressão;10" above the header may line up with the grid by chance.
    first = next((row for row in full if row + 1 in full), full[0])
    for row in range(max(first - 1, 0), first + 1):
        if covers(row) and _numbers_the_columns(sheet, row):
            return row
    nearest_text = max(filter(is_text, range(first)), default=None)
    for row in filter(is_text, range(nearest_text or 0, len(numeric))):
        if _names_readings(sheet, row):
            return row
    if nearest_text is not None or not first:
        return nearest_text
    partly_text = covers(first - 1) and 2 * len(numeric[first - 1] & grid) <= len(grid)
    return first - 1 if partly_text else None


def _names_readings(sheet: Sheet, row: int) -> bool:
    headings, start = read_header(sheet, row)
    under = range(start, min(start + 1, len(sheet.rows)))
    return any(
        h.meaning in ("flow", "volume") and cells.has_numbers(sheet, h.column, under)
        for h in headings
    )


def _numbers_the_columns(sheet: Sheet, row: int) -> bool:
    """Headers that are numbers: 1, 2, 3, 4, or positions along the lateral."""
    if row + 1 == len(sheet.rows):
        return False
    numbers, under = (
        [read_cell(c)[0] for c in sheet.rows[r] if is_number(c)] for r in (row, row + 1)
    )
    labels, next_labels = (
        [words(as_text(c)) for c in sheet.rows[r] if not is_empty(c) and not is_number(c)]
        for r in (row, row + 1)
    )
    if len(numbers) < 2 or not under:
        return False
    if labels and labels != next_labels and all(map(vocabulary.is_label, labels)):
        return True  # a corner such as "Lateral"
    rising_and_whole = np.all(np.diff(numbers) > 0) and not np.any(np.mod(numbers, 1))
    stands_out = len(numbers) > 2 and 2 * np.count_nonzero(np.mod(under, 1)) > len(under)
    return _counts_up(numbers) or bool(rising_and_whole and stands_out)


def _counts_up(values: Sequence[float]) -> bool:
    steps = np.diff(values)
    return len(values) > 2 and steps[0] >= 1 and values[0] in (0, 1, steps[0]) and not np.ptp(steps)


def _choose(
    sheet: Sheet, headings: list[Heading], body: range, options: Options, warnings: list[str]
) -> tuple[Role, list[Heading]]:
    numeric = [h for h in headings if cells.has_numbers(sheet, h.column, body)]
    if not numeric:
        raise InputError("There are no readings under the header.")
    for role in (FLOW, VOLUME):
        if text := options.column(role):
            if not (found := candidates(role, headings, options)):
                raise InputError(f"--column {role.name}={text} matches none of {listed(headings)}.")
            return role, single(role, found, options)
    readings = [h for h in numeric if not _holds_no_readings(sheet, h, body)]
    for role in (FLOW, VOLUME):
        if found := [h for h in readings if h.meaning == role.name]:
            if not _are_repeats(found):
                return role, single(role, found, options)
            _refuse_odd_columns(sheet, found, body)
            return role, found
    if not readings:
        raise InputError(
            f"No column of readings is among {listed(numeric)}. "
            "Name one with --column flow=HEADER, or a range with --column flow=@B:E."
        )
    if others := [h for h in numeric if h not in readings and h.meaning != "time"]:
        warnings.append(
            f"Not taken as readings: {listed(others)}. --column flow=@B:E would choose by letter."
        )
    _refuse_odd_columns(sheet, readings, body)
    in_volumes = any(unit.dimension == "volume" for h in readings for unit in h.units)
    return (VOLUME if in_volumes or options.unit(VOLUME) else FLOW), readings


def _are_repeats(headings: list[Heading]) -> bool:
    """q1 and q2 are, and so are all columns under one heading; "before" and "after" are not."""
    kinds = {
        (vocabulary.meaning_of(h.name) and vocabulary.without_position(h.name), h.units)
        for h in headings
    }
    return len(kinds) == 1 and len({h.text for h in headings}) == len(headings)


def _sample(sheet: Sheet, heading: Heading, body: range) -> list[float]:
    column = sheet.column(heading.column, body[:HEADER_SEARCH_ROWS])
    return [read_cell(cell)[0] for cell in column if is_number(cell)]


def _holds_no_readings(sheet: Sheet, heading: Heading, body: range) -> bool:
    if vocabulary.is_statistic(heading.name) or vocabulary.is_label(heading.name):
        return True
    if heading.units:
        return all(u.dimension not in ("flow", "flow per metre", "volume") for u in heading.units)
    if heading.meaning in ("flow", "volume"):
        return False
    # P1, P2 and so on are points, not pressures.
    other_quantity = heading.meaning in _OTHER_QUANTITIES and not heading.name[-1:].isdigit()
    return other_quantity or _counts_up(_sample(sheet, heading, body))


def _refuse_odd_columns(sheet: Sheet, headings: list[Heading], body: range) -> None:
    """A column of another size altogether is likelier a pressure or a code than a reading."""
    sizes = [float(np.median(_sample(sheet, h, body) or [0])) for h in headings]
    usual = float(np.median(sizes))
    for heading, size in zip(headings, sizes, strict=True):
        if size > _ODD_COLUMN_RATIO * usual or size < usual / _ODD_COLUMN_RATIO:
            raise InputError(
                f"{heading} holds numbers near {size:g} and the grid near {usual:g}: are they all "
                "readings? Give the columns that are by their letters, as in --column flow=@B:E."
            )


def _with_units(
    role: Role, headings: list[Heading], options: Options, warnings: list[str]
) -> list[tuple[Heading, Unit | None]]:
    def states_one(heading: Heading) -> bool:
        return any(unit.dimension == role.dimension for unit in heading.units)

    if options.unit(role) or any(map(states_one, headings)):
        return [(heading, unit_of(role, heading, options, warnings)) for heading in headings]
    per_metre = (u for h in headings for u in h.units if u.dimension == "flow per metre")
    return list(product(headings, [next(per_metre, None)]))


def _settle_by_scale(
    sheet: Sheet, body: range, headings: list[Heading], options: Options, warnings: list[str]
) -> Options:
    """If every reading is like "4,773", both ways to read it give the same uniformity."""
    texts = {h.column: sheet.column(h.column, body) for h in headings}
    filled = [as_text(cell) for column in texts.values() for cell in column[:1] if is_number(cell)]
    if options.decimal or not filled or any(read_cell(cell)[1] != "?" for cell in filled):
        return options
    mark = "," if "," in filled[0] else "."
    numbers = read_columns(texts, None, sheet.separator)
    for column, read in numbers.items():
        alike = [i for i in read.unsettled if mark in as_text(texts[column][i])]
        if len(alike) != np.isfinite(read.values).sum():
            return options
    first = next(h for h in headings if numbers[h.column].unsettled)
    warnings.append(
        f"{cells.doubt(sheet, body, first, numbers[first.column].unsettled[0])} "
        "The smaller was taken. The indices are the same either way; the mean is not."
    )
    return replace(options, decimal="comma" if mark == "," else "point")
