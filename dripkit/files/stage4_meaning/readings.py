"""A bench file's readings, and an account of every filled row and column that is not among them."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from dripkit.errors import InputError
from dripkit.files.stage1_bytes.opening import naming
from dripkit.files.stage2_cells.numbers import read_columns, two_readings
from dripkit.files.stage2_cells.sheets import Sheet, read_sheet
from dripkit.files.stage3_table.finding import find_table, value_columns
from dripkit.files.stage3_table.headings import Heading
from dripkit.files.stage3_table.roles import PRESSURE, Layout, Options, Role, unit_of
from dripkit.files.stage4_meaning import accounts
from dripkit.files.stage4_meaning.columns import Choice, MissingColumn
from dripkit.files.stage4_meaning.quantities import Column, read_column, settled_numbers
from dripkit.hydraulics.units import Array


@dataclass(frozen=True)
class Readings:
    """Values by role, in L/h, m, m/m, L, h and °C, with each reading's row in the file."""

    values: dict[str, Array]
    rows: NDArray[np.int64]
    form: str
    on_side: bool
    """Whether `rows` number the file's columns."""
    header_row: int | None
    titles: list[str]
    """The filled rows above the header."""
    columns: list[Column]
    unused: list[Heading]
    groups: dict[Heading, NDArray[np.int64]]
    """For each unused column that sorts the readings into a few groups, each row's group."""
    left_out: list[tuple[int, str]]
    warnings: list[str]


def read_readings(path: Path, layout: Layout, options: Options) -> Readings:
    """The readings that `layout` asks for. Whatever cannot be read one way only is refused."""
    options.check(layout)
    with naming(path), _collector_paused():
        sheet = read_sheet(
            path, options.sheet, options.decimal, lambda s: _suits(s, layout, options)
        )
        try:
            return _collect(Choice(find_table(sheet, layout, options), layout, options))
        except InputError as error:
            told = [str(error), *sheet.name_hidden_rows(), *sheet.notes]
            raise InputError(" ".join(told)) from None


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Python would search a long log's rows for cycles again and again: a fifth of the time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _suits(sheet: Sheet, layout: Layout, options: Options) -> bool:
    values = sum(map(len, value_columns(sheet)))
    try:
        choice = Choice(find_table(sheet, layout, options), layout, options)
    except MissingColumn:
        return False
    except InputError:  # it has the columns, and a doubt about them
        return values > 0
    return values >= 4 or any(h.meaning for headings in choice.columns.values() for h in headings)


def _collect(choice: Choice) -> Readings:
    """Read the chosen columns. Repeats are stacked, and the other columns repeated to match."""
    table, sheet = choice.table, choice.table.sheet
    notes = [*sheet.notes, *choice.notes]
    _refuse_clashes(choice)
    body, left_out = accounts.body_rows(table)
    columns = _read_columns(choice, body, notes)
    stacks = {role.name: _stack(role, read, choice, notes) for role, read in columns.items()}
    if choice.pressures:
        stacks[PRESSURE.name] = _pressures(choice)
    values = dict(zip(stacks, np.broadcast_arrays(*stacks.values()), strict=True))
    every = [column for read in columns.values() for column in read]
    # A sum or a difference needs both of its columns in every repeat.
    repeats = [
        [
            c
            for r, read in columns.items()
            for c in (read if r in choice.combined else [read[i % len(read)]])
        ]
        for i in range(max(stack.shape[1] for stack in stacks.values()))
    ]
    usable = accounts.usable_readings(table, body, repeats, left_out, notes)
    unused = [h for h in table.filled if all(h.column != c.heading.column for c in every)]
    notes += accounts.name_the_rest(table, every, unused)
    rows = np.array(sheet.row_numbers)[body]
    return Readings(
        values={name: array[usable] for name, array in values.items()},
        rows=np.broadcast_to(rows[:, None], usable.shape)[usable],
        form=sheet.form,
        on_side=sheet.on_side,
        header_row=None if table.header is None else sheet.row_numbers[table.header],
        titles=list(map(sheet.quote, accounts.rows_above(table))),
        columns=every,
        unused=unused,
        groups=accounts.groups(table, unused),
        left_out=sorted(left_out),
        warnings=list(dict.fromkeys(notes)),
    )


def _refuse_clashes(choice: Choice) -> None:
    plain = {r: hs for r, hs in choice.columns.items() if r not in choice.combined}
    used = [heading for headings in plain.values() for heading in headings]
    if len(set(used)) < len(used):
        raise InputError("One column is given two roles. Check --column.")
    if len({len(headings) for headings in plain.values()} - {1}) > 1:
        counts = " and ".join(f"{len(hs)} for {r.name}" for r, hs in plain.items() if len(hs) > 1)
        raise InputError(f"Pooled columns go in pairs, and there are {counts}. Check --column.")


def _read_columns(choice: Choice, body: list[int], notes: list[str]) -> dict[Role, list[Column]]:
    table, layout, options, roles = choice.table, choice.layout, choice.options, choice.columns
    cells = {h: table.sheet.column(h.column, body) for headings in roles.values() for h in headings}
    scale_free = next(iter(roles.values())) if layout.grid else []
    numbers = settled_numbers(table.sheet, body, cells, options.decimal, scale_free, notes)
    columns = {}
    for role, headings in roles.items():
        stated = any(heading.unit(role.dimension) for heading in headings)
        needs_unit = not layout.grid or stated or len({bool(h.scaled) for h in headings}) > 1
        columns[role] = [
            read_column(role, h, cells[h], numbers[h], options, needs_unit, notes) for h in headings
        ]
    return columns


def _stack(role: Role, columns: list[Column], choice: Choice, notes: list[str]) -> Array:
    if role not in choice.combined:
        return np.column_stack([column.values for column in columns])
    (first, second), sign = columns, choice.combined[role]
    how = "less" if sign < 0 else "plus"
    level = " The taps are taken to be at one level." * role.taps
    notes.append(f"The {role.name} is {first.heading} {how} {second.heading}.{level}")
    return np.column_stack([first.values + sign * second.values])


def _pressures(choice: Choice) -> Array:
    table, options = choice.table, choice.options
    texts = [text for text, _ in choice.pressures]
    numbers = read_columns({0: texts}, options.decimal, table.sheet.separator)[0]
    if numbers.unsettled:
        raise InputError(f"In the header, {two_readings(texts[numbers.unsettled[0]])}.")
    headings = next(hs for role, hs in choice.columns.items() if role.repeats)
    units = [
        unit_of(PRESSURE, replace(h, units=(unit,) if unit else (), unknown_unit=""), options, [])
        for h, (_, unit) in zip(headings, choice.pressures, strict=True)
    ]
    return np.array([[x * unit.factor for x, unit in zip(numbers.values, units, strict=True)]])
