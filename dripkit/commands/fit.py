"""`dripkit fit`: a bench file's fit, as JSON."""

import json

import click

from dripkit.core.export import for_json
from dripkit.errors import InputError


@click.command()
@click.argument("kind")
@click.argument("file")
@click.option(
    "-p",
    "parameters",
    type=(str, str),
    multiple=True,
    metavar="KEY VALUE",
    help="A parameter, such as diameter_mm 16.2. `dripkit list bench` shows them all.",
)
@click.option(
    "--column",
    "columns",
    multiple=True,
    metavar="ROLE=HEADER",
    help="A role's column: its header, its letter (@C), a range to pool (@B:F), or none.",
)
@click.option("--unit", "units", multiple=True, metavar="ROLE=UNIT", help="As in flow=L/h.")
@click.option(
    "--group",
    "groups",
    multiple=True,
    metavar="HEADER=LABEL",
    help="The rows to fit, as in model=A.",
)
@click.option("--sheet", metavar="NAME", help="The workbook's sheet.")
@click.option("--decimal", type=click.Choice(["comma", "point"]), help="How to read 1,234.")
@click.option("--explain", is_flag=True, help="Also tell the format, the rows and the titles.")
def fit(
    kind: str,
    file: str,
    parameters: tuple[tuple[str, str], ...],
    columns: tuple[str, ...],
    units: tuple[str, ...],
    groups: tuple[str, ...],
    sheet: str | None,
    decimal: str | None,
    explain: bool,
) -> None:
    """Fit a bench file. KIND is emitter, friction, local-loss or uniformity.

    The result is JSON on standard output, with flows in L/h and heads in m. What each column
    was taken to be goes to standard error, with any notes and warnings.
    """
    from dripkit.studies.bench import BenchInputs, analyse

    if not file:
        raise InputError("FILE is empty: give the path of a bench file.")
    options = {"columns": "; ".join(columns), "units": "; ".join(units), "group": "; ".join(groups)}
    options |= {"kind": kind, "file": file, "sheet": sheet or "", "decimal": decimal or ""}
    given = {name: value for name, value in options.items() if value}
    for name, value in parameters:
        if name in given:
            raise InputError(f"{name} is given twice.")
        given[name] = value
    for pair in (*columns, *units, *groups):
        if "=" not in pair:
            raise InputError(f"{pair!r} should be ROLE=TEXT, as in flow=Q or flow=L/h.")

    case = analyse(BenchInputs.parse({"kind": kind} | given))
    if explain:
        click.echo(case.how_read(), err=True)
    for note in case.notes():
        click.echo(note, err=True)
    values = for_json(case.values())
    for warning in case.warnings():
        click.echo(f"Warning: {warning}", err=True)
    click.echo(json.dumps({**values, "design": case.design()}, indent=2))
