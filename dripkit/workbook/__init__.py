"""What the notebooks share. They import `Lesson` and `plot`; the rest is private."""

from dripkit.workbook.lesson import Lesson, plot

__all__ = ["Lesson", "plot"]
