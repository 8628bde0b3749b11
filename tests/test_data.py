"""The data folder's form, and the cross-check behind each OCR repair."""

import csv
import re

import numpy as np
import pytest

from dripkit.hydraulics import connectors, friction, pipe
from dripkit.resources import DATA, published_table

FILES = sorted(path for text in DATA.glob("*/text.csv") for path in text.parent.glob("*.csv"))
CURVE_TABLES = (13, 14, 15, 18, 19, 20)


def label(path):
    return f"{path.parent.name}/{path.name}"


@pytest.mark.parametrize("path", FILES, ids=label)
def test_a_file_is_tidy_and_listed_in_its_readme(path):
    text = path.read_bytes().decode("utf-8")
    header, *rows = csv.reader(text.splitlines())
    assert "\r" not in text
    assert all(re.fullmatch(r"[a-z][a-z0-9_]*", name) for name in header)
    assert len(set(header)) == len(header)
    assert rows
    for row in rows:
        cells = dict(zip(header, row, strict=True))
        assert not any(re.search(r"\d,\d", v) for k, v in cells.items() if "raw" not in k)
    assert path.name.replace("_summary", "") in listed_files(path.parent)


def listed_files(folder):
    readme = (folder / "README.md").read_text(encoding="utf-8")
    runs = re.findall(r"`table_(\d\d)\.csv` to `table_(\d\d)\.csv`", readme)
    spanned = {f"table_{n:02}.csv" for a, b in runs for n in range(int(a), int(b) + 1)}
    return spanned | set(re.findall(r"`(\w+\.csv)`", readme))


def table(number):
    return published_table("initial_connectors", number)


def loss(number, key, flow):
    curves = table(number)
    keys = [name for name in ("connector", "lateral_dn", "manifold_dn") if name in curves]
    (curve,) = curves[(curves[keys] == key).all(axis=1)].itertuples()
    return curve.coefficient * flow**curve.exponent


def bore(number, dn):
    return table(number).set_index(table(number).columns[0]).diameter_mm[dn] / 1000


# The laterals' taps stood 1 m from each end of 17 m (DN 10) or 21 m of pipe.
@pytest.mark.parametrize(
    ("curves", "bores", "dn", "length"),
    [(13, 2, 35, 16), (18, 5, 10, 15), (18, 5, 13, 19), (18, 5, 26, 19)],
)
def test_a_repaired_pipe_curve_follows_blasius(curves, bores, dn, length):
    diameter = bore(bores, dn)
    flow = np.array([1, 2, 3]) * pipe.area(diameter)
    blasius = length * friction.blasius_gradient(flow, diameter, connectors.TESTED_VISCOSITY)
    assert loss(curves, [dn], flow) == pytest.approx(blasius, rel=0.1)


DIRECT_REPAIRS = [(1, 50), (3, 50), (5, 75)]
LATERAL_REPAIRS = [
    *[(3, 26, 35), (3, 26, 75), (5, 20, 50), (1, 10, 75), (1, 13, 35), (2, 13, 50)],
    *[(2, 13, 75), (2, 16, 50), (2, 16, 75), (3, 20, 75), (4, 16, 50)],
]


@pytest.mark.parametrize(("connector", "dn"), DIRECT_REPAIRS)
def test_a_repaired_direct_curve_is_total_less_pipe(connector, dn):
    flow = np.array([1.5, 2, 3]) * pipe.area(bore(2, dn))
    difference = (loss(14, [connector, dn], flow) - loss(13, [dn], flow)) / 15
    assert loss(15, [connector, dn], flow) == pytest.approx(difference, rel=0.01)


@pytest.mark.parametrize("key", LATERAL_REPAIRS, ids=str)
def test_a_repaired_lateral_curve_is_total_less_pipe(key):
    flow = 1.5 * pipe.area(bore(5, key[1]))
    difference = loss(19, list(key), flow) - loss(18, [key[1]], flow)
    assert loss(20, list(key), flow) == pytest.approx(difference, rel=0.015)


def test_no_curve_differs_from_its_raw_digits_without_a_cross_check():
    changed = set()
    for number in CURVE_TABLES:
        path = DATA / "initial_connectors" / f"table_{number}.csv"
        for row in csv.DictReader(path.read_text(encoding="utf-8").splitlines()):
            digits = re.sub(r"\D", "", row["coefficient"] + row["exponent"])
            if digits and digits != re.sub(r"\D", "", row["raw_equation"]):
                changed.add(tuple(int(v) for k, v in row.items() if k.endswith(("dn", "nector"))))
    assert changed <= {(35,), (10,), (13,), (26,), *DIRECT_REPAIRS, *LATERAL_REPAIRS}
    assert (2, 16, 75) in changed
