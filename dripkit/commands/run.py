"""`dripkit run`."""

import signal
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

import click

from dripkit import studies
from dripkit.errors import InputError

if TYPE_CHECKING:
    from dripkit.runs.class_table import Row
    from dripkit.runs.parameter_files import Given
    from dripkit.runs.run import Run

_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)


@click.command()
@click.argument("name")
@click.option("-p", "pairs", nargs=2, multiple=True, metavar="KEY VALUE", help="Set a parameter.")
@click.option("-f", "file", type=_FILE, help="Parameters: YAML, JSON or an earlier results.json.")
@click.option("--sliders", is_flag=True, help="Give the pages sliders, and check their exercises.")
@click.option("--table", type=_FILE, help="Run once for each row of this table.")
@click.option("--homework", is_flag=True, help="Give each row its questions, without the answers.")
@click.option("--sheet", help="The table's sheet, in a workbook.")
@click.option("--decimal", help="The table's decimal mark, where it could be read two ways.")
@click.option("--jobs", type=click.IntRange(min=1), help="Runs at once.  [default: one per core]")
@click.option(
    "--out", required=True, type=click.Path(file_okay=False, path_type=Path), help="Where to write."
)
def run(
    name: str,
    pairs: tuple[tuple[str, str], ...],
    file: Path | None,
    sliders: bool,
    table: Path | None,
    homework: bool,
    sheet: str | None,
    decimal: str | None,
    jobs: int | None,
    out: Path,
) -> None:
    """Run a notebook through papermill. NAME is a lesson, all, any PATH.ipynb, or a folder.

    -p overrides -f, and a table's cells override both.
    """
    from dripkit.runs import course, report
    from dripkit.runs.parameter_files import Given
    from dripkit.runs.run import Run
    from dripkit.runs.source import Source

    signal.signal(signal.SIGTERM, signal.default_int_handler)
    is_folder = name not in ("all", *studies.bundled()) and Path(name).is_dir()
    if homework and (sliders or not table):
        raise InputError("--homework needs --table with a row for each student, and no --sliders.")
    if is_folder or name == "all":
        if table:
            raise InputError(f"--table runs one notebook. Name it in place of {name!r}.")
        sources = course.in_folder(Path(name)) if is_folder else course.bundled(sliders)
        given = Given(file, [name], pairs)
        runs = course.plan(sources, given, out, sliders, as_site=is_folder or sliders)
        failures = _execute(runs, given, jobs, out)
        _say(*course.write_index(runs, failures, out))
        _finish(failures, out / report.INDEX)
    source, page = Source.named(name), report.Options(sliders)
    given = Given(file, [source.name, source.study], pairs)
    source.refuse_unknown(given.names)
    parameters = given.parameters(source.study, source.declared)
    if not table:
        _finish(_execute([Run(source, parameters, out, page)], given, jobs, out), out / report.FILE)

    from dripkit.runs import class_table

    notes: list[str] = []
    reading = {"notes": notes, "sheet": sheet, "decimal": decimal}
    rows = class_table.plan(source, table, parameters, out, None if homework else page, **reading)
    _say(*(f"Warning: {note}" for note in notes))
    _run_rows(source.name, rows, given, table, jobs, out)


def _execute(runs: list["Run"], given: "Given", jobs: int | None, out: Path) -> dict[str, str]:
    """Returns why each notebook that failed did so."""
    from dripkit.runs import batch

    for each in runs:
        each.warnings += given.changes(each.record)
    out.mkdir(parents=True, exist_ok=True)
    # The last of a course take longest, and one that started late would leave the other cores idle.
    with closing(batch.execute_all(runs[::-1], jobs)) as ended:
        failures = {done.source.name: cause for done, cause in ended if cause}
    _say(*(f"Warning ({r.source.name}): {text}" for r in runs for text in r.record["warnings"]))
    return failures


def _finish(failures: dict[str, str], page: Path) -> NoReturn:
    _say(*(f"Error: {name} failed: {cause}" for name, cause in failures.items()))
    if not failures:
        click.echo(f"Wrote {page}")
    click.get_current_context().exit(1 if failures else 0)


def _run_rows(
    name: str, rows: list["Row"], given: "Given", table: Path, jobs: int | None, out: Path
) -> NoReturn:
    from dripkit.runs import batch, class_table, homework

    _say(*(f"Error: row {row.number}: {row.message}" for row in rows if row.status == "refused"))
    runs = [row.run for row in rows if row.run]
    for each in runs:
        each.warnings += given.changes(each.record)
    earlier = sum(row.status == "ok" for row in rows)
    missing = {row.run.folder: (row, row.run) for row in rows if row.run and row.status != "ok"}
    out.mkdir(parents=True, exist_ok=True)
    try:
        with closing(batch.execute_all([run for _, run in missing.values()], jobs)) as ended:
            for done, cause in ended:
                row, _ = missing[done.folder]
                row.status, row.message = ("failed", cause) if cause else ("ok", "")
    finally:
        _say(*homework.write_key((row.run for row in rows if row.run and row.status == "ok"), out))
        _say(*class_table.write_summary(name, rows, table, out))
    _say(*dict.fromkeys(f"Warning: {text}" for each in runs for text in each.warnings))
    _say(*(f"Error: row {row.number}: {row.message}" for row in rows if row.status == "failed"))
    statuses = [row.status for row in rows]
    click.echo(
        f"{statuses.count('ok')} of {len(rows)} rows are done ({earlier} were already). "
        f"Wrote {out / class_table.SUMMARY}"
    )
    click.get_current_context().exit(2 if "refused" in statuses else int("failed" in statuses))


def _say(*sentences: str) -> None:
    for sentence in sentences:
        click.echo(sentence, err=True)
