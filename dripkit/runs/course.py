"""`dripkit run all`: notebooks 1 to 7 and an index, or with sliders the whole course as a site."""

from collections.abc import Mapping
from pathlib import Path

from dripkit import studies
from dripkit.errors import InputError, nearest
from dripkit.runs import report
from dripkit.runs.folders import Folder
from dripkit.runs.given import Given
from dripkit.runs.own_notebook import OwnNotebook
from dripkit.runs.run import Run, without_study

START = "start"


def plan(given: Given, out: Path, sliders: bool) -> list[Run]:
    """Each notebook gets the parameters that it has."""
    names = studies.bundled() if sliders else [n for n in studies.notebooks() if n != START]
    declared = {name: _parameters_of(name) for name in names}
    known = {key for keys in declared.values() for key in keys}
    for key in given.names:
        if key not in known:
            guess = nearest(key, known)
            raise InputError(f"No notebook has a parameter {key!r}. Did you mean {guess!r}?")
    page = report.Options(sliders, {name: _address(name) for name in names if sliders})
    runs = []
    for name, keys in declared.items():
        share = {key: value for key, value in given.parameters(name).items() if key in keys}
        runs.append(Run.plan(name, share, out / name))
        runs[-1].page = page
    # The last take longest, and one that started late would leave the other cores idle.
    return runs[::-1]


def write_index(runs: list[Run], failures: Mapping[str, str], out: Path) -> list[str]:
    """Returns notes for the user."""
    if any(run.name == START for run in runs) and START not in failures:
        page = (out / START / report.FILE).read_text(encoding="utf-8")
        page = page.replace('<a href="../', '<a href="')
    else:
        entries = [
            report.Entry(
                f"{run.name}: {studies.title(run.name)}",
                run,
                "failed" if run.name in failures else "ok",
                failures.get(run.name, ""),
            )
            for run in reversed(runs)
        ]
        page = report.index("all notebooks", entries)
    return Folder(out, "index").write({report.INDEX: page})


def _parameters_of(name: str) -> list[str]:
    if path := without_study(name):
        return list(OwnNotebook(path, name, {}).record()["parameters"])
    return list(studies.load(name).inputs.parameters())


def _address(name: str) -> str:
    return f"../{report.INDEX}" if name == START else f"../{name}/{report.FILE}"
