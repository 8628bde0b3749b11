"""What students hand in: a notebook, the answers saved from a page, or a table. Nothing is run."""

import ast
import json
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from dripkit.errors import InputError
from dripkit.files.stage1_bytes.encodings import decode
from dripkit.files.stage1_bytes.opening import read_bytes
from dripkit.files.stage2_cells.sheets import HEADER_SEARCH_ROWS, Sheet, as_text, read_sheet
from dripkit.paths import legible
from dripkit.runs.homework import NOTED, SHEET

_TYPED = re.compile(r"^\s*exercise_(\d+)\.check\((.*)\)\s*(?:#.*)?$", re.MULTILINE)
# A form may head a column with the whole question.
_EXERCISE = re.compile(r"exercise[\s_]*0*(\d+)", re.IGNORECASE)
_LABEL = re.compile(r"label\W*(\(.*\))?", re.IGNORECASE)


@dataclass
class Submission:
    where: str
    label: str
    answers: dict[str, str]  # as typed, by the exercise's number
    sheet: dict[str, str] | None = None  # a table's row does not say which it answers
    time: float | None = None
    doubts: list[str] = field(default_factory=list)


def read(path: Path) -> list[Submission]:
    """A file is known by its content, whatever its name."""
    content = read_bytes(path)
    start = content[:40].translate(None, b"\0\xef\xbb\xbf\xff\xfe").lstrip()
    if start.lower().startswith(b"<!doctype"):
        raise InputError("It is a web page. Ask for the file that “Save my answers” makes.")
    if not start.startswith(b"{"):
        return list(_rows(path))
    try:
        found = json.loads(decode(content)[0])
        where = legible(path)
        return [_notebook(where, found) if "cells" in found else _saved(where, found)]
    except KeyError:
        raise InputError("It is not a notebook or a file of answers from a homework.") from None
    except (ValueError, TypeError, AttributeError, RecursionError):
        raise InputError("It is damaged.") from None


def _saved(where: str, saved: dict[str, Any]) -> Submission:
    sheet = {key: str(saved[SHEET][key]) for key in ("assignment", "label", "id")}
    answers = {number: str(answer).strip() for number, answer in saved["answers"].items()}
    time = float(saved["time"]) if "time" in saved else None
    return Submission(where, sheet["label"], {n: a for n, a in answers.items() if a}, sheet, time)


def _notebook(where: str, notebook: dict[str, Any]) -> Submission:
    code = [cell for cell in notebook["cells"] if cell.get("cell_type") == "code"]
    shown = (output.get("data", {}) for cell in code for output in cell.get("outputs", []))
    noted = [_saved(where, data[NOTED]) for data in shown if NOTED in data]
    noted.sort(key=lambda each: each.time or 0)
    handed = noted[-1] if noted else _saved(where, notebook["metadata"] | {"answers": {}})
    ours = [each for each in noted if each.sheet == handed.sheet]
    handed.answers = {number: text for each in ours for number, text in each.answers.items()}
    if len(ours) < len(noted):
        handed.doubts.append("It also holds answers from another sheet, which are not counted.")
    for number, typed in _TYPED.findall("\n".join("".join(cell["source"]) for cell in code)):
        if typed.strip() in ("", "None"):
            continue
        if number not in handed.answers:
            handed.doubts.append(
                f"Exercise {number} has {typed} typed in, but its cell was never run, or noted no "
                "answer. It is not counted."
            )
        elif (literal := _literal(typed)) not in (None, handed.answers[number]):
            handed.doubts.append(
                f"Exercise {number} was changed to {literal} after its cell was run. The answer "
                f"that was noted, {handed.answers[number]}, is counted."
            )
    return handed


def _literal(typed: str) -> str | None:
    with suppress(ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
        return str(ast.literal_eval(typed.strip()[:200])).strip()
    return None


def _rows(path: Path) -> Iterator[Submission]:
    table = read_sheet(path, None, None, lambda sheet: _header(sheet) is not None)
    if (header := _header(table)) is None:
        raise InputError(
            "It is damaged, or has no columns headed label and exercise_1, exercise_2 …"
        )
    headings = [as_text(cell) for cell in table.rows[header]]
    label = next(column for column, text in enumerate(headings) if _LABEL.fullmatch(text))
    columns: dict[str, int] = {}
    for column, found in enumerate(map(_EXERCISE.match, headings)):
        if found and columns.setdefault(found[1], column) != column:
            raise InputError(f"Two columns are headed exercise {found[1]}. Keep one.")
    if table.hidden_rows:
        raise InputError(f"{table.name_hidden_rows()[0]} Show all the rows, or delete those.")
    for row in range(header + 1, len(table.rows)):
        answers = {n: as_text(table.cell(row, column)) for n, column in columns.items()}
        where, name = f"{legible(path)}, {table.place(row)}", as_text(table.cell(row, label))
        if table.filled(row)[-1] < len(headings):
            yield Submission(where, name, {number: a for number, a in answers.items() if a})
        else:
            doubt = "It has more cells than the header, and is not counted. Is a 0,5 split in two?"
            yield Submission(where, name, {}, doubts=[doubt])


def _header(table: Sheet) -> int | None:
    for place, row in enumerate(table.rows[:HEADER_SEARCH_ROWS]):
        texts = [as_text(cell) for cell in row]
        if any(map(_LABEL.fullmatch, texts)) and any(map(_EXERCISE.match, texts)):
            return place
    return None
