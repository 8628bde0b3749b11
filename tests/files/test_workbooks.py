"""A cell means what its user sees, in each kind of workbook."""

import io
import zipfile

import openpyxl
import pytest

import dripkit
from dripkit import InputError
from dripkit.files.stage2_cells.numbers import UNSAVED
from dripkit.files.stage2_cells.workbooks import read_workbook
from dripkit.studies.bench import STUDY

HEADER = ["Pressure (m)", "Flow (L/h)"]
LAW = [[4, 1], [9, 1.5], [16, 2], [25, 2.5]]  # q = 0.5 √H
each_form = pytest.mark.parametrize("form", ["xlsx", "xls", "ods"])


def fit(path, kind="emitter", **parameters):
    return dripkit.compute("bench", kind=kind, file=path, **parameters)


def assert_law(result, points=4):
    values = result.values
    assert (values["coefficient"], values["exponent"]) == pytest.approx((0.5, 0.5))
    assert values["points"] == points


@pytest.mark.parametrize("form", ["csv", "xlsx", "xls", "ods"])
@pytest.mark.parametrize("header", ["J (%)", "J", "J (m/m)", "Gradient (m/100 m)"])
def test_a_percentage_is_a_hundredth_under_any_header(save, cells, form, header):
    rows = [[q, cells.percent(q**2 / 8e5)] for q in (100, 300, 400)]
    values = fit(save([["Q (L/h)", header], *rows], form), "friction").values
    assert values["coefficient"] == pytest.approx(1 / 8e5)


@pytest.mark.parametrize("form", ["csv", "xlsx", "xls", "ods"])
@pytest.mark.parametrize("style", ["duration", "typed"])
def test_minutes_and_seconds(save, cells, form, style):
    rows = [[head, 100, getattr(cells, style)(round(360 / flow))] for head, flow in LAW]
    assert_law(fit(save([["Pressure (m)", "Volume (mL)", "Time (min)"], *rows], form)))


@each_form
def test_errors_and_formulas_without_results_are_named(save, cells, form):
    result = fit(save([HEADER, *LAW, [36, cells.error], [cells.unsaved, 9]], form))
    assert_law(result)
    error, unsaved = result.tables["left_out"].why
    assert "'#DIV/0!' under 'Flow (L/h)' is an error" in error
    assert "no saved result" in unsaved


@each_form
def test_times_that_were_never_calculated_stop_the_fit(save, cells, form):
    rows = [["Volume (mL)", "Time (s)"], *([v, cells.unsaved] for v in (50, 51, 53, 56))]
    with pytest.raises(InputError, match=r"'Time.*no saved result"):
        fit(save(rows, form), "uniformity")


@each_form
def test_hidden_rows_are_named_and_not_fitted(save, form):
    result = fit(save([HEADER, [1, 7], *LAW, [2, 9]], form, hidden_rows=[2, 7]))
    assert_law(result)
    assert result.tables["left_out"].row.tolist() == [2, 7]


@each_form
def test_a_hidden_column_gives_way_to_one_in_sight(save, form):
    rows = [[*HEADER, "Flow (L/h)"], *([head, 2 * flow, flow] for head, flow in LAW)]
    result = fit(save(rows, form, hidden_columns=[2]))
    assert_law(result)
    assert "Not used: 'Flow (L/h)' (column B, hidden)." in STUDY.solve(result.parameters).notes()


@each_form
def test_a_hidden_sheet_is_read_only_by_name(save, form):
    path = save([["Gauge", "Cup"], *LAW], form, {"Old": [HEADER, *LAW]}, hidden_sheets=["Old"])
    with pytest.raises(InputError, match=r"'Gauge'.*Hidden sheets.*'Old'"):
        fit(path)
    assert_law(fit(path, sheet="Old"))


@each_form
def test_a_merged_pressure_goes_with_each_of_its_flows(save, form):
    rows = [["Test of 3 May", ""], HEADER, *(r for h, q in LAW for r in ([h, q], ["", q]))]
    merged = [(1, 1, 1, 2), *((r, r + 1, 1, 1) for r in (3, 5, 7, 9))]
    assert_law(fit(save(rows, form, merged=merged)), points=8)


@each_form
def test_a_merged_reading_counts_once(save, form):
    rows = [HEADER, LAW[0], ["", ""], *LAW[1:]]
    assert_law(fit(save(rows, form, merged=[(2, 3, 1, 1), (2, 3, 2, 2)])))


@each_form
def test_merged_headers(save, form):
    rows = [[*HEADER, ""], ["", "first", "last"], *([h, q, q] for h, q in LAW)]
    assert_law(fit(save(rows, form, merged=[(1, 2, 1, 1), (1, 1, 2, 3)])), points=8)


@each_form
def test_no_cell_of_an_unused_column_stops_a_fit(save, cells, form):
    odd = [cells.duration(10**17), cells.error, cells.unsaved, cells.percent(-1e300)]
    rows = [[*HEADER, "Stamp"], *([*row, cell] for row, cell in zip(LAW, odd, strict=True))]
    assert_law(fit(save(rows, form)))


@pytest.mark.parametrize("prefix", ["", "x:"])
def test_the_ways_that_programs_write_a_formula(prefix):
    formulas = {
        "<c><f>A9</f><v>2</v></c>": 2,
        '<c><f t="shared" si="0"/><v>0.5</v></c>': 0.5,
        '<c t="str"><f>A9</f><v></v></c>': "",
        '<c t="e"><f>A9</f><v>#REF!</v></c>': "#REF!",
        "<c><f>A9</f></c>": UNSAVED,
        "<c><f>A9</f><v>0</v></c>": UNSAVED,  # openpyxl's workbook asks to be recalculated
        '<c s="0"/><c><f>A9</f><v/></c>': "",
    }
    sheet = f"<worksheet><sheetData><row>{''.join(formulas)}</row></sheetData></worksheet>"
    openpyxl.Workbook().save(empty := io.BytesIO())
    with zipfile.ZipFile(empty) as old, zipfile.ZipFile(new := io.BytesIO(), "w") as archive:
        for name in old.namelist():
            prefixed = sheet.replace("<", f"<{prefix}").replace(f"<{prefix}/", f"</{prefix}")
            space = f'xmlns{":x" * bool(prefix)}="{openpyxl.xml.constants.SHEET_MAIN_NS}"'
            prefixed = prefixed.replace("worksheet>", f"worksheet {space}>", 1)
            archive.writestr(name, prefixed if name.endswith("sheet1.xml") else old.read(name))
    assert read_workbook(new.getvalue())[0].rows == [[*formulas.values(), UNSAVED]]


def test_a_chart_on_its_own_sheet_hides_no_format(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Q (L/h)", "J (%)"])
    for q in (100, 300, 400):
        book.active.append([q, q**2 / 8e5])
        book.active.cell(book.active.max_row, 2).number_format = "0.0%"
    book.create_chartsheet("Chart", 0).add_chart(openpyxl.chart.ScatterChart())
    book.save(path := tmp_path / "chart.xlsx")
    assert fit(path, "friction").values["coefficient"] == pytest.approx(1 / 8e5)


@pytest.mark.parametrize("form", ["xlsx", "xls"])
@pytest.mark.parametrize("mark", ["[$-F400]", "[$-x-systime]"])
def test_excels_time_format_is_a_duration(save, cells, form, mark):
    rows = [[head, 100, cells.duration(round(360 / flow))] for head, flow in LAW]
    for row in rows:
        row[2].number_format = mark + "h:mm:ss AM/PM"
    assert_law(fit(save([["Pressure (m)", "Volume (mL)", "Time (h:mm:ss)"], *rows], form)))


def test_a_strict_workbook_is_told_how_to_be_saved(save, tmp_path):
    strict = {
        b"schemas.openxmlformats.org/spreadsheetml/2006": b"purl.oclc.org/ooxml/spreadsheetml",
        b"schemas.openxmlformats.org/officeDocument/2006": b"purl.oclc.org/ooxml/officeDocument",
    }
    path = tmp_path / "strict.xlsx"
    with zipfile.ZipFile(save([HEADER, *LAW], "xlsx")) as old, zipfile.ZipFile(path, "w") as new:
        for name in old.namelist():
            part = old.read(name)
            for ordinary, other in strict.items():
                part = part.replace(ordinary, other)
            new.writestr(name, part)
    with pytest.raises(InputError, match=r"Strict Open XML.*Save it as an ordinary"):
        fit(path)
