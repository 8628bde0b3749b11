"""What a panel's save buttons write. An earlier save is never overwritten."""

from itertools import count
from pathlib import Path
from typing import Any

from dripkit.studies.study import Case
from dripkit.workbook import records


def save_parameters(name: str, case: Case[Any], folder: Path) -> Path:
    content = records.to_json(records.provenance(name, case.inputs))
    folder.mkdir(exist_ok=True)
    path = unused(folder / f"{name}.json")
    path.write_text(content, encoding="utf-8")
    return path


def save_tables(name: str, case: Case[Any], folder: Path) -> Path:
    path = unused(folder / f"{name}-tables")
    path.mkdir(parents=True)
    records.write_tables(case, path)
    return path


def unused(path: Path) -> Path:
    """`path`, or the first of name-2, name-3 … that is free."""
    numbered = (path.with_stem(f"{path.stem}-{n}") if n > 1 else path for n in count(1))
    return next(candidate for candidate in numbered if not candidate.exists())
