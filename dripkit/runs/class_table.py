"""A run for each row of a table, and `summary.csv`, which is the teacher's answer key."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import Any

import pandas as pd

from dripkit import studies
from dripkit.core.export import write_csv
from dripkit.errors import InputError
from dripkit.files.stage4_meaning.parameter_table import read_parameter_table
from dripkit.paths import WINDOWS_DEVICE
from dripkit.runs import parameter_files, report
from dripkit.runs.folders import Folder
from dripkit.runs.run import Run, refuse_to_replace

SUMMARY = "summary.csv"
_LONGEST_NAME = 48


@dataclass
class Row:
    number: int  # as the spreadsheet counts
    label: str
    given: Mapping[str, Any]
    run: Run | None = None
    status: str = "not run"  # then "ok", "refused" or "failed"
    message: str = ""
    answers: dict[str, Any] = field(default_factory=dict)


def plan(name: str, table: Path, common: Mapping[str, Any], out: Path, **reading: Any) -> list[Row]:
    """Check every row. A cell overrides `common`, and a row already in `out` is marked done.

    `reading` goes to `read_parameter_table`.
    """
    inputs = studies.load(name).inputs
    inputs.refuse_unknown(common)
    declared = inputs.parameters()
    numeric = [key for key, p in declared.items() if p.limits or type(p.default) is int]
    ratios = [key for key, p in declared.items() if p.kind == "number" and p.unit in ("", "m/m")]
    rows, taken = [], set[str]()
    for read in read_parameter_table(
        table, [*declared, "label"], numeric, fractions=ratios, **reading
    ):
        cells = parameter_files.beside(table, inputs, read.cells)
        row = Row(read.row, str(cells.pop("label", "")), {**common, **cells})
        folder = out / folder_name(row.label or f"row-{row.number}", taken)
        try:
            if read.problems:
                raise InputError(" ".join(read.problems))
            row.run = Run.plan(name, row.given, folder, row.label)
            row.answers = _answers(row.run)
            del row.run.case  # a class's designs would not all fit in memory
            row.status = "ok" if row.run.is_done else row.status
        except InputError as error:
            row.status, row.message = "refused", str(error)
        rows.append(row)
    return rows


def folder_name(label: str, taken: set[str]) -> str:
    """Letters, digits and hyphens, unlike any in `taken` even where case is ignored.

    >>> taken = set()
    >>> [folder_name(label, taken) for label in ["../João", "JOÃO", "nul", "?"]]
    ['João', 'JOÃO-2', 'nul-run', 'run']
    """
    words = re.findall(r"\w+", unicodedata.normalize("NFKC", label))
    stem = "-".join(words)[:_LONGEST_NAME] or "run"
    stem += "-run" if WINDOWS_DEVICE.fullmatch(stem) else ""
    names = (stem if n == 1 else f"{stem}-{n}" for n in count(1))
    name = next(name for name in names if name.casefold() not in taken)
    taken.add(name.casefold())
    return name


def write_summary(name: str, rows: list[Row], table: Path, out: Path) -> list[str]:
    folder = Folder(out, "index")
    entries = [
        report.Entry(row.label or f"Row {row.number}", row.run, row.status, row.message)
        for row in rows
    ]
    with folder.staging() as stage:
        summary = pd.DataFrame([_summary_row(row) for row in rows], dtype=object)
        write_csv(summary, stage / SUMMARY)
        (stage / report.INDEX).write_text(report.index(name, entries), encoding="utf-8")
        refuse_to_replace(table, stage, out)
        return folder.publish(stage)


def _summary_row(row: Row) -> dict[str, Any]:
    done = row.run if row.status == "ok" else None
    head = {"row": row.number, "label": row.label, "status": row.status, "message": row.message}
    head["folder"] = done.folder.name if done else ""
    if not done:
        return head | dict(row.given)
    known: dict[str, Any] = head | done.record["parameters"]
    values = {f"result_{k}" if k in known else k: v for k, v in done.record["values"].items()}
    return known | values | row.answers | {"warnings": " ".join(done.record["warnings"])}


def _answers(run: Run) -> dict[str, Any]:
    answers = {}
    for number, pose in enumerate(studies.load(run.name).exercises.values(), 1):
        try:
            answers[f"exercise_{number}"] = pose(run.case).answer
        except InputError:  # the student's notebook says that there is no such exercise
            answers[f"exercise_{number}"] = ""
    return answers
