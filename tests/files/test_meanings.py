"""Headings and titles are read whole, and ordinary habits work in all three languages."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import dripkit
from dripkit import InputError
from dripkit.cli import main
from dripkit.studies.bench import STUDY

HEADS, FLOWS = np.array([4.0, 9, 16, 25]), np.array([1, 1.5, 2, 2.5])  # q = 0.5 √H
Q = np.array([200.0, 400, 600, 800])
LOSS = 1e-5 * Q**1.75  # J = 1e-6 Q^1.75 over 10 m
HG = LOSS / 12.6  # m of mercury in a U-tube under water
GRID = np.array([[61, 64, 66, 140], [59, 63, 98, 75], [60, 62, 65, 69]])
LAWS = {"emitter": (0.5, 0.5), "friction": (1e-6, 1.75)}


def sheet(header, *columns):
    return "\n".join([header, *(",".join(map(str, row)) for row in zip(*columns, strict=True)), ""])


def once(values, size=2):
    return [cell for value in values for cell in (value, *[""] * (size - 1))]


def with_unit(values, unit):
    return [f"{value} {unit}" for value in values]


def cuc(flows):
    return 100 * (1 - np.abs(flows - np.mean(flows)).mean() / np.mean(flows))


def fit(kind, path, *options):
    return CliRunner().invoke(main, ["fit", kind, str(path), *options], catch_exceptions=False)


# Each sheet, and the options that its questions first offer.
FRICTION = {
    "mercury": (sheet("Q (L/h),Mercury U-tube difference (cm)", Q, 100 * HG), ""),
    "mercúrio": (sheet("Q (L/h),Deflexão (mm de mercúrio)", Q, 1000 * HG), ""),
    "above two taps": (
        sheet(",Manómetro de mercurio,\nQ (L/h),h1 (m),h2 (m)", Q, 1 + HG, [1] * 4),
        "",
    ),
    "in a title": (sheet("Test with mercury\n\nQ (L/h),hf (m)", Q, HG), "loss=mHg"),
    "in a note": (sheet("Q (L/h),Leitura (m)", Q, HG) + "Líquido: mercúrio", "loss=mHg"),
    "already in water": (sheet("Mercury gauge\n\nQ (L/h),hf (mca)", Q, LOSS), ""),
    "theory first": (sheet("Q (L/h),hf teórica (m),Leitura (m)", Q, 2 * LOSS, LOSS), "loss=@C"),
    "both": (sheet("Q (L/h),Calculated loss (m),Measured loss (m)", Q, 2 * LOSS, LOSS), ""),
    "a velocity": (sheet("Q (L/h),V = Q/A (m/s),hf/L,hf (m)", Q, Q / 500, [1] * 4, LOSS), ""),
    "only hf/L": (sheet("Q (L/h),hf/L", Q, LOSS / 10), ""),
    "per 50 m": (sheet("Q (L/h),Pérdida por 50 m (m)", Q, 5 * LOSS), ""),
    "a bucket": (sheet("Tempo para encher um litro (s),hf (m)", 3600 / Q, LOSS), ""),
    "a bucket above": (sheet("Volume (L),20\n\nTime (s),hf (m)", 72000 / Q, LOSS), ""),
    "units in cells": (sheet("Flow,Loss", with_unit(Q / 60, "L/min"), with_unit(LOSS, "m")), ""),
    "typed once": (sheet("Q (L/h),hf (m)", once(Q), np.repeat(LOSS, 2)), ""),
    "two pipes": (sheet("Tubo,Q (L/h),hf (m)", "AAAABBBB", [*Q, *5 * Q], [*LOSS] * 2), "tubo=a"),
}
EMITTER = {
    "of ten": (sheet("H (m),Flow of ten emitters (L/h)", HEADS, 10 * FLOWS), "flow=0.1L/h"),
    "de 4": (sheet("Caudal de 4 goteros\n\nH (m),Caudal (L/h)", HEADS, 4 * FLOWS), "flow=0.25L/h"),
    "any number": (sheet("H (m),Q 10 got. (L/h)", HEADS, 10 * FLOWS), "flow=0.1L/h"),
    "a count beside": (
        sheet("H (m),Nº de goteros,Caudal total (L/h)", HEADS, [5] * 4, 5 * FLOWS),
        "flow=0.2L/h",
    ),
    "idle numbers": (sheet("Pressure at 20 °C (m),Flow in test 12 (L h-1)", HEADS, FLOWS), ""),
    "their mean": (sheet("H (m),Vazão média de 10 gotejadores (L/h)", HEADS, FLOWS), ""),
    "in 3 min": (sheet("H (m),Volumen en 3 min (mL)", HEADS, 50 * FLOWS), ""),
    "per 3 min": (sheet("H (m),Flow (mL/3 min)", HEADS, 50 * FLOWS), ""),
    "a catalogue": (
        sheet("H (m),Catalogue flow (L/h),V (L),t (h)", HEADS, 2 * FLOWS, FLOWS, [1] * 4),
        "volume=@C",
    ),
    "worked out": (
        sheet("H (m),Vazão calculada (L/h),V (L),t (h)", HEADS, FLOWS, FLOWS, [1] * 4),
        "",
    ),
    "mixed units": ("Presión,Caudal\n4 m,1 L/h\n900 cm,25 mL/min\n16 mca,2 l/h\n", ""),
    "spaces too": ("H, q\n4 m, 1 L/h\n9 m, 1.5 L/h\n16 m, 2 L/h\n", ""),
    "a stray unit": ("H (m),q (L/h)\n4,1\n9,25 mL/min\n16,2\n", ""),
    "typed once": (sheet("Pressão (m),q (L/h)", once(HEADS), np.repeat(FLOWS, 2)), ""),
    "min.sec": ("H (m),V (mL),Time (min.sec)\n4,100,6.00\n16,100,3.00\n25,100,2.24\n", ""),
    "by pressure": (
        "Time for 100 mL (s)\nEmitter,4 mca,9 mca,16 mca\n1,360,240,180\n2,360,240,180",
        "",
    ),
    "models": (
        sheet("Marca,H (m),q (L/h)", once(["Río Sur", "B"], 4), [*HEADS] * 2, [*FLOWS, *[2] * 4]),
        "marca=río_sur",
    ),
    "any labels": (
        sheet(
            "Zustand,H (m),q (L/h)", once(["neu", "alt"], 4), [*HEADS] * 2, [*FLOWS, *0.8 * FLOWS]
        ),
        "zustand=neu",
    ),
    "one law": (
        sheet("Way,H (m),q (L/h)", once(["up", "down"], 4), [*HEADS] * 2, [*FLOWS] * 2),
        "",
    ),
    "subtitles": (
        sheet("H (m),q (L/h)\nNew", HEADS, FLOWS) + sheet("Used", HEADS, 0.8 * FLOWS),
        "block=new",
    ),
}


@pytest.mark.parametrize(
    ("kind", "text", "options"),
    [pytest.param("friction", *case, id=name) for name, case in FRICTION.items()]
    + [pytest.param("emitter", *case, id=name) for name, case in EMITTER.items()],
)
def test_a_law_is_right_at_once_or_after_a_question(save, follow, kind, text, options):
    result, taken = follow(kind, save(text), length_m=10)
    assert (result.values["coefficient"], result.values["exponent"]) == pytest.approx(LAWS[kind])
    assert (taken, result.warnings) == (options.split(), [])


def grid(title, cells=GRID):
    return sheet(f"{title}\nLateral,A,B,C,D", "123", *cells.T)


CLOCKS = np.array([[f"{t // 60}:{t % 60:02}" for t in row] for row in GRID])
UNIFORMITY = {
    "fill times": (grid("Time to fill 100 mL (s)"), 1 / GRID),
    "segundos": (grid("Segundos para llenar 50 ml"), 1 / GRID),
    "under a heading": (grid(",Tempo para 100 mL (s),,,"), 1 / GRID),
    "in the corner": (sheet("Time for 1 L (s),E1,E2,E3,E4", "123", *GRID.T), 1 / GRID),
    "clocks": (grid("Tempo para encher 100 mL (min:s)", CLOCKS), 1 / GRID),
    "pressures below": (grid("Flow (L/h)") + grid("Pressure (kPa)", GRID + 50), GRID),
    "pressures above": (grid("Presión (kPa)", GRID + 50) + grid("Volumen (mL)"), GRID),
    "entupido": (grid("Teste").replace("140", "Entupido"), GRID * (GRID < 140)),
    "in a note": (
        "Nr,V (mL),t (s),Obs\n1,50,60,\n2,,,gotero tapado\n3,48,60,\n4,53,60,",
        [50, 0, 48, 53],
    ),
    "no time": ("Nr,Time for 1 L (min)\n1,25\n2,no flow\n3,20\n4,50", [4, 0, 5, 2]),
    "a cup's size": (
        "Cup volume 500 mL\nNr,Catch,t (s)\n1,40,60\n2,52,60\n3,47,60\n4,30,30",
        [40, 52, 47, 60],
    ),
    "one volume": ("Nr,V (mL),t (s)\n1,100,25\n2,,10\n3,,20\n4,,50", [4, 10, 5, 2]),
}


@pytest.mark.parametrize("layout", UNIFORMITY)
def test_uniformity(save, layout):
    text, flows = UNIFORMITY[layout]
    values = dripkit.compute("bench", kind="uniformity", file=save(text)).values
    assert (values["cuc"], values["points"]) == (pytest.approx(cuc(flows)), np.size(flows))


@pytest.mark.parametrize(
    ("kind", "text", "message"),
    [
        ("uniformity", grid("Tempo (s)"), "Times need their volumes"),
        ("uniformity", grid("Pressure (kPa)"), "stand under 'Pressure"),
        ("uniformity", grid("Volume (mL)") + grid("Time (s)"), "second table"),
        ("friction", sheet("Q (L/h),CCl4 manometer (m)", Q, LOSS), "another liquid"),
        ("friction", sheet("Q (L/h),Loss by Blasius (m)", Q, LOSS), "calculated"),
        ("emitter", sheet("H (m),Flow per 10 m (L/h)", HEADS, FLOWS), "number 10"),
        ("emitter", sheet("H (m),Model A (L/h),Model B (L/h)", HEADS, FLOWS, FLOWS), "2 columns"),
        ("friction", sheet("Q (L/h),Reading (m) S=13.6", Q, HG), "number 13.6"),
        ("friction", sheet("Fluido manométrico: d 13.6\nQ (L/h),Leitura (m)", Q, HG), "a liquid"),
        ("emitter", "H (m),V (mL),t (m:ss)\n4,9,6.75\n9,9,4\n16,9,3", "cannot be m:ss"),
    ],
    ids=range(10),
)
def test_what_cannot_be_honoured_stops_the_fit(save, kind, text, message):
    with pytest.raises(InputError, match=message):
        dripkit.compute("bench", kind=kind, file=save(text), length_m=10)


@pytest.mark.parametrize("word", ["partly clogged", "não entupido", "lost"])
def test_only_a_clogged_emitter_counts_as_zero(save, word):
    result = dripkit.compute(
        "bench", kind="uniformity", file=save(grid("Test").replace("140", word))
    )
    assert result.values["points"] == 11
    assert "write 0" in result.warnings[1]


def test_one_missing_pressure_is_not_filled_in(save):
    path = save(sheet("H (m),q (L/h)", [4, "", 16, 25], FLOWS))
    assert dripkit.compute("bench", kind="emitter", file=path).values["left_out"] == 1


def test_two_gauges_that_take_turns_leave_nothing_out(save):
    path = save(
        sheet("Q (L/h),hf (mm),hf (m)", Q, [*1000 * LOSS[:2], "-", ""], ["-", "", *LOSS[2:]])
    )
    values = dripkit.compute("bench", file=path, length_m=10, columns="loss=@B,@C").values
    assert (values["coefficient"], values["left_out"]) == (pytest.approx(1e-6), 0)


def test_all_questions_come_at_once_and_their_options_can_be_pasted(save):
    header = "Mercury manometer\nPipe length (m),10\n\nD (mm),Q,Theoretical loss (m),Reading (m)"
    path = save(sheet(header, once([13, 16], 4), [*Q] * 2, [*2 * LOSS] * 2, [*HG, *HG / 3]))
    questions = fit("friction", path).stderr.splitlines()[1:]
    offered = [re.search(r"(--\w+ \S+=\S*\w|-p \w+ \d+)", line)[0] for line in questions]
    assert len(offered) == 5
    done = fit("friction", path, *" ".join(offered).split())
    assert json.loads(done.stdout)["coefficient"] == pytest.approx(1e-6)


def test_a_fit_opens_with_what_was_understood_and_routine_is_no_warning(save):
    text = sheet("Run,Q (L/min),Difference (mm)", "1234", [3, 6, 9, 12], [20, 67, 137, 226])
    assert fit("friction", save(text), "-p", "length_m", "2").stderr.splitlines() == [
        "Column B, 'Q (L/min)': flow in L/min, so 3 is 180 L/h.",
        "Column C, 'Difference (mm)': head loss in mm of water, so 20 is 0.02 m.",
        "Not used: 'Run' (column A).",
    ]


def test_a_length_that_the_file_contradicts_is_a_doubt(save):
    path = save(sheet("Q (L/h),Perda em 10 m (m)", Q, LOSS))
    assert dripkit.compute("bench", file=path, length_m=10).warnings == []
    assert (
        "the file says 'Perda em 10 m"
        in dripkit.compute("bench", file=path, length_m=6).warnings[0]
    )


def test_groups_can_be_pooled_and_a_wrong_label_is_refused(save):
    path = save(EMITTER["models"][0])
    pooled = dripkit.compute("bench", kind="emitter", file=path, group="Marca=all")
    assert pooled.values["points"] == 8
    with pytest.raises(InputError, match="try río_sur, b"):
        dripkit.compute("bench", kind="emitter", file=path, group="Marca=C")


FRAME = pd.DataFrame({"Pressure (m)": [4.0, 9, 16, 5.0625], "Flow (L/h)": [1, 1.5, 2, 1.125]})


@pytest.mark.parametrize(
    "frame",
    [
        FRAME,
        FRAME.groupby("Pressure (m)")["Flow (L/h)"].mean(),
        FRAME.convert_dtypes().reindex([3, 9, 0, 1, 2]).assign(note='a;b,"c" 100%'),
        pd.DataFrame({"H (m)": HEADS, "V (mL)": 100, "t": pd.to_timedelta(360 / FLOWS, "s")}),
    ],
    ids=range(4),
)
def test_a_dataframe_stands_for_a_file(frame):
    result = dripkit.compute("bench", kind="emitter", file=frame)
    assert (result.values["coefficient"], result.values["points"]) == (pytest.approx(0.5), 4)
    assert STUDY.solve(json.loads(json.dumps(result.parameters))).values() == result.values


def test_a_sweep_takes_one_dataframe_or_several():
    assert len(dripkit.sweep("bench", kind="emitter", file=FRAME, seed=[1, 2])) == 2
    both = dripkit.sweep("bench", kind="emitter", file=[FRAME, FRAME * [1, 2]])
    assert both.coefficient.tolist() == pytest.approx([0.5, 1])


def test_a_column_with_no_heading_can_choose_a_group(save, follow):
    text = sheet(",H (m),q (L/h)", once(["new", "old"], 4), [*HEADS] * 2, [*FLOWS, *FLOWS / 2])
    result, taken = follow("emitter", save(text))
    assert (result.values["coefficient"], taken) == (pytest.approx(0.5), ["column_A=new"])
