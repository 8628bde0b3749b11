"""A table with a column per parameter and a row per run."""

import math
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path

import numpy as np

from dripkit.errors import InputError, nearest
from dripkit.files.stage1_bytes.opening import naming
from dripkit.files.stage2_cells.numbers import (
    Cell,
    Numbers,
    is_error,
    is_percent,
    is_value,
    read_columns,
    split_measure,
    two_readings,
)
from dripkit.files.stage2_cells.sheets import (
    HEADER_SEARCH_ROWS,
    Sheet,
    as_text,
    is_empty,
    quoted,
    read_sheet,
    some,
    why_no_number,
)
from dripkit.files.stage2_cells.workbooks.page import column_letters
from dripkit.files.stage3_table import summaries
from dripkit.files.stage3_table.headings import Heading, read_heading, words
from dripkit.files.stage3_table.vocabulary import is_summary, is_word, pattern
from dripkit.files.units import Unit, find_unit

_PERSON = pattern(r"<person>\b.*")


@dataclass(frozen=True)
class ParameterRow:
    """`row` is the spreadsheet's row number. Empty cells and those with problems are left out."""

    row: int
    cells: dict[str, float | str]
    problems: list[str]


def read_parameter_table(
    path: Path,
    names: Collection[str],
    numeric: Collection[str],
    *,
    sheet: str | None = None,
    decimal: str | None = None,
    fractions: Collection[str] = (),
    measured: Collection[str] = (),
    notes: list[str] | None = None,
) -> list[ParameterRow]:
    """The rows under a header of `names`: `numeric` columns as numbers, the others as text.

    Only `fractions` may be written as percentages. Only `measured` may have a unit other than the
    one in their name, and they then come as text such as "11 L/min". `notes` receives what was left
    out, and why.
    """
    known = {words(name): name for name in names}
    notes = [] if notes is None else notes
    with naming(path):
        table = read_sheet(path, sheet, decimal, lambda s: max(_names_per_row(s, known)) > 0)
        header = _find_header(table, known)
        columns, units, aside = _name_columns(table, header, known)
        in_numbers = [c for c, name in columns.items() if name in numeric]
        labels = [c for c in columns if columns[c] == "label"]
        unit_row = _unit_row(table, header + 1, in_numbers, labels)
        units |= unit_row
        body = range(header + 1 + bool(unit_row), len(table.rows))
        if not body:
            empty = f"There are no rows under the header, row {table.row_numbers[header]}."
            raise InputError(" ".join([empty, *table.name_hidden_rows()]))
        split = {c: list(map(split_measure, table.column(c, body))) for c in in_numbers}
        bare = {c: [number for number, _ in cells] for c, cells in split.items()}
        numbers = read_columns(bare, decimal, table.separator)
    rows = [ParameterRow(table.row_numbers[i], {}, []) for i in body]
    for c in sorted(set(range(max(map(len, table.rows[header:])))) - set(aside)):
        name = columns.get(c)
        _read_column(rows, c, name, table.column(c, body), numbers.get(c), name in fractions)
    for c in in_numbers:
        for row, cell, (_, unit) in zip(rows, bare[c], split[c], strict=True):
            if columns[c] in row.cells and not is_percent(cell):
                _add_unit(row, columns[c], unit or units.get(c, ""), columns[c] in measured)
    for i in table.overflows(header, body):
        problem = "its cells do not line up with the header: is a 0,5 split in two?"
        rows[i - body.start].problems.append(problem)

    label = min(labels or columns)
    totals = _totals(rows, table.column(label, body), [numbers[c] for c in numbers if c != label])
    merged = {row.row for row in rows if _is_merged_into_the_last(table, row, columns)}
    notes += [*table.notes, *table.name_hidden_rows()]
    if aside:
        notes.append(f"Not used, as names or notes: {some(list(aside.values()))}.")
    if titles := [table.quote(row) for row in range(header)]:
        notes.append(f"Not used, above the table: {some(titles)}.")
    notes += [f"Row {rows[i].row} is left out: it sums up the rows above it." for i in totals]
    return [row for i, row in enumerate(rows) if i not in totals and row.row not in merged]


def _read_column(
    rows: list[ParameterRow],
    column: int,
    name: str | None,
    cells: list[Cell],
    numbers: Numbers | None,
    is_fraction: bool,
) -> None:
    # A row has no warnings, so a thousands mark that its own column does not confirm is a problem.
    doubts = {*numbers.unsettled, *numbers.unconfirmed} if numbers else set()
    percents = set(numbers.percents if numbers else ())
    for i, (row, cell) in enumerate(zip(rows, cells, strict=True)):
        if is_empty(cell):
            continue
        if name is None:
            row.problems.append(f"column {column_letters(column)} has {quoted(cell)} but no header")
        elif numbers is None and not is_error(cell):
            row.cells[name] = as_text(cell)
        elif numbers is None or math.isnan(numbers.values[i]):
            row.problems.append(f"{name}: {why_no_number(cell)}")
        elif i in doubts:
            row.problems.append(f"{name}: {two_readings(cell)}")
        elif i in percents and not is_fraction:
            row.problems.append(f"{name}: {quoted(cell)} is a percentage, and {name} is no ratio")
        else:
            row.cells[name] = (
                float(f"{numbers.values[i] / 100:.15g}") if i in percents else numbers.values[i]
            )


def _add_unit(row: ParameterRow, name: str, unit: str, is_measured: bool) -> None:
    if unit in ("", "-") or (find_unit(unit) and find_unit(unit) == _split_name(name)[1]):
        return
    text = f"{row.cells.pop(name):.15g} {unit}"
    if is_measured:
        row.cells[name] = text
    else:
        row.problems.append(f"{name} declares no unit, so {text!r} cannot be converted.")


def _split_name(name: str) -> tuple[str, Unit | None]:
    """
    >>> _split_name("inlet_flow_l_h")[0], _split_name("seed")
    ('inlet flow', ('seed', None))
    """
    splits = (
        (words(name[: m.start()]), find_unit(name[m.end() :])) for m in re.finditer("_", name)
    )
    return next((split for split in splits if split[1]), (words(name), None))


def _totals(rows: list[ParameterRow], labels: list[Cell], columns: list[Numbers]) -> list[int]:
    """The rows that sum up the others. Round numbers add up by chance, so a doubt is a problem."""
    values = np.array([column.values for column in columns]).reshape(-1, len(rows)).T
    labelled = any("label" in row.cells for row in rows)
    odd, totals = summaries.strangers(labels), list[int]()
    for i, label in enumerate(labels):
        name = words(as_text(label))
        may_be_name = is_word("also_a_name", name)
        if i and is_summary(name) and (totals or not may_be_name):
            totals.append(i)
        elif labelled and i >= max(2, len(rows) - 4) and (odd is None or i in odd):
            above = np.delete(values[:i], totals, axis=0)
            odds = summaries.odds_of_chance(values[i], above)
            worded = any(map(is_summary, name.split())) and not may_be_name
            if (worded and odds <= 1) or ((odd or may_be_name) and odds < summaries.SURE):
                totals.append(i)
            elif odds < summaries.SURE / (1 if len(above) > 2 else 100):
                rows[i].problems.append(
                    "it is the sum or the mean of the rows above it. Delete it if it is a total, "
                    "and move it to the top if it is not"
                )
    return totals


def _is_merged_into_the_last(table: Sheet, row: ParameterRow, columns: Mapping[int, str]) -> bool:
    filled = [c for c, name in columns.items() if name in row.cells]
    return not row.problems and all((row.row, c) in table.copies for c in filled)


def _parameter(text: str, known: dict[str, str]) -> tuple[str, str] | None:
    """The parameter that a heading names, and any unit that it gives: "Flow (L/min)"."""
    # "Slope (%)" has the words of "slope", and another unit.
    if name := known.get(words(text.replace("%", " percent "))):
        return name, ""
    heading = read_heading(0, text)
    names = [name for key, name in known.items() if heading.name in (key, _split_name(name)[0])]
    is_clear = len(names) == len(heading.units) == 1 and not heading.scaled
    return (names[0], heading.units[0].name) if is_clear else None


def _unit_row(table: Sheet, row: int, columns: list[int], labels: list[int]) -> dict[int, str]:
    """A row with no numbers. Unless it has a label, even units that are unknown count as units."""
    cells = {c: as_text(table.cell(row, c)) for c in columns if row < len(table.rows)}
    units = {c: cell.strip("()[]") for c, cell in cells.items() if cell and not is_error(cell)}
    if not units or any(is_value(split_measure(cell)[0]) for cell in cells.values()):
        return {}
    is_unlabelled = labels and is_empty(table.cell(row, labels[0]))
    return units if is_unlabelled or any(map(find_unit, units.values())) else {}


def _names_per_row(table: Sheet, known: dict[str, str]) -> list[int]:
    return [
        sum(bool(_parameter(as_text(cell), known)) for cell in row)
        for row in table.rows[:HEADER_SEARCH_ROWS]
    ]


def _find_header(table: Sheet, known: dict[str, str]) -> int:
    """The row with the most valid names; with none, the first that is wider than a title."""
    counts = _names_per_row(table, known)
    if not any(counts):
        counts = [min(2, sum(not is_empty(c) for c in row)) for row in table.rows[: len(counts)]]
    return counts.index(max(counts))


def _name_columns(
    table: Sheet, header: int, known: dict[str, str]
) -> tuple[dict[int, str], dict[int, str], dict[int, Heading]]:
    """By column: the parameters, the units in their headings, and what is left aside."""
    columns, units, aside = dict[int, str](), dict[int, str](), dict[int, Heading]()
    for c in table.filled(header):
        heading = read_heading(c, as_text(table.cell(header, c)))
        if found := _parameter(heading.text, known):
            if found[0] in columns.values():
                raise InputError(f"Two columns are headed {found[0]}. Keep one.")
            columns[c], units[c] = found
            continue
        cells = [x for x in table.column(c, range(header + 1, len(table.rows))) if not is_empty(x)]
        is_numeric = 2 * sum(is_value(split_measure(cell)[0]) for cell in cells) >= max(
            1, len(cells)
        )
        is_near = get_close_matches(words(heading.text), known, cutoff=0.75)
        if (is_numeric or is_near) and not (
            _PERSON.fullmatch(heading.name) or is_word("student_code", heading.name)
        ):
            raise InputError(
                f"Column {heading.address} is headed {quoted(heading.text)}, which is not a "
                f"parameter. Did you mean {nearest(heading.text, known.values())}?"
            )
        aside[c] = heading
    if not columns:
        raise InputError(
            f"No column is headed with a parameter, such as {some(list(known.values()), 3)}."
        )
    people = [c for c in aside if _PERSON.fullmatch(aside[c].name)] or [
        c for c in aside if c < min(columns)
    ]
    if people and "label" in known and "label" not in columns.values():
        columns[aside.pop(people[0]).column] = "label"
    return columns, units, aside
