"""`results.json` and parameter files: what a run or a panel writes down."""

import json
import platform
from collections.abc import Mapping
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd

from dripkit.core.export import for_json, write_csv
from dripkit.core.inputs import Inputs, named_file
from dripkit.core.results import Result
from dripkit.core.study import Case
from dripkit.files.stage1_bytes import frames
from dripkit.paths import require_utf8, sha256

FORMAT = 1
RESULTS = "results.json"


@cache
def versions() -> dict[str, str]:
    packages = ["dripkit", "numpy", "scipy", "pandas", "plotly", "papermill"]
    return {"python": platform.python_version()} | {name: version(name) for name in packages}


def input_file(inputs: Inputs) -> dict[str, Path]:
    """The parameter that names a file, if there is one and it is set, with its absolute path."""
    named = {n: getattr(inputs, n) for n, p in inputs.parameters().items() if p.kind == "file"}
    # A DataFrame is in the record itself.
    paths = {n: text for n, text in named.items() if text and not text.startswith(frames.PREFIX)}
    return {name: named_file(text).resolve() for name, text in paths.items()}


def provenance(name: str, inputs: Inputs) -> dict[str, Any]:
    """All that a rerun needs. On its own, this is a saved parameter file."""
    files = input_file(inputs)
    for path in files.values():
        require_utf8(path)
    return {
        "format": FORMAT,
        "notebook": name,
        "parameters": inputs.model_dump() | {key: str(path) for key, path in files.items()},
        "versions": versions(),
        "input_sha256": next((sha256(path) for path in files.values()), None),
    }


def results(name: str, case: Case[Any]) -> dict[str, Any]:
    result = Result._of(case)
    values = for_json(result.values)
    return provenance(name, case.inputs) | {"values": values, "warnings": result.warnings}


def to_json(record: Mapping[str, Any]) -> str:
    return json.dumps(record, indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def write_tables(case: Case[Any], folder: Path) -> dict[str, pd.DataFrame]:
    """A CSV for each table, and any other file that the study exports. Returns the tables."""
    # The files go first, so that a large one is not held in memory beside every table.
    for name, write in case.files().items():
        (folder / name).write_text(write(), encoding="utf-8")
    tables = {name: build() for name, build in case.tables().items()}
    for name, table in tables.items():
        write_csv(table, folder / f"{name}.csv")
    return tables
