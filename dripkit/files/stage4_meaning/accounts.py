"""Every filled row and column is used, or is named here with the reason why not."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from dripkit.errors import InputError
from dripkit.files.stage2_cells.numbers import is_number, is_value
from dripkit.files.stage2_cells.sheets import (
    Sheet,
    as_text,
    is_empty,
    place,
    quoted,
    some,
    why_no_number,
)
from dripkit.files.stage3_table.headings import Heading, is_units_row, read_heading
from dripkit.files.stage3_table.summaries import summary_rows
from dripkit.files.stage3_table.tables import Table
from dripkit.files.stage3_table.vocabulary import is_label
from dripkit.files.stage4_meaning import grids
from dripkit.files.stage4_meaning.quantities import Column
from dripkit.files.units import find_unit

LeftOut = list[tuple[int, str]]

_NAMED_IN_A_WARNING = 8
MOST_GROUPS = 12


def name_left_out(left_out: Sequence[tuple[int, str]], on_side: bool = False) -> str:
    """One sentence that counts the readings left out, and names the first of them."""
    named = [f"{place(row, on_side)} ({why})" for row, why in left_out[:_NAMED_IN_A_WARNING]]
    if (more := len(left_out) - len(named)) > 0:
        named.append(f"and {more:,} more, the last in {place(left_out[-1][0], on_side)}")
    count = "1 reading was" if len(left_out) == 1 else f"{len(left_out):,} readings were"
    return f"{count} left out: {'; '.join(named)}."


def body_rows(table: Table) -> tuple[list[int], LeftOut]:
    """The rows under the header, less those that repeat it; and those and the hidden ones."""
    sheet = table.sheet
    header = None if table.header is None else sheet.rows[table.header]
    if table.header is not None and (slipped := sheet.overflows(table.header, table.body)):
        raise InputError(
            f"Row {sheet.row_numbers[slipped[0]]} has {len(sheet.rows[slipped[0]])} cells and the "
            f"header has {len(header or ())}, so its columns cannot be told apart. Head "
            "every column; if the numbers hold commas, save with semicolons or as xlsx."
        )
    if not (body := [i for i in table.body if sheet.rows[i] != header]):
        raise InputError("There are no readings under the header.")
    repeats = set(table.body) - set(body) if len(body) < len(table.body) else ()
    again = [(sheet.row_numbers[i], "it repeats the header") for i in repeats]
    return body, again + [(row, "it is hidden or filtered out") for row in sheet.hidden_rows]


def usable_readings(
    table: Table, body: list[int], repeats: list[list[Column]], left_out: LeftOut, notes: list[str]
) -> NDArray[np.bool_]:
    """For each row and repeat, whether it is a reading. `repeats` has the columns of each."""
    sheet = table.sheet
    numbers = [sheet.row_numbers[i] for i in body]
    usable = np.column_stack([np.isfinite([c.values for c in cs]).all(axis=0) for cs in repeats])
    settled = np.zeros_like(usable)
    gaps = (np.diff(numbers, prepend=numbers[0]) > 1).tolist()
    for labels, block in _blocks(table, repeats):
        seen = {column.heading: column.seen for i in block for column in repeats[i]}
        cells = [sheet.column(heading.column, body) for heading in labels]
        summaries, doubts = summary_rows(cells, np.column_stack(list(seen.values())), gaps)
        settled[np.ix_(list(summaries), block)] = True
        left_out += [(numbers[i], why) for i, why in summaries.items()]
        for why in dict.fromkeys(doubts.values()):
            rows = some([sheet.place(body[i]) for i in doubts if doubts[i] == why])
            notes.append(f"Taken as a reading, though {why}: {rows}. Delete it if it is none.")
    for repeat, columns in enumerate(repeats if sheet.copies else []):
        # A merged reading counts once. A merged pressure goes with each of its flows.
        own = [c for c in columns if c.role in ("flow", "volume", "depth", "time")]
        judged = own if len(repeats) > 1 else columns
        settled[:, repeat] |= [
            all((n, c.heading.column) in sheet.copies for c in judged) for n in numbers
        ]

    every = list({c.heading: c for columns in repeats for c in columns}.values())
    remarks = []
    for i, repeat in np.argwhere(~usable & ~settled).tolist():
        bad = next(c for c in repeats[repeat] if not np.isfinite(c.values[i]))
        if any(not is_empty(c.cells[i]) for c in every) or len(every) == 1:
            _refuse_second_table(sheet, body[i], every)
            name = quoted(bad.heading.text) if bad.heading.text else bad.heading
            why = why_no_number(bad.cells[i], f" under {name}")
            left_out.append((numbers[i], f"{name} is empty" if is_empty(bad.cells[i]) else why))
        elif not repeat:
            remarks.append(sheet.quote(body[i]))
    if remarks:
        notes.append(f"Not used, for want of a reading: {some(remarks)}.")
    return usable & ~settled


def _blocks(table: Table, repeats: list[list[Column]]) -> list[tuple[list[Heading], list[int]]]:
    """The columns that label the rows of each block of repeats, and the repeats in it."""
    used = {column.heading.column for columns in repeats for column in columns}
    free = [h for h in table.filled if h.column not in used and not h.measures]
    free.sort(key=lambda h: not table.mostly(lambda cell: not is_empty(cell), h))
    ends = [max(column.heading.column for column in columns) for columns in repeats]
    labels: list[list[Heading]] = []
    for start, end in zip([-1, *ends], ends, strict=False):
        labels.append([h for h in free if start < h.column < end] or (labels or [[]])[-1])
    if not any(labels):
        labels = [[h for h in free if grids.is_index(table, h)][:1]] * len(repeats)
    return [(key, list(block)) for key, block in groupby(range(len(repeats)), labels.__getitem__)]


def _refuse_second_table(sheet: Sheet, row: int, columns: list[Column]) -> None:
    """A logger may repeat its header. One with other columns or units starts another table."""
    filled = [cell for cell in sheet.rows[row] if not is_empty(cell)]
    is_note = len(filled) < min(2, len({column.role for column in columns}))
    if is_note or any(map(is_value, filled)):
        return
    for heading in (column.heading for column in columns):
        text = as_text(sheet.cell(row, heading.column))
        again = read_heading(heading.column, text)
        units = {find_unit(text)} if is_units_row(sheet, row) else set(again.units)
        if again.meaning not in (None, heading.meaning) or units - {None, *heading.units}:
            raise InputError(
                f"{sheet.place(row).title()} starts a second table, with {quoted(text)} under "
                f"{heading}. Keep one table to a sheet or file."
            )


def rows_above(table: Table) -> range:
    """The rows above the header, less one that heads groups of columns."""
    top = table.body.start if table.header is None else table.header
    return range(top - any(heading.group for heading in table.headings))


def name_the_rest(table: Table, used: list[Column], unused: list[Heading]) -> list[str]:
    """The warnings. A title and a first column of labels need none: the account lists them."""
    sheet, notes = table.sheet, []
    columns = [column.heading.column for column in used]
    if above := [i for i in rows_above(table) if any(is_number(sheet.cell(i, c)) for c in columns)]:
        notes.append(f"Not used, above the table: {some([sheet.place(i) for i in above])}.")
    if table.header is not None and any(map(is_number, sheet.rows[table.header])):
        notes.append(f"{sheet.place(table.header).title()} is taken as headers, not readings.")
    if hidden := [column.heading for column in used if column.heading.hidden]:
        notes.append(f"Used, though hidden: {some(hidden)}.")
    if unused and unused[0] == table.filled[0]:
        numeric = table.mostly(is_number, first := unused[0])
        if (
            not numeric
            or is_label(first.name)
            or (first.text and not first.units and table.counts_rows(first))
        ):
            unused = unused[1:]
    return [*notes, f"Not used: {some(unused)}."] if unused else notes


def groups(table: Table, unused: list[Heading]) -> dict[Heading, NDArray[np.int64]]:
    """For the columns with only a few different cells, a code for each, by the row's number."""
    found = {}
    for heading in unused:
        if 1 < len(set(table.sample(heading))) <= MOST_GROUPS:
            codes: dict[object, int] = {}
            found[heading] = np.zeros(table.sheet.row_numbers[-1] + 1, dtype=np.int64)
            found[heading][table.sheet.row_numbers[table.body.start :]] = [
                codes.setdefault(cell, len(codes)) for cell in table.cells(heading)
            ]
    return found
