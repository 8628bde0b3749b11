"""A sheet's table: its headings, its body, and what each column holds."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dripkit.files.stage2_cells.numbers import Cell, is_value, read_cell, read_clock
from dripkit.files.stage2_cells.sheets import Sheet, as_text, is_empty
from dripkit.files.stage3_table.headings import Heading, read_header
from dripkit.files.stage3_table.summaries import strangers
from dripkit.hydraulics.units import Array

_SAMPLE_ROWS = 400


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    header: int | None
    headings: list[Heading]
    body: range

    @classmethod
    def under(cls, sheet: Sheet, header: int | None, start: int = 0) -> "Table":
        """With a heading for every column, even one that has no header."""
        headings, start = ([], start) if header is None else read_header(sheet, header)
        width = max(map(len, sheet.rows[start:]), default=0)
        headings += [Heading(column, "", "") for column in range(len(headings), width)]
        return cls(sheet, header, [h.on(sheet) for h in headings], range(start, len(sheet.rows)))

    def cells(self, heading: Heading) -> Iterable[Cell]:
        return (self.sheet.cell(row, heading.column) for row in self.body)

    @cached_property
    def filled(self) -> list[Heading]:
        return [h for h in self.headings if not all(map(is_empty, self.cells(h)))]

    def has_values(self, heading: Heading) -> bool:
        return any(map(is_value, self.cells(heading)))

    @cached_property
    def _sample_rows(self) -> list[int]:
        """From all along a long log, and without the footers, which would spoil any pattern."""
        rows = list(self.body[:: len(self.body) // _SAMPLE_ROWS + 1])
        odd = strangers(self.sheet.column(self.filled[0].column, rows)) if self.filled else None
        return [row for i, row in enumerate(rows) if i not in (odd or ())]

    def sample(self, heading: Heading) -> list[Cell]:
        return self.sheet.column(heading.column, self._sample_rows)

    def numbers(self, heading: Heading) -> Array:
        """Of the sample, and good only for comparing: "1,200" is not settled, and 2:30 is 2.5."""
        parts = (read_clock(cell) or read_cell(cell)[:1] for cell in self.sample(heading))
        return np.array([sum(x / 60**n for n, x in enumerate(cell)) for cell in parts])

    def levels(self, heading: Heading) -> Array:
        """The different numbers in the sample, in order."""
        numbers = self.numbers(heading)
        return np.unique(numbers[np.isfinite(numbers)])

    def mostly(self, test: Callable[[Cell], object], heading: Heading) -> bool:
        passed = [bool(test(cell)) for cell in self.sample(heading)]
        return 2 * sum(passed) > len(passed)

    def size(self, heading: Heading) -> float:
        numbers = self.numbers(heading)
        return float(np.nanmedian(numbers)) if np.isfinite(numbers).any() else 0.0

    def is_constant(self, heading: Heading) -> bool:
        return len(self.levels(heading)) == 1 and np.isfinite(self.numbers(heading)).sum() > 2

    def counts_rows(self, heading: Heading) -> bool:
        first = [read_cell(cell)[0] for cell in self.sheet.column(heading.column, self.body[:3])]
        return first in ([1, 2], [1, 2, 3])

    def varies(self, heading: Heading) -> bool:
        """By more than the error of measuring one thing twice."""
        levels = self.levels(heading)
        return len(levels) > 1 and levels[-1] > 1.02 * levels[0]

    def is_stamp(self, heading: Heading) -> bool:
        """Dates, or times of day, which say when a reading was taken and not for how long."""
        if heading.units and ":" not in heading.units[0].name:
            return False
        clocks = list(filter(None, map(read_clock, self.sample(heading))))
        if len(set(clocks)) > 1 and clocks == sorted(clocks) and 6 <= clocks[0][0] < 24:
            return not heading.units or heading.units[0].name.startswith("h")
        return self.mostly(lambda cell: max(map(as_text(cell).count, "-/.")) > 1, heading)
