"""One run: a checked set of parameters, executed through papermill into a folder."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from threading import Event
from typing import Any, Self

import nbformat
from nbformat import NotebookNode
from papermill import PapermillExecutionError

from dripkit import studies
from dripkit.core import records
from dripkit.core.study import Case
from dripkit.errors import InputError
from dripkit.paths import legible
from dripkit.runs import kernel, pictures, report
from dripkit.runs.folders import Folder
from dripkit.runs.own_notebook import INJECTED, OwnNotebook, tags


@dataclass
class Run:
    name: str
    folder: Path
    record: dict[str, Any]  # what results.json will hold
    label: str = ""
    own: OwnNotebook | None = None  # for a notebook without a study
    page: report.Options = field(default_factory=report.Options)

    @classmethod
    def plan(cls, name: str, parameters: Mapping[str, Any], folder: Path, label: str = "") -> Self:
        """Check all that can be, so that bad input is refused before any kernel starts.

        `name` is a bundled notebook's, or the path of any notebook.
        """
        if path := without_study(name):
            own = OwnNotebook(path, name_of(name), parameters)
            run = cls(own.name, folder, own.record(), label, own)
            if _is_in(own.path, folder) and not Folder(folder, "run").is_users(own.path.name):
                raise InputError(f"The run would replace {own.path}. Choose another --out.")
        else:
            case = studies.load(name).solve(parameters)
            run = cls(name, folder, records.results(name, case), label)
            run.case = case
        if (other := _notebook_in(folder)) not in (None, run.name):
            raise InputError(f"{folder} holds a run of {other!r}. Give {name!r} its own folder.")
        return run

    @cached_property
    def case(self) -> Case[Any]:
        """The solved study. A large one takes much memory, which `del run.case` gives back."""
        return studies.load(self.name).solve(self.record["parameters"])

    @property
    def is_done(self) -> bool:
        return Folder(self.folder, "run").holds(self._recipe)

    def execute(self, stop: Event | None = None) -> list[str]:
        """Nothing in the folder changes until everything is made. Returns notes for the user."""
        source = self.own.path if self.own else studies.notebooks()[self.name]
        notebook = self._executed(source, stop)
        early = _ended_early(notebook)
        self.record["warnings"] += early
        case = None if self.own else self.case
        vars(self).pop("case", None)
        # Beside the user's notebook, the executed one needs a name of its own.
        copy = f"{self.name}-run.ipynb" if _is_in(source, self.folder) else f"{self.name}.ipynb"
        folder = Folder(self.folder, "run")
        with folder.staging() as stage:
            tables = records.write_tables(case, stage) if case else {}
            (stage / copy).write_text(nbformat.writes(notebook) + "\n", encoding="utf-8")
            made = report.Made(notebook, source, self.record, self.label, case, tables)
            (stage / report.FILE).write_text(report.of_run(made, self.page, stop), encoding="utf-8")
            (stage / records.RESULTS).write_text(records.to_json(self.record), encoding="utf-8")
            for read in records.input_file(case.inputs).values() if case else ():
                refuse_to_replace(read, stage, self.folder)
            return [*early, *folder.publish(stage, self._recipe)]

    def _executed(self, source: Path, stop: Event | None) -> NotebookNode:
        parameters = self.record["parameters"]
        if self.own:
            notebook, parameters = self.own.with_parameters(), {}
        else:
            notebook = nbformat.read(source, as_version=4)
        try:
            notebook = kernel.execute(notebook, parameters, stop, source.parent)
        except PapermillExecutionError as error:
            above = notebook.cells[: error.cell_index]
            added = any((INJECTED if self.own else "parameters") in tags(cell) for cell in above)
            raise RuntimeError(_failure(error, added)) from None
        for cell in notebook.cells:
            if cell.cell_type == "markdown":
                cell.source = pictures.into_markdown(cell.source, source.parent)
        return notebook

    @property
    def _recipe(self) -> list[Any]:
        keys = ("notebook", "parameters", "versions", "input_sha256")
        recipe = [self.label, *(self.record[key] for key in keys)]
        return [*recipe, "sliders"] if self.page.sliders else recipe


def without_study(name: str) -> Path | None:
    """The notebook that `name` stands for, unless that is a study's."""
    if name.lower().endswith(".ipynb"):
        return Path(name).absolute()
    return None if name in studies.notebooks() else studies.bundled().get(name)


def name_of(notebook: str) -> str:
    """What results.json calls it."""
    return legible(Path(notebook).stem) if without_study(notebook) else notebook


def refuse_to_replace(source: Path, stage: Path, folder: Path) -> None:
    if _is_in(source, folder) and (stage / source.name).exists():
        raise InputError(f"The run would replace its own input, {source}. Choose another --out.")


def _is_in(file: Path, folder: Path) -> bool:
    return folder.is_dir() and any(map(folder.samefile, (file.parent, file.resolve().parent)))


def _notebook_in(folder: Path) -> Any:
    try:
        return json.loads((folder / records.RESULTS).read_text(encoding="utf-8"))["notebook"]
    except (OSError, ValueError, KeyError, TypeError):
        return None


def _ended_early(notebook: NotebookNode) -> list[str]:
    """papermill takes sys.exit() for a success."""
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", []))
    exited = any(output.get("ename") == "SystemExit" for output in outputs)
    return ["The notebook called sys.exit(), so the cells below did not run."] if exited else []


def _failure(error: PapermillExecutionError, added: bool) -> str:
    """Cells count from the top, text included. One of parameters may have been `added` above."""
    number = error.cell_index + 1 - added
    first_line = error.source.strip().partition("\n")[0]
    return f"cell {number}, which begins {first_line!r}, raised {error.ename}: {error.evalue}"
