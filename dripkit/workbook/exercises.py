"""`exercise`: a question in a notebook, and the check of a student's answer."""

import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any

from IPython.display import display

from dripkit.core.exercise import Exercise, Move
from dripkit.errors import InputError
from dripkit.workbook import pages, scraps, showing


@dataclass(frozen=True, repr=False)
class Posed:
    """An exercise that has been shown. It has none inside where the parameters leave none."""

    _exercise: Exercise | None

    def check(self, answer: Any = None, *more: Any) -> None:
        """Say whether an answer is right. None is no answer yet."""
        if self._exercise and answer is not None and answer is not ...:
            right, verdict = self._exercise.check((answer, *more) if more else answer)
            if verdict:
                showing.show_html(pages.message(verdict, "right" if right else "error"))

    def _ipython_display_(self) -> None:
        """As a cell's last line it shows nothing more, and so not its answer."""


def exercise(
    question: str,
    expected: float | str | Callable[..., Any],
    *,
    unit: str = "",
    hint: str = "",
    solution: str = "",
    slips: Mapping[str, Any] | None = None,
    tolerance: float = 0.02,
    options: Iterable[str] = (),
    inputs: Iterable[Any] = (),
    move: tuple[Any, ...] | None = None,
) -> Posed:
    """Show a question. The texts are Markdown, and `tolerance` is relative.

    `expected` is a number, a word (with its `options`), or a function, with the `inputs` on which
    the student's function is tried. `slips` gives what each usual mistake leads to.
    """
    return pose(unposed(**locals()))


def unposed(question: str, expected: Any, **given: Any) -> Exercise:
    """What `exercise` would show. A fault of the teacher's is refused here."""
    options = tuple(map(str, given.pop("options", ())))
    is_word = options or (isinstance(expected, str) and not given.get("unit"))
    like = (lambda x: x) if callable(expected) else str if is_word else float
    try:
        answer = like(expected)
        slips = {cause: like(wrong) for cause, wrong in (given.pop("slips", None) or {}).items()}
    except (TypeError, ValueError, AttributeError):
        raise InputError(
            "An exercise expects one number, one word or a function. Its slips are written as "
            '{"you used the radius": the answer that this mistake gives}.'
        ) from None
    slips = {cause: x for cause, x in slips.items() if not isinstance(x, float) or math.isfinite(x)}
    move = given.pop("move", None)
    made = Exercise(
        question,
        given.pop("hint", ""),
        given.pop("solution", ""),
        answer,
        options=options,
        slips=slips,
        move=Move(*move) if move else None,
        inputs=tuple(x if isinstance(x, tuple) else (x,) for x in given.pop("inputs", ())),
        **given,
    )
    if isinstance(answer, float) and not math.isfinite(answer):
        raise InputError(f"The expected answer is {answer}, which nobody can give.")
    if not 0 <= made.tolerance < 1:
        raise InputError(f"tolerance = {made.tolerance} is not a fraction: 2 % is 0.02.")
    if made.options and str(answer).lower() not in map(str.lower, made.options):
        raise InputError(f"The expected answer, {answer!r}, is not among the options.")
    if callable(answer) and not made.inputs:
        raise InputError("Give the inputs on which to try the function: inputs=[(1, 2), (3, 4)].")
    return made


def pose(posed: Exercise) -> Posed:
    number = _numbers.of((posed.question, str(posed.answer)))
    shown = {"text/markdown": pages.question(posed, number) + pages.help_with(posed)}
    display(shown, raw=True, metadata={scraps.REPLACED: True})
    if callable(posed.answer):
        scraps.hand_over("no exercise", [number, "It asks for a Python function."])
    else:
        scraps.hand_over("exercise", [number, asdict(replace(posed, move=None))])
    return Posed(posed)


def leave_out(name: str, cause: InputError) -> Posed:
    """It keeps its number, so that the others have the same numbers for every student."""
    number, why = _numbers.of(name), f"These parameters leave no such exercise. {cause}"
    showing.show_html(pages.message(f"Exercise {number}. {why}", "note"))
    scraps.hand_over("no exercise", [number, why])
    return Posed(None)


class _Numbers:
    """In JupyterLab, a cell that is run again keeps its numbers, and a new one finds its place."""

    def __init__(self) -> None:
        self._order: list[Hashable] = []
        self._last = 0
        self._posed_by = Counter[str]()

    def of(self, key: Hashable) -> int:
        request = showing.request()
        if cell := request.get("metadata", {}).get("cellId"):
            self._posed_by[execution := request["header"]["msg_id"]] += 1
            key = cell, self._posed_by[execution]
        if key not in self._order:
            self._order.insert(self._last if cell else len(self._order), key)
        self._last = self._order.index(key) + 1
        return self._last


_numbers = _Numbers()
