"""A table with a column per parameter and a row per run."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from dripkit.errors import InputError, nearest
from dripkit.files.stage1_bytes.opening import naming
from dripkit.files.stage2_cells.numbers import Cell, Numbers, is_error, read_columns, two_readings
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
from dripkit.files.stage3_table.headings import words
from dripkit.files.stage3_table.vocabulary import is_summary

_ALSO_NAMES = ("max", "min", "soma", "suma", "sd", "dp", "cv")  # or initials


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
    notes: list[str] | None = None,
) -> list[ParameterRow]:
    """The rows under a header of `names`: `numeric` columns as numbers, the others as text.

    Only `fractions` may be written as percentages. `notes` receives what was left out, and why.
    """
    known = {words(name): name for name in names}
    notes = [] if notes is None else notes
    with naming(path):
        table = read_sheet(path, sheet, decimal, lambda s: max(_names_per_row(s, known)) > 0)
        header = _find_header(table, known)
        columns = _name_columns(table, header, known)
        body = range(header + 1, len(table.rows))
        if not body:
            empty = f"There are no rows under the header, row {table.row_numbers[header]}."
            raise InputError(" ".join([empty, *table.name_hidden_rows()]))
        numbers = read_columns(
            {c: table.column(c, body) for c, name in columns.items() if name in numeric},
            decimal,
            table.separator,
        )
    rows = [ParameterRow(table.row_numbers[i], {}, []) for i in body]
    for c in range(max(map(len, table.rows[header:]))):
        name = columns.get(c)
        _read_column(rows, c, name, table.column(c, body), numbers.get(c), name in fractions)
    for i in table.overflows(header, body):
        problem = "its cells do not line up with the header: is a 0,5 split in two?"
        rows[i - body.start].problems.append(problem)

    label = next((c for c in columns if columns[c] == "label"), min(columns))
    totals = _totals(rows, table.column(label, body), [numbers[c] for c in numbers if c != label])
    merged = {row.row for row in rows if _is_merged_into_the_last(table, row, columns)}
    notes += [*table.notes, *table.name_hidden_rows()]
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


def _totals(rows: list[ParameterRow], labels: list[Cell], columns: list[Numbers]) -> list[int]:
    """The rows that sum up the others. Round numbers add up by chance, so a doubt is a problem."""
    values = np.array([column.values for column in columns]).reshape(-1, len(rows)).T
    labelled = any("label" in row.cells for row in rows)
    odd, totals = summaries.strangers(labels), list[int]()
    for i, label in enumerate(labels):
        name = words(as_text(label))
        if i and is_summary(name) and (totals or name not in _ALSO_NAMES):
            totals.append(i)
        elif labelled and i >= max(2, len(rows) - 4) and (odd is None or i in odd):
            above = np.delete(values[:i], totals, axis=0)
            odds = summaries.odds_of_chance(values[i], above)
            worded = any(map(is_summary, name.split())) and name not in _ALSO_NAMES
            if (worded and odds <= 1) or ((odd or name in _ALSO_NAMES) and odds < summaries.SURE):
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


def _names_per_row(table: Sheet, known: dict[str, str]) -> list[int]:
    return [
        sum(words(as_text(cell)) in known for cell in row)
        for row in table.rows[:HEADER_SEARCH_ROWS]
    ]


def _find_header(table: Sheet, known: dict[str, str]) -> int:
    """The row with the most valid names; with none, the first that is wider than a title."""
    counts = _names_per_row(table, known)
    if not any(counts):
        counts = [min(2, sum(not is_empty(c) for c in row)) for row in table.rows[: len(counts)]]
    return counts.index(max(counts))


def _name_columns(table: Sheet, header: int, known: dict[str, str]) -> dict[int, str]:
    columns: dict[int, str] = {}
    for c, cell in enumerate(table.rows[header]):
        if is_empty(cell):
            continue
        # "Slope (%)" has the words of "slope", and another unit.
        name = known.get(words(as_text(cell).replace("%", " percent ")))
        if name is None:
            raise InputError(
                f"Column {column_letters(c)} is headed {quoted(cell)}, which is not a parameter. "
                f"Did you mean {nearest(as_text(cell), known.values())}?"
            )
        if name in columns.values():
            raise InputError(f"Two columns are headed {name}. Keep one.")
        columns[c] = name
    return columns
