"""A fit against physics, what it hands to a design, and what a slider costs."""

import os
import re

import numpy as np
import pandas as pd
import pytest
from fluids.friction import one_phase_dP

import dripkit
from dripkit.studies.bench import STUDY, sample
from dripkit.studies.design.inputs import DesignInputs

FLOWS = np.array([300.0, 500, 800, 1200])
LOSSES_KPA = np.array([one_phase_dP(q / 3600, 998, 1e-3, 0.016, 0, 10) / 1000 for q in FLOWS])
PIPE = {"length_m": 10, "diameter_mm": 16}
HEADS = np.array([5.0, 10, 15, 20])


@pytest.fixture
def solve(tmp_path):
    def solve(kind, columns, **more):
        pd.DataFrame(columns).to_csv(path := tmp_path / "bench.csv", index=False)
        return STUDY.solve({"kind": kind, "file": path, **more})

    return solve


@pytest.mark.parametrize("bench", [PIPE, {"length_m": 10}])
def test_a_sound_pipe_gets_no_warning(solve, bench):
    assert solve("friction", {"Q (L/h)": FLOWS, "hf (kPa)": LOSSES_KPA}, **bench).warnings() == []


@pytest.mark.parametrize(
    ("flow", "loss", "mend"),
    [
        ("m3/s", "kPa", "flow=L/h"),
        ("m3/h", "kPa", "flow=L/h"),
        ("gph", "kPa", "flow=L/h"),
        ("L/h", "m", "loss=kPa"),
        ("L/h", "bar", "loss=kPa"),
    ],
)
def test_a_wrong_unit_is_found_and_the_advice_mends_it(solve, flow, loss, mend):
    readings = {f"Q ({flow})": FLOWS, f"hf ({loss})": LOSSES_KPA}
    assert f"--unit {mend}" in " ".join(solve("friction", readings, **PIPE).warnings())
    mended = solve("friction", readings, units=mend, **PIPE).values()
    assert mended == solve("friction", {"Q (L/h)": FLOWS, "hf (kPa)": LOSSES_KPA}, **PIPE).values()


@pytest.mark.parametrize(
    ("kind", "readings", "bench", "warning"),
    [
        ("friction", {"Q (L/s)": FLOWS, "hf (kPa)": LOSSES_KPA}, PIPE, "No pipe carries.*unit"),
        (
            "friction",
            {"Q (m3/h)": FLOWS, "hf (kPa)": LOSSES_KPA},
            {"length_m": 10},
            "No pipe.*unit",
        ),
        ("emitter", {"P (bar)": 10 * HEADS, "q (L/h)": HEADS**0.5}, {}, "unit of the pressure"),
        ("emitter", {"H (m)": HEADS, "q (L/s)": HEADS**0.5}, {}, "unit of the flow"),
        ("local-loss", {"Q (L/h)": FLOWS, "hf e (m)": 3e-5 * FLOWS**2}, PIPE, "K = .*units"),
        ("local-loss", {"Q (L/h)": FLOWS, "hf e (m)": 9 / FLOWS}, PIPE, "far from the 2"),
        ("uniformity", {"q": [2.1, 1.9, 205, 2.0, 1.8]}, {}, "usual reading: row 4.*CUC of -"),
        ("uniformity", {"V (mL)": [100] * 4}, {}, "times are missing"),
        ("uniformity", {"V (mL)": [9, 8, 7, 9], "t (h)": [60] * 4}, {}, "unit of the time"),
    ],
)
def test_the_impossible_gets_a_warning_with_its_likely_cause(solve, kind, readings, bench, warning):
    assert re.search(warning, " ".join(solve(kind, readings, **bench).warnings()))


@pytest.mark.parametrize("x", [-1, 1.6])
def test_an_impossible_emitter_has_no_regime_and_no_design(solve, x):
    case = solve("emitter", {"H (m)": HEADS, "q (L/h)": 2 * (HEADS / 10) ** x})
    assert (case.values()["regime"], case.design(), case.files()) == ("none", {}, {})
    assert "No emitter has such a law" in case.warnings()[0]


@pytest.mark.parametrize("kind", ["emitter", "friction", "local-loss"])
def test_a_design_accepts_whatever_it_is_handed(solve, kind):
    draw, handed = np.random.default_rng(0), []
    for _ in range(25):
        y = 10 ** draw.uniform(-4, 4) * (HEADS / 10) ** draw.uniform(-0.3, 3.3)
        names = {"emitter": ["H (m)", "q (L/h)"], "friction": ["Q (L/min)", "J"]}
        columns = dict(zip(names.get(kind, ["Q (L/min)", "hf e (m)"]), [HEADS, y], strict=True))
        case = solve(kind, columns, diameter_mm=draw.choice([1, 16]))
        DesignInputs.parse(case.design())
        handed.append(bool(case.design()))
        assert handed[-1] or "handed to a design" in " ".join(case.warnings())
    assert set(handed) == {True, False}


def test_a_reading_that_straddles_the_low_quarter_counts_for_its_part(solve):
    values = solve("uniformity", {"q": [1.9, 1.0, 2.3, 1.6, 2.1, 2.2]}).values()
    assert values["low_quarter"] == pytest.approx(100 * (1.0 + 1.6 / 2) / 1.5 / 1.85)


def test_a_slider_does_not_open_the_file_again_but_an_edit_is_seen(tmp_path, monkeypatch):
    def coefficient():
        return dripkit.compute("bench", file=path).values["coefficient"]

    (path := tmp_path / "log.csv").write_text("Q (L/h),J\n1,1\n2,4\n3,9\n", encoding="ascii")
    os.utime(path, (1e9, 1e9))
    assert coefficient() == pytest.approx(1)
    with monkeypatch.context() as patch:
        patch.delattr(sample, "read_bytes")
        patch.delattr(sample, "read_readings")
        assert coefficient() == pytest.approx(1)
    path.write_text("Q (L/h),J\n2,1\n4,4\n6,9\n", encoding="ascii")
    assert coefficient() == pytest.approx(0.25)


PIPE_READINGS = "300,0.25,0.2\n600,0.9,0.68\n900,1.9,1.37\n"
LOSSES = "Flow (L/h),Loss with emitters (m),Loss without emitters (m)"


def local_loss(tmp_path, head, readings=PIPE_READINGS, **parameters):
    (path := tmp_path / "bench.csv").write_text(f"{head}\n{readings}", encoding="utf-8")
    return STUDY.solve({"kind": "local-loss", "file": path, "diameter_mm": 16} | parameters)


@pytest.mark.parametrize(
    ("head", "name", "right"),
    [
        (f"Inner diameter: 1.36 cm\n{LOSSES}", "diameter_mm", 13.6),
        (f"Número de goteros: 20\n{LOSSES}", "emitters", 20),
        (f"Tubo com 12.5 gotejadores\n{LOSSES}", "emitters", 12.5),
        (LOSSES.replace("with emitters", "with 20 emitters"), "emitters", 20),
    ],
)
def test_a_parameter_that_the_file_contradicts_is_doubted(tmp_path, head, name, right):
    def doubts(**parameters):
        return " ".join(local_loss(tmp_path, head, **{"emitters": 10} | parameters).warnings())

    assert f"{name} = " in doubts()
    assert "the file says" not in doubts(**{name: right})


@pytest.mark.parametrize(
    ("title", "is_doubted"),
    [("Water at 95 °F", True), ("Temperatura: 35 °C", True), ("Air temperature: 35 °C", False)],
)
def test_a_title_with_another_water_temperature_is_doubted(tmp_path, title, is_doubted):
    def doubts(**parameters):
        head, readings = f"{title}\nFlow (L/h),J", "300,0.02\n600,0.068\n900,0.137\n"
        case = local_loss(tmp_path, head, readings, kind="friction", **parameters)
        return " ".join(case.warnings())

    assert ("temperature_c = 20 is used" in doubts()) == is_doubted
    assert "the file says" not in doubts(temperature_c=35)


def test_two_taps_are_told_as_their_difference_and_their_numbers_are_no_lengths(tmp_path):
    head = "Flow (L/h),Piezometer 1 (m),Piezometer 2 (m)"
    readings = "300,2,1.8\n600,2,1.32\n900,2,0.63\n"
    case = local_loss(tmp_path, head, readings, kind="friction", length_m=10)
    assert "The first head loss that is used is 0.2 m." in case.notes()[1]
    assert not case.warnings()


def test_an_emitters_fit_says_that_it_ignores_a_fixed_exponent():
    assert (
        "always fitted" in dripkit.compute("bench", kind="emitter", fixed_exponent=0.5).warnings[-1]
    )
