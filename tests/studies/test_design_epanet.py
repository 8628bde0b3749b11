"""Every emitter's head against EPANET 2.3, on a network built there and on the exported file."""

import warnings

import numpy as np
import pytest
from epanet import toolkit as en

from dripkit import studies

SMALL = {"laterals": 8, "emitters_per_lateral": 200, "manifold_diameter_mm": 30, "emitter_k": 0.9}


@pytest.fixture
def project():
    handle = en.createproject()
    yield handle
    en.deleteproject(handle)


def pressures(project, names):
    en.openH(project)
    en.initH(project, 0)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of negative pressures
        en.runH(project)
    assert en.getstatistic(project, en.ITERATIONS) < en.getoption(project, en.TRIALS)
    nodes = [en.getnodeindex(project, name) for name in names]
    return np.array([en.getnodevalue(project, node, en.PRESSURE) for node in nodes])


def export(project, folder, **parameters):
    case = studies.load("design").solve(SMALL | parameters)
    text = case.files()["network.inp"]()
    (folder / "network.inp").write_text(text, encoding="ascii")
    en.open(project, str(folder / "network.inp"), str(folder / "report.txt"), "")
    table = case.tables()["emitters"]()
    names = [f"{'AB'[row.side - 1]}{row.lateral}_{row.emitter}" for row in table.itertuples()]
    return text, table, names


@pytest.mark.parametrize(
    ("lateral_slope", "manifold_slope"), [(0, 0), (0.02, 0.05), (-0.04, -0.05), (0.2, -0.02)]
)
def test_a_network_built_in_epanet_agrees(project, tmp_path, lateral_slope, manifold_slope):
    en.init(project, str(tmp_path / "report.txt"), "", en.LPS, en.DW)
    en.setoption(project, en.EMITEXPON, 0.55)
    en.setoption(project, en.EMITBACKFLOW, 0)
    en.setoption(project, en.SP_VISCOS, 1.78 / (1 + 0.0337 * 12 + 0.000221 * 144) / 1.0219)
    en.setoption(project, en.ACCURACY, 1e-6)
    pipes, names = [], []
    for m in range(1, 9):
        bore = 30 if m < 5 else 24
        pipes.append((f"m{m - 1}", f"m{m}", 2 * m * manifold_slope, (2, bore, 0.02, 0)))
        feeder, distance = f"m{m}", 0
        for n in range(1, 201):
            length, bore = (0.4 if n < 51 else 0.3), (16 if n < 121 else 12)
            distance += length
            names.append(f"e{m}.{n}")
            elevation = 2 * m * manifold_slope + distance * lateral_slope
            pipes.append((feeder, names[-1], elevation, (length, bore, 0.02, 0.4)))
            feeder = names[-1]
    for _, node, elevation, _ in pipes:
        index = en.addnode(project, node, en.JUNCTION)
        en.setnodevalue(project, index, en.ELEVATION, elevation)
        en.setnodevalue(project, index, en.EMITTER, 0.9 / 3600 * node.startswith("e"))
    en.setnodevalue(project, en.addnode(project, "m0", en.RESERVOIR), en.ELEVATION, 11)
    for start, end, _, data in pipes:
        en.setpipedata(project, en.addlink(project, end, en.PIPE, start, end), *data)

    same = SMALL | {
        "friction": "epanet",
        "inlet_head_m": 11,
        "emitter_x": 0.55,
        "emitter_loss_k": 0.4,
        "temperature_c": 12,
        "roughness_mm": 0.02,
        "lateral_spacing_m": 2,
        "spacing_m": 0.4,
        "spacing_changes_m": "0.3 from 51",
        "lateral_diameter_mm": 16,
        "lateral_diameter_changes_mm": "12 from 121",
        "manifold_diameter_changes_mm": "24 from 5",
        "lateral_slope": lateral_slope,
        "manifold_slope": manifold_slope,
    }
    ours = studies.load("design").solve(same).tables()["emitters"]().head_m
    assert np.abs(ours - pressures(project, names)).max() < 0.005


@pytest.mark.parametrize(
    ("parameters", "note"),
    [
        ({}, None),
        ({"laterals": 1, "emitters_per_lateral": 1}, None),
        ({"laterals": 1, "emitters_per_lateral": 600, "emitter_k": 0.2}, None),
        ({"sides": 2, "lateral_slope": 0.02, "manifold_slope": -0.03, "roughness_mm": 0}, None),
        ({"emitter_loss": "cardoso", "lateral_diameter_changes_mm": "13 from 90"}, None),
        ({"compensation_head_m": 7, "lateral_slope": 0.02}, None),
        ({"emitter_x": 0.03, "emitter_k": 2}, None),
        ({"emitter_x": 0, "emitter_k": 2}, "full flow at 0.1 m"),
        ({"lateral_slope": 0.25}, "are dry"),
        ({"friction": "blasius"}, "no 'blasius' friction"),
        ({"product": "rain_tape", "lateral_slope": -0.01}, "tape is rigid"),
        ({"product": "katif", "connector": 2, "sides": 2}, "minor-loss coefficients"),
    ],
)
def test_the_export_agrees_and_says_what_it_approximates(project, tmp_path, parameters, note):
    text, table, names = export(project, tmp_path, **parameters)
    assert np.abs(table.head_m - pressures(project, names)).max() < 0.005
    assert note in text.replace("\n;  ", "") if note else "Approximated" not in text


def test_the_export_holds_the_true_geometry(project, tmp_path):
    export(
        project, tmp_path, sides=2, lateral_spacing_m=1.5, lateral_slope=0.01, emitter_loss_k=0.3
    )
    node, link = en.getnodeindex(project, "B4_10"), en.getlinkindex(project, "PB4_10")
    assert en.getcoord(project, node) == pytest.approx([-3, 6])
    assert en.getnodevalue(project, node, en.ELEVATION) == pytest.approx(-0.03)
    sizes = [
        en.getlinkvalue(project, link, what) for what in (en.LENGTH, en.DIAMETER, en.MINORLOSS)
    ]
    assert sizes == pytest.approx([0.3, 16.232, 0.3])
