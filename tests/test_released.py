"""What users wrote against a release still works. Never regenerate the files in `stored`."""

import json
from pathlib import Path

import nbformat
import pytest

import dripkit
from dripkit.runs.source import Source
from dripkit.workbook import bundled, exercises, showing

STORED = Path(__file__).parent / "stored"


def stored(name):
    return json.loads((STORED / name).read_text(encoding="utf-8"))


FIRST, SECOND = stored("notebook-cells-0.1.json"), stored("f1c4d08/notebook-cells.json")
NAMES = stored("f1c4d08/names.json")
CODE = {f"{name} 642682e": cells for name, cells in FIRST.items()}
CODE |= {
    f"{name} f1c4d08": [cell["source"] for cell in SECOND[name] if cell["cell_type"] == "code"]
    for name in NAMES
}


@pytest.mark.parametrize("copy", CODE)
def test_a_copy_of_a_released_notebook_runs_and_gives_the_defaults(copy, monkeypatch):
    name, variables, shown = copy.split()[0], {}, []
    for module in (showing, exercises):
        monkeypatch.setattr(module, "display", lambda bundle, **_: shown.append(bundle))
    for cell in CODE[copy]:
        exec(cell, variables)
    expected = dripkit.compute(name).values
    assert variables["lesson"].result.values == pytest.approx(expected, nan_ok=True)
    code = "\n".join(CODE[copy])
    assert sum("text/markdown" in each for each in shown) == code.count("lesson.exercise(")
    assert sum(showing.PLOTLY in each for each in shown) > code.count("lesson.chart(")


@pytest.mark.parametrize("release", ["names-0.1.json", "f1c4d08/names.json"])
def test_no_released_name_is_gone(release):
    for name, then in stored(release).items():
        result, study = dripkit.compute(name), bundled.study(name)
        assert set(then["parameters"]) <= set(result.parameters)
        assert set(then["values"]) <= set(result.values)
        assert set(then["charts"]) <= set(study.views)
        assert set(then["exercises"]) <= set(study.exercises)
        for table, columns in then["tables"].items():
            assert set(columns) <= set(result.tables[table])


@pytest.mark.parametrize("name", NAMES)
def test_each_exercise_keeps_its_number_and_its_answer(name):
    study = bundled.study(name)
    for key in NAMES[name]["answer_keys"]:
        case, then = study.solve(key["parameters"]), key["answers"]
        assert list(study.exercises)[: len(then)] == list(then)
        assert {each: study.exercises[each](case).answer for each in then} == pytest.approx(then)


def test_a_released_copy_is_run_again_from_its_record_and_published(cli, tmp_path):
    make = {"code": nbformat.v4.new_code_cell, "markdown": nbformat.v4.new_markdown_cell}
    cells = [
        make[c["cell_type"]](c["source"], metadata={"tags": c["tags"]}) for c in SECOND["katif"]
    ]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), copy := tmp_path / "my_katif.ipynb")
    record = STORED / "f1c4d08" / "my_katif-results.json"
    done = cli("run", copy, "-f", record, "--sliders", "--out", tmp_path / "out")
    assert done.exit_code == 0
    assert "has changed" not in done.stderr
    now = json.loads((tmp_path / "out" / "results.json").read_text(encoding="utf-8"))
    assert now["parameters"] == stored(record)["parameters"]
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert all(f'data-view="{view}"' in page for view in NAMES["katif"]["charts"])
    assert page.count('<form class="exercise"') == 4


def test_a_panels_saved_inputs_are_read(given_by):
    saved = STORED / "f1c4d08" / "katif-saved.json"
    record = Source.named("katif").settle(given_by(saved, "katif")).record
    assert record["parameters"] == stored(saved)["parameters"]
