"""Rerun notebooks in place, add a picture to each chart, and strip what differs from run to run.

Use it before a commit. It needs Chromium.

python tools/refresh_notebooks.py [NOTEBOOK ...]
"""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import nbformat

from dripkit.resources import NOTEBOOKS
from dripkit.runs.kernel import KERNEL_NAME, execute
from dripkit.workbook.showing import PLOTLY
from tools.pictures import SVG, camera


def refresh(path: Path, picture: Callable[[dict[str, Any], str], str]) -> None:
    notebook = execute(nbformat.read(path, as_version=4))
    notebook.metadata = {
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": KERNEL_NAME},
        "language_info": {"name": "python"},
    }
    for cell in notebook.cells:
        tags = cell.metadata.get("tags")
        cell.metadata = {"tags": tags} if tags else {}
        if "hide-input" in (tags or ()):
            cell.metadata["jupyter"] = {"source_hidden": True}
        if cell.cell_type == "code" and any("\r" in out.get("text", "") for out in cell.outputs):
            # A progress bar shows on a slow machine only.
            cell.outputs = [out for out in cell.outputs if out.get("name") != "stderr"]
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    for number, chart in enumerate(out.data for out in outputs if PLOTLY in out.get("data", {})):
        chart[SVG] = picture(chart[PLOTLY], f"chart{number}")
    nbformat.write(notebook, path)


if __name__ == "__main__":
    with camera() as take_picture:
        for notebook_path in map(Path, sys.argv[1:] or sorted(NOTEBOOKS.glob("*.ipynb"))):
            refresh(notebook_path, take_picture)
            print(f"{notebook_path.name}: {notebook_path.stat().st_size // 1000} kB")
