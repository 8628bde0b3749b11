"""`report.html`: an executed notebook as one page that works offline. Also the index of several."""

import secrets
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from jinja2 import ChoiceLoader, Environment, PackageLoader
from nbformat import NotebookNode
from plotly.offline import get_plotlyjs
from pygments.formatters import HtmlFormatter

from dripkit.core.words import Words, labels
from dripkit.runs import blocks, outputs
from dripkit.runs.concealing import concealer
from dripkit.runs.source import Source
from dripkit.workbook.pages import in_words

FILE, INDEX = "report.html", "index.html"
_ASSETS = [PackageLoader(f"dripkit.{room}", "assets") for room in ("runs", "workbook")]
_TEMPLATES = Environment(loader=ChoiceLoader(_ASSETS), autoescape=True)
_TEMPLATES.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
_plotly = cache(get_plotlyjs)


@dataclass(frozen=True)
class Options:
    sliders: bool = False
    # The notebooks that are published together, each with the address of its page.
    course: Sequence[tuple[Source, str]] = ()


@dataclass(frozen=True)
class Entry:
    """A line of an index. A run that is not done has no page."""

    title: str
    page: str
    status: str
    notes: str


def render(template: str, **content: Any) -> str:
    """A page. It runs only the scripts that carry its `nonce`, and so none from a user's text."""
    nonce = secrets.token_hex(8)
    return _TEMPLATES.get_template(template).render(nonce=nonce, **content)


def warnings_of(source: Source, record: Mapping[str, Any]) -> list[str]:
    return [in_words(warning, labels(source.declared)) for warning in record["warnings"]]


def of_run(
    notebook: NotebookNode, source: Source, record: Mapping[str, Any], label: str, options: Options
) -> str:
    study: dict[str, Any] = next(iter(outputs.scraps(notebook, "study")), {})
    links = {each.path.name: page for each, page in options.course}
    published = options.sliders or options.course
    conceal = concealer(source.path, record["parameters"].values()) if published else str
    # Colouring the code would cut a path into pieces, so it is concealed first.
    cells = [NotebookNode(cell, source=conceal(cell.source)) for cell in notebook.cells]
    shown = list(blocks.of_cells(cells, source.path.parent, links, options.sliders))
    settings, worded = study.get("settings", {}), study.get("values", {})
    for recorded in outputs.scraps(notebook, "values"):
        worded |= dict(zip(recorded, Words().values(recorded).items(), strict=True))
    plotly = f"/* {secrets.token_hex(8)} */"
    page = render(
        "report.html",
        title=source.title,
        label=label,
        record=record,
        warnings=warnings_of(source, record),
        settings={n: settings.get(n, ("", value)) for n, value in record["parameters"].items()},
        values=worded.values(),
        blocks=shown,
        kinds={kind for kind, _ in shown},
        tables=study.get("tables", []),
        hashed="input file" if study and study["record"]["input_sha256"] else "notebook's code",
        course=[{"title": each.title, "page": page} for each, page in options.course],
        here=list(links).index(source.path.name) if links else None,
        code_style=HtmlFormatter().get_style_defs(".highlight"),
        plotly=plotly,
    )
    return conceal(page).replace(plotly, _plotly())
