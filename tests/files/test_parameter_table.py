import openpyxl
import pytest

from dripkit import InputError
from dripkit.files.stage4_meaning.parameter_table import ParameterRow, read_parameter_table

NAMES = ["label", "spacing_m", "emitters", "friction"]
NUMERIC = ["spacing_m", "emitters"]


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8", **options):
        path = tmp_path / "class.csv"
        path.write_bytes(text.encode(encoding))
        return read_parameter_table(path, NAMES, NUMERIC, **options)

    return read


def test_text_stays_text_and_empty_cells_are_left_out(read):
    assert read(" Label ,SPACING_M,friction\n007,0.30,blasius\n\n=1+1,,\n") == [
        ParameterRow(2, {"label": "007", "spacing_m": 0.3, "friction": "blasius"}, []),
        ParameterRow(4, {"label": "=1+1"}, []),
    ]


@pytest.mark.parametrize("encoding", ["cp1252", "utf-16", "utf-8-sig", "cp850", "mac_roman"])
def test_a_brazilian_class_list(read, encoding):
    rows = read("Turma A;\r\n;\r\nlabel;spacing_m\r\nJoão;0,3\r\nConceição, M.;0,45\r\n", encoding)
    assert [(row.row, row.cells) for row in rows] == [
        (4, {"label": "João", "spacing_m": 0.3}),
        (5, {"label": "Conceição, M.", "spacing_m": 0.45}),
    ]


@pytest.mark.parametrize(
    ("text", "cells"),
    [
        ("spacing_m\n0,4\n", {"spacing_m": 0.4}),
        ("spacing_m,emitters\n1,400\n", {"spacing_m": 1, "emitters": 400}),
        ("label;friction\nAna, B;blasius\n", {"label": "Ana, B", "friction": "blasius"}),
        ("label\nAluno 1\nAluno 2\n", {"label": "Aluno 1"}),
        ("label;friction\nAna,1,B;blasius\n", {"label": "Ana,1,B", "friction": "blasius"}),
    ],
)
def test_small_tables_are_split_by_their_header(read, text, cells):
    assert read(text)[0].cells == cells


def test_a_bad_cell_spoils_only_its_row(read):
    rows = read("label\temitters\na\tmany\nb\t1.200\nc\t300\n")
    assert rows[0].problems == ["emitters: 'many' is not a number"]
    assert "--decimal comma for 1200" in rows[1].problems[0]
    assert rows[2] == ParameterRow(4, {"label": "c", "emitters": 300}, [])
    assert read("label\temitters\nb\t1.200\n", decimal="comma")[0].cells["emitters"] == 1200


def test_a_decimal_comma_between_commas_is_a_problem(read):
    good, split = read("label,spacing_m\na,0.3\nb,1,5\n")
    assert not good.problems
    assert "split in two" in split.problems[-1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("label,spacing\na,0.3\n", "'spacing'.*Did you mean spacing_m"),
        ("spacing\n0.3\n", "Did you mean spacing_m"),
        ("spacing_m,Spacing_M\n0.3,0.4\n", "Two columns are headed spacing_m"),
        ("label,spacing_m\n", "no rows under the header"),
        ("", "class.csv: The file is empty"),
    ],
)
def test_a_bad_header_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_workbook_with_notes_on_another_sheet(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    table = book.create_sheet("Turma")
    for row in (["label", "spacing_m"], [7, 0.3], ["007", "0,4"]):
        table.append(row)
    book.save(tmp_path / "class.xlsx")
    assert [row.cells for row in read_parameter_table(tmp_path / "class.xlsx", NAMES, NUMERIC)] == [
        {"label": "7", "spacing_m": 0.3},
        {"label": "007", "spacing_m": 0.4},
    ]


CLASS = [
    ["label", "spacing_m", "emitters"],
    ["Ana", 0.3, 100],
    ["Bia", 0.4, 250],
    ["Max", 0.6, 300],
]


@pytest.mark.parametrize("form", ["xlsx", "xls", "ods"])
def test_only_an_empty_cell_takes_the_default(save, cells, form):
    rows = [
        CLASS[0],
        ["a", cells.error, 1],
        ["b", 1, cells.unsaved],
        [cells.error, 1],
        ["c", "", 2],
    ]
    error, unsaved, label, empty = read_parameter_table(save(rows, form), NAMES, NUMERIC)
    assert error.problems == ["spacing_m: '#DIV/0!' is an error"]
    assert "emitters: the formula has no saved result" in unsaved.problems[0]
    assert label.problems == ["label: '#DIV/0!' is an error"]
    assert empty == ParameterRow(5, {"label": "c", "emitters": 2}, [])


@pytest.mark.parametrize("form", ["csv", "xlsx", "xls", "ods"])
def test_only_a_ratio_may_be_a_percentage(save, cells, form):
    path = save([["slope", "emitters"], [cells.percent(0.015), cells.percent(2)]], form)
    names = ["slope", "emitters"]
    (row,) = read_parameter_table(path, names, names, fractions=["slope"])
    assert row.cells == {"slope": 0.015}
    assert "'200%' is a percentage" in row.problems[0]


def test_hidden_rows_are_named_and_merged_cells_are_shared(save):
    notes, rows = [], [*CLASS[:2], ["Bia", "", 250], CLASS[3]]
    path = save(rows, "xlsx", hidden_rows=[4], merged=[(2, 3, 2, 2)])
    rows = read_parameter_table(path, NAMES, NUMERIC, notes=notes)
    assert [row.cells["spacing_m"] for row in rows] == [0.3, 0.3]
    assert notes == ["Hidden or filtered, and so not read: row 4."]


@pytest.mark.parametrize(
    "total", [["Total", 1.3, 650], ["TOTAL:"], ["Class total", "", 650], ["Média", 0.4, 217]]
)
def test_a_total_is_no_student(save, total):
    notes = []
    rows = read_parameter_table(save([*CLASS, total]), NAMES, NUMERIC, notes=notes)
    assert [row.cells["label"] for row in rows] == ["Ana", "Bia", "Max"]
    assert "Row 5" in notes[0]


def test_a_title_is_named(save):
    notes = []
    assert len(read_parameter_table(save([["Turma B"], *CLASS]), NAMES, NUMERIC, notes=notes)) == 3
    assert notes == ["Not used, above the table: row 1 ('Turma B')."]


def test_a_sum_under_an_unknown_word_is_refused_until_it_is_moved(save):
    total = ["Gesamt", 1.3, 650]
    assert "move it" in read_parameter_table(save([*CLASS, total]), NAMES, NUMERIC)[-1].problems[0]
    moved = read_parameter_table(save([CLASS[0], total, *CLASS[1:]]), NAMES, NUMERIC)
    assert [row.problems for row in moved] == [[]] * 4


def test_a_header_may_bracket_its_unit_or_give_another(read):
    assert read("Spacing (m)\n0.3\n")[0].cells == {"spacing_m": 0.3}
    assert read("Spacing (cm)\n30\n", measured=NUMERIC)[0].cells == {"spacing_m": "30 cm"}


@pytest.mark.parametrize(
    "text",
    [
        "label;spacing_m\n;cm\nAna;32,5\n",
        "label;spacing_m\nunidade;(cm)\nAna;32,5\n",
        "label;spacing_m\nAna;32,5 cm\n",
        "label;spacing_m\n;m\nAna;32,5cm\n",
        "Alumno;spacing_m [cm]\nAna;32,5\n",
    ],
)
def test_a_unit_goes_with_its_number_or_is_refused(read, text):
    assert [r.cells for r in read(text, measured=NUMERIC)] == [
        {"label": "Ana", "spacing_m": "32.5 cm"}
    ]
    (undeclared,) = read(text)
    assert "spacing_m" not in undeclared.cells
    assert "'32.5 cm' cannot be converted" in undeclared.problems[0]


def test_names_and_notes_are_left_aside(read):
    notes = []
    text = (
        "Nº;Nome do aluno;e-mail;spacing_m;Obs.\n;;;m;\n1;Ana;a@b.c;0,3;faltou\n2;Bia;b@b.c;0,4;\n"
    )
    assert [(row.cells, row.problems) for row in read(text, notes=notes)] == [
        ({"label": "Ana", "spacing_m": 0.3}, []),
        ({"label": "Bia", "spacing_m": 0.4}, []),
    ]
    assert all(name in notes[0] for name in ("'Nº'", "'e-mail'", "'Obs.'"))


@pytest.mark.parametrize("column", ["fricton\nAna,3,blasius", "gap\nAna,3,0.3", "gap\nAna,3,30 cm"])
def test_a_mistyped_parameter_is_no_note(read, column):
    with pytest.raises(InputError, match="not a parameter"):
        read(f"Student,emitters,{column}\n")


def test_an_unknown_unit_is_not_dropped(read):
    (row,) = read("label,spacing_m\n,palmos\nAna,2\n", measured=NUMERIC)
    assert row.cells["spacing_m"] == "2 palmos"


def test_auto_is_left_for_the_parameter_to_judge(read):
    first, second = read("label,Spacing (cm)\n,auto\nBia,30\n", measured=NUMERIC)
    assert first == ParameterRow(2, {"spacing_m": "auto"}, [])
    assert second.cells["spacing_m"] == "30 cm"
    with pytest.raises(InputError, match="not a parameter"):
        read("label,emitters,gap\nAna,3,auto\n")


def test_a_percentage_for_a_notebooks_own_parameter_is_told_its_fraction(read):
    assert "Write 0.65 if" in read("emitters\n65%\n")[0].problems[0]
    assert "is no ratio" in read("emitters\n65%\n", measured=NUMERIC)[0].problems[0]
