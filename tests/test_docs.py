"""The manual's examples run, its links lead somewhere, and its figures are today's."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import dripkit

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
FENCE = re.compile(r'^```(\w*)(?: title="(.+?)")?\n(.*?)^```$', re.MULTILINE | re.DOTALL)


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "page", [p for p in PAGES if re.search("```(sh|python)", text_of(p))], ids=lambda p: p.name
)
def test_the_examples_run(page, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for folder in ("data", "notebooks"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    variables = {}  # a page's examples follow each other, as a notebook's cells do
    for language, title, body in FENCE.findall(text_of(page)):
        if title:
            (tmp_path / title).write_text(body, encoding="utf-8")
        elif language == "python":
            exec(body, variables)
        elif language == "sh":
            for program, *arguments in (shlex.split(x, comments=True) for x in body.splitlines()):
                if program == "dripkit":  # in this process, which has done the importing
                    assert (done := cli(*arguments)).exit_code == 0, (arguments, done.output)
                else:
                    subprocess.run([sys.executable, "-m", program, *arguments], check=True)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text_of(page)):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(target), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_api_page_names_real_values_and_tables():
    rows = re.findall(
        r"^\| `(\w+)` \| (`.*`) \| (`.*`) \|$", text_of("docs/python.md"), re.MULTILINE
    )
    assert len(rows) == 6
    for name, values, tables in rows:
        result = dripkit.compute(name)
        assert set(re.findall(r"\w+", values)) <= set(result.values)
        assert re.findall(r"\w+", tables) == list(result.tables)


def test_the_table_of_best_lengths_is_current():
    rows = re.findall(r"^\| (\d) \| (\S+) \| (\S+) \|", text_of("docs/models.md"), re.MULTILINE)
    table = dripkit.sweep("two_spacings", segments=range(1, 6), spacing_step_m=[0, 0.005])
    assert [length for row in rows for length in row[1:]] == [
        f"{length:.1f}" for length in table.best_length_m
    ]


def test_the_readme_has_the_ledgers_totals(cli):
    rows, findings = map(str.split, re.findall(r"^all +(\d.*)", cli("reproduce").stdout, re.M))
    total, _, _, ocr, _, unexplained = map(int, findings)
    readme = " ".join(text_of("README.md").split())
    assert f"| {' | '.join(rows)} |" in readme
    assert f"{rows[2]} come from {total - unexplained} distinct findings, of which {ocr} " in readme
    assert f"{rows[4]} unexplained from {unexplained}." in readme
