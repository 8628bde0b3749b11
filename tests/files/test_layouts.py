"""Laboratory sheets made from known readings. Where one is refused, its advice is followed."""

import re

import pytest
from click.testing import CliRunner

import dripkit
from dripkit import InputError
from dripkit.cli import main
from dripkit.studies.bench import STUDY

FLOWS = [2.25, 2.0, 1.8, 1.5, 2.4, 1.92, 2.0, 1.6]
CUC = 100 * (1 - sum(abs(q - sum(FLOWS) / 8) for q in FLOWS) / sum(FLOWS))
TOP, BOTTOM = (",".join(map(str, half)) for half in (FLOWS[:4], FLOWS[4:]))
PLANTS = ["fig", "lime", "pear", "plum", "kiwi", "date", "vine", "olive"]


def field(header, row, flows=FLOWS):
    """`t` and `clock` are the time to catch 120 mL."""
    lines = (
        row.format(
            n=n + 1,
            q=q,
            t=round(432 / q, 3),
            clock=f"{int(7.2 / q)}:{round(432 / q, 1) % 60:04.1f}",
            gross=20 + n % 3 + 50 * q,
            net=50 * q,
            tare=20 + n % 3,
            plant=PLANTS[n],
            x=[1.2, 3.3, 2.1, 4.4, 1.7, 2.9, 3.1, 0.9][n],
            lattice=f"{1.5 + 3 * (n // 4)},{1.5 + 3 * (n % 4)}",
        )
        for n, q in enumerate(flows)
    )
    return "\n".join([header, *lines]).lstrip() + "\n"


def pairs(header, row):
    return "\n".join([header, *(row.format(n + 1, *FLOWS[n::4]) for n in range(4))]) + "\n"


NUMBERED = field("Emitter,Flow (L/h)", "{n},{q}")
NAMED = field("Plant,Flow (L/h)", "{plant},{q}")
BARE = field("Flow (L/h)", "{q}")
# Each sheet, the options that its messages lead to, and what a warning must then name.
UNIFORMITY = {
    "footer": (NUMBERED + "Mittelwert,1.93\nSoll,2.0", "", "row 10.*row 11"),
    "footer with a number": (NUMBERED + "n = 8,1.93\nQ25,1.55", "", "row 10.*row 11"),
    "footer without a label": (NUMBERED + ",1.934", "", "row 10"),
    "line above the first": (NUMBERED.replace("\n", "\nDruck,100\n", 1), "", "row 2"),
    "a first emitter by name": (NUMBERED.replace("\n1,", "\nInlet,"), "", "'Inlet'.*row 2"),
    "mean under names": (NAMED + "Moyenne,1.93", "", "row 10"),
    "index under names": (NAMED + "DU (%),80.2", "", "row 10"),
    "bare total": (BARE + "15.47", "", "row 10"),
    "bare mean": (BARE + "\n1.93", "", "row 11"),
    "labels on the right": (field("Flow (L/h),Emitter", "{q},{n}") + "2,Soll", "", "row 10"),
    "subtotals": (
        field("Lateral,Emitter,Flow (L/h)", "1,{n},{q}", FLOWS[:4])
        + "1,Mittel,1.8875\n"
        + field("", "2,{n},{q}", FLOWS[4:])
        + "2,Mittel,1.98",
        "",
        "row 6.*row 11",
    ),
    "a last emitter by name": (
        NUMBERED.replace("\n4,", "\nEnd,").replace("\n8,", "\nEnd,"),
        "",
        "'End'",
    ),
    "units alone": (field("Nr,Menge (mL),Zeit (s)", "{n},120,{t}"), "", "Zeit .s.': time in s"),
    "clock": (field("Nr,Volume (mL),Time (mm:ss)", "{n},120,{clock}"), "", "^$"),
    "clock without a unit": (field("Volume (mL),Time", "120,{clock}"), "time=m:ss", "^$"),
    "unnamed clock": (field("Menge,Dauer", "120,{clock}"), "time=@B time=m:ss", "^$"),
    "unnamed time": (field("Volume (mL),Dauer", "120,{t}"), "time=@B", "^$"),
    "unnamed pair": (field("Menge,Dauer", "120,{t}"), "volume=@A time=@B", "^$"),
    "time in two columns": (
        field("V (mL),Minutes,Seconds", "120,{clock}").replace(":", ","),
        "",
        "plus",
    ),
    "min and s": (field("V (mL),min,s", "120,{clock}").replace(":", ","), "", "plus"),
    "seconds in the cells": (field("Volume (mL),Lapso", "120,{t} s"), "", "^$"),
    "start and end": (
        field("Volume (mL),Beginn,Ende", "120,1{n}:00:00,1{n}:0{clock}"),
        "time=@C-@B time=h:mm",
        "less",
    ),
    "start and end, equally apart": (
        field("Volume (mL),Start time,End time", "{q},1{n}:00,1{n}:03"),
        "",
        "equal times",
    ),
    "tare": (field("Leer (g),Peso (g)", "{tare},{gross}"), "volume=@B-@A", "less"),
    "tare, gross and net": (
        field("Tara (g),Peso bruto (g),Neto (g)", "{tare},{gross},{net}"),
        "volume=@B-@A",
        "less",
    ),
    "seconds at the start and the end": (
        field("V (mL),Start (s),End (s)", "120,1000,1{t:07.3f}"),
        "time=@C-@B",
        "less",
    ),
    "one header over four and their mean": (
        f"Lateral,Flow (L/h),,,,\nL1,{TOP},1.8875\nL2,{BOTTOM},1.98",
        "",
        "Not used.*column F",
    ),
    "details that line up": (
        "Tempo (min),3\nVolume do coletor (mL),500\n\n" + field("", "L{n},{q}"),
        "",
        "above the table: row 1, row 2",
    ),
    "details over a bare grid": (
        "Por,Ana\nPressão (kPa),100\n\n" + pairs("", "{1},{2}"),
        "",
        "row 2",
    ),
    "a word in the first row": (
        "Reihe,10 m,20 m\nL0,verstopft,\n" + pairs("", "L{},{},{}").lstrip(),
        "",
        "verstopft",
    ),
    "a remark after one reading": (NUMBERED.replace("\n2,", "\n\nNext day\n2,"), "", "row 4"),
    "a title that names the flow": (field("Flow test\n\nNr,Ist\n0,", "{n},{q}"), "", "row 4"),
    "a can read twice": (
        field("Volume inicial (mL),Volume final (mL)", "{tare},{gross}"),
        "volume=@B-@A",
        "less",
    ),
    "a line within the count": (NUMBERED.replace("\n5,", "\nWater,2.1\n5,"), "", "out: row 6"),
    "lines around the count": (
        NUMBERED.replace("\n", "\nRated,2\n", 1) + "Target,2.1",
        "",
        "out: row 2.*row 11",
    ),
    "the last by its place": (NUMBERED.replace("\n8,", "\nlast,"), "", "Taken as a reading"),
    "the middle is no mean": (
        NAMED.replace("fig", "Inicio").replace("lime", "Medio") + "Promedio,1.9",
        "",
        "1 reading was left out: row 10",
    ),
    "a detail over the labels": (field("Nominal flow,2 L/h\nEmitter,Ist", "{n},{q}"), "", "^$"),
    "details with a header": ("Volume (mL),Time (s)\n100,180\n\n" + NUMBERED, "", "row 2"),
    "numbered under a heading": (f",Caudal (l/h)\nRamal,1,2,3,4\n1,{TOP}\n2,{BOTTOM}", "", "Row 2"),
    "time of day": (field("Time,Volume (mL)", "10:1{n},{q}"), "", "Not used: 'Time'|equal times"),
    "nominal": (field("Measured (L/h),Nominal (L/h)", "{q},2"), "", "Not used: 'Nominal"),
    "nominal flow": (field("Nominal flow (L/h),Ist (L/h)", "2,{q}"), "flow=@B", "'Nominal"),
    "unnamed nominal": (field("Soll,Ist", "2,{q}"), "flow=@B", "Not used: 'Soll'"),
    "lattice": (field("x,y,catch", "{lattice},{q}"), "", "Not used: 'x'.*'y'"),
    "bare lattice": (field("", "{lattice},{q}"), "", "Not used: column A, column B"),
    "scattered places": (field("east,catch", "{x},{q}"), "flow=@B", "Not used: 'east'"),
    "depth": (field("Becher,Abstand (m),Höhe (mm)", "{n},{n}0,{q}"), "", "Not used.*'Abstand"),
    "compass": (f"Reihe,Nord,Ost,Süd,West\nR1,{TOP}\nR2,{BOTTOM}", "flow=@B:E", "^$"),
    "row means": (f"Reihe,T1,T2,T3,T4,Mittel\nR1,{TOP},1.89\nR2,{BOTTOM},1.98", "", "'Mittel'"),
    "named row means": (
        f"Lateral,Start,1/3,2/3,End,Mean flow (L/h)\nL1,{TOP},1.89\nL2,{BOTTOM},1.98",
        "",
        "Not used.*'Mean flow",
    ),
    "bare row means": (f"{TOP},1.8875\n{BOTTOM},1.98", "", "Not used: column E"),
    "places as headers": (f",0.5,1.5,2.5,3.5\n0.5,{TOP}\n1.5,{BOTTOM}", "", "taken as headers"),
    "one header over four": (f"Lateral,Flow (L/h),,,\nL1,{TOP}\nL2,{BOTTOM}", "", "^$"),
    "two blocks": (pairs("Can,V (mL),Can,V (mL)", "{0},{1},{0},{2}"), "volume=@B,@D", "'Can'"),
    "a footer under one block": (
        pairs("Nr,q (L/h),Nr,q (L/h)", "{0},{1},{0},{2}") + ",,Soll,2",
        "flow=@B,@D",
        "'Soll'",
    ),
    "volumes, each with its time": (
        pairs("Nr,V1 (L),t1 (h),V2 (L),t2 (min)".replace("(min)", "(h)"), "{},{},1,{},1"),
        "",
        "^$",
    ),
    "on its side": (f"Nr,1,2,3,4,5,6,7,8,Mittel\nq (L/h),{TOP},{BOTTOM},1.93", "", "column J"),
}


@pytest.mark.parametrize("layout", UNIFORMITY)
def test_uniformity(save, follow, layout):
    text, options, warning = UNIFORMITY[layout]
    result, taken = follow("uniformity", save(text))
    assert (result.values["cuc"], result.values["points"]) == (pytest.approx(CUC, abs=1e-3), 8)
    assert taken == options.split()
    if warning == "^$":
        assert result.warnings == []
    else:
        assert re.search(
            warning, " ".join(STUDY.solve(result.parameters).notes() + result.warnings)
        )


Q = "1,1.5,2,2.5"  # 0.5 √H at 4, 9, 16 and 25 m
EMITTER = {
    "a column per emitter": ("H (m),E1,E2\n4,1,1\n9,1.5,1.5\n16,2,2", "flow=L/h"),
    "repeats and their mean": ("H (m),q1 (L/h),q2 (L/h)\n4,1,1\n9,1.5,1.5\n16,2,2", ""),
    "a column per pressure": (f"Nr,4 mca,9 mca,16 mca,25 mca\n1,{Q}\n2,{Q}", "flow=L/h"),
    "named so": (f"q at 4 m (L/h),q at 9 m (L/h),q at 16 m (L/h),q at 25 m (L/h)\n{Q}", ""),
    "under a group": (f",Pressure (m),,,\nEmitter,4,9,16,25\n1,{Q}\n2,{Q}", "flow=L/h"),
    "after a corner": (f"Pressure (m),4,9,16,25\nEmitter 1,{Q}\nEmitter 2,{Q}", "flow=L/h"),
    "on its side": (f"Title\n\nPressure,m,4,9,16,25\nFlow,L/h,{Q}", ""),
    "times on their side": ("H (m),4,9,16\nV (mL),100,100,100\nt (min),6:00,4:00,3:00", ""),
    "two blocks": ("H (m),q (L/h),,H (m),q (L/h)\n4,1,,16,2\n9,1.5,,25,2.5", "flow=@B,@E"),
    "a nominal flow": ("H (m),Flow (L/h),V (L),t (h)\n4,2,1,1\n9,2,3,2\n16,2,2,1", ""),
}


@pytest.mark.parametrize("layout", EMITTER)
def test_emitter(save, follow, layout):
    text, options = EMITTER[layout]
    result, taken = follow("emitter", save(text))
    assert (result.values["coefficient"], result.values["exponent"]) == pytest.approx((0.5, 0.5))
    assert taken == options.split()


def pipe(header, row):
    """J = 1e-6 Q^1.75 over 10 m."""
    lines = (
        row.format(
            q=q,
            h=h,
            j=10 * h,
            t=18000 / q,
            meter=18000 / q + q,
            s=q / 36,
            inches=h / 0.0254,
            up=2 + h / 2,
            down=2 - h / 2,
        )
        for q, h in ((q, 1e-5 * q**1.75) for q in (200, 400, 600, 800))
    )
    return "\n".join([header, *lines]).lstrip() + "\n"


SCALES = ["Q (m3/s) E-5", "Q (10⁻⁵ m³/s)", "Q×10⁵ (m³/s)", "Q (m3/s)/100000", "Q [1E-05 m3/s]"]
FRICTION = {
    "volume and time": (pipe("Volume (L),Time (s),hf (m)", "5,{t},{h}"), ""),
    "weighed": (pipe("Masse (kg),Zeit (s),hf (m)", "4.991,{t},{h}"), ""),
    "timed twice": (pipe("V (L),t1 (s),t2 (s),hf (m)", "5,{t},{t},{h}"), "time=@B:C"),
    "piezometers": (pipe("Q (L/h),h2 (m),h1 (m)", "{q},{down},{up}"), ""),
    "gauges": (pipe("Q (L/h),P in (m),P out (m)", "{q},{up},{down}"), ""),
    "taps in any language": (pipe("Q (L/h),Montante (m),Jusante (m)", "{q},{up},{down}"), ""),
    "taps without a unit": (pipe("Q (L/h),P1,P2", "{q},{up},{down}"), "loss=m"),
    "their difference": (pipe("Q (L/h),h1 (m),h2 (m),h1 − h2 (m)", "{q},7,7,{h}"), ""),
    "inches": (pipe("Q (L/h),Head loss (in)", "{q},{inches}"), ""),
    "a hundred J": (pipe("Q (L/h),100 J", "{q},{j}"), "gradient=1e-2m/m"),
    "lengths": (pipe("Length (m),Q (L/h),hf (m)", "10,{q},{h}\n100,{q},{j}"), ""),
    "unnamed lengths": (pipe("Länge (m),Q (L/h),hf (m)", "10,{q},{h}\n100,{q},{j}"), "length=@A"),
    "one bore": (pipe("Diameter (mm),Q (L/h),hf (m)", "16,{q},{h}"), ""),
    "a meter read twice": (
        pipe("Vorher (L),Nachher (L),t (h),hf (m)", "{t},{meter},1,{h}"),
        "volume=@B-@A",
    ),
    "a scale in the units": (pipe("Q,hf\n10^-5 m3/s,m", "{s},{h}"), "flow=1e-5m3/s"),
    "a scale under the units": (pipe("Q,hf\nm3/s,m\nx10-5,", "{s},{h}"), "flow=1e-5m3/s"),
    **{header: (pipe(f"{header},hf (m)", "{s},{h}"), "flow=1e-5m3/s") for header in SCALES},
}


@pytest.mark.parametrize("layout", FRICTION)
def test_friction(save, follow, layout):
    text, options = FRICTION[layout]
    result, taken = follow("friction", save(text), length_m=10)
    assert (result.values["coefficient"], result.values["exponent"]) == pytest.approx((1e-6, 1.75))
    assert taken == options.split()


@pytest.mark.parametrize("columns", ["loss=@C-@D", "loss=Amont-Aval"])
def test_any_two_columns_may_be_the_taps(save, follow, columns):
    path = save(pipe("Q (L/h),Z (m),Amont (m),Aval (m)", "{q},1,{up},{down}"))
    with pytest.raises(InputError, match="loss=@LETTER-@LETTER"):
        follow("friction", path, length_m=10, columns="")
    result, _ = follow("friction", path, length_m=10, columns=columns)
    assert result.values["coefficient"] == pytest.approx(1e-6)


def test_a_pressure_and_a_loss_are_not_two_taps(save, follow):
    with pytest.raises(InputError, match="No column was found"):
        path = save(pipe("Q (L/h),Druck (kPa),Druckverlust (kPa)", "{q},{q},{h}"))
        follow("friction", path, length_m=10, columns="")


def test_a_local_loss_from_volumes_and_taps(save, follow):
    bench = {"length_m": 5, "diameter_mm": 16, "emitters": 10}
    plain, _ = follow("local-loss", save(pipe("Q (L/h),hf (m)", "{q},{h}")), **bench)
    raw, _ = follow(
        "local-loss", save(pipe("V (L),t (s),h1 (m),h2 (m)", "5,{t},{up},{down}")), **bench
    )
    assert raw.values["k"] == pytest.approx(plain.values["k"])


@pytest.mark.parametrize("header", ["Diameter (mm)", "Durchmesser (mm)", "Ø (in)", "DN", "Pipe"])
def test_two_pipes_are_not_fitted_as_one(save, follow, header):
    lines = pipe(f"{header},Q (L/h),hf (m)", "16,{q},{h}\n10,{q},{j}")
    with pytest.raises(InputError, match=f"{re.escape(header)}.*--group "):
        follow("friction", save(lines), length_m=10, group="")
    result, _ = follow("friction", save(lines, "xlsx", hidden_rows=[3, 5, 7, 9]), length_m=10)
    assert result.values["coefficient"] == pytest.approx(1e-6)
    result, taken = follow("friction", save(lines), length_m=10)
    assert (result.values["coefficient"], len(taken)) == (pytest.approx(1e-6), 1)


def test_a_second_test_under_the_first_stops_the_fit(save, follow):
    text = pipe("Q (L/h),hf (m)", "{q},{h}") + "\nThe other hose\n" + pipe("", "{q},{j}")
    with pytest.raises(InputError, match=r"2 groups.*--group block=1"):
        follow("friction", save(text), length_m=10, group="")


def test_two_bores_side_by_side_are_not_pooled(save, follow):
    path = save(pipe("Q (L/h),hf 16 mm (m),hf 10 mm (m)", "{q},{h},{j}"))
    assert follow("friction", path, length_m=10)[1] in (["loss=@B"], ["loss=@C"])


def test_gauges_at_two_levels_stop_the_fit(save):
    path = save(pipe("Q (L/h),P1 (m),P2 (m),z1 (m),z2 (m)", "{q},{up},{down},0,0.1"))
    with pytest.raises(InputError, match=r"'z1.*'z2.*two levels"):
        dripkit.compute("bench", kind="friction", file=path, length_m=10)


def test_a_subtitle_does_not_make_a_decimal_mark_of_the_separator(save, follow):
    path = save("Can,Volume (mL)\nLateral one\n1,110\n2,90\n3,105\n4,95")
    assert follow("uniformity", path)[0].values["cuc"] == pytest.approx(92.5)


def test_explain_accounts_for_a_title(save):
    path = save("Hydraulics laboratory\nOperator,Ana\n\n" + NUMBERED)
    told = CliRunner().invoke(main, ["fit", "uniformity", str(path), "--explain"]).output
    assert "Above the table: row 1 ('Hydraulics laboratory'), row 2 ('Operator')." in told


def test_a_blocked_lateral_is_pooled_with_the_others(save, follow):
    result, taken = follow("uniformity", save("L1,L2,L3\n2.1,0,1.9\n2.2,0,1.8"))
    assert (taken, result.values["points"]) == (["flow=@A:C"], 6)
