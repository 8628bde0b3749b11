"""Words that change what a column means, wherever in the file they stand."""

import pytest

from dripkit import InputError, compute

ROWS = "50,1.4\n100,2\n200,2.8\n"


def fit(tmp_path, text, kind="emitter", **parameters):
    (tmp_path / "a.csv").write_text(text, encoding="utf-8")
    return compute("bench", kind=kind, file=tmp_path / "a.csv", **parameters)


@pytest.mark.parametrize(
    "note",
    ["Note: each flow is the sum of 4 drippers", "Obs: cada leitura é a soma de 4 gotejadores"],
)
def test_a_sum_of_emitters_is_asked_about_under_the_table_too(tmp_path, note):
    with pytest.raises(InputError, match=r"--unit flow=0\.25L/h"):
        fit(tmp_path, f"Pressure (kPa),Flow (L/h)\n{ROWS}\n{note}\n")


@pytest.mark.parametrize(
    ("top", "doubted"),
    [
        ("Absolute pressure (kPa),Flow (L/h)", True),
        ("Pressão absoluta (kPa),Vazão (L/h)", True),
        ("Pressure (kPa),Weight of cup + water (g)", True),
        ("Gauge 0.5 m above the emitters\nPressure (kPa),Flow (L/h)", True),
        ("Manómetro a 40 cm por encima de los goteros\nPresión (kPa),Caudal (L/h)", True),
        ("Pressure (kPa),Water in the cup (mL)", False),
        ("Gauge pressure (kPa),Flow (L/h)", False),
    ],
)
def test_a_constant_in_every_reading_is_doubted(tmp_path, top, doubted):
    warnings = fit(tmp_path, f"{top}\n{ROWS}", collection_time_min=0.1).warnings
    assert any("includes a constant" in warning for warning in warnings) == doubted


def test_a_column_of_one_diameter_is_compared_with_the_parameter(tmp_path):
    rows = "".join(f"{q},{9e-7 * q**1.75:.4g},13.6\n" for q in (300, 500, 700))
    result = fit(
        tmp_path, f"Q (L/h),J (m/m),Inner diameter (mm)\n{rows}", "friction", diameter_mm=16
    )
    assert any("13.6" in warning for warning in result.warnings)
