import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dripkit.hydraulics import classes, uniformity
from dripkit.resources import published_table

FIELD = (uniformity.cuc, uniformity.low_quarter, uniformity.absolute)


def test_field_coefficients_give_table_34():
    flows = published_table("two_spacings", 32).flow_l_h_m
    assert [f(flows) for f in FIELD] == pytest.approx([94.05, 92.33, 90.14], abs=0.005)


def test_design_coefficients_give_table_23():
    ratio = uniformity.min_over_mean_flow(6.42, 7.32, 0.503)
    per_metre = 1 / np.array([0.3, 0.4, 0.5])
    cue = uniformity.emission_uniformity(ratio, 0.0353, per_metre)
    assert cue == pytest.approx([91.31, 90.96, 90.65], abs=0.01)
    assert uniformity.nakayama(0.0353, per_metre) == pytest.approx([98.46, 98.22, 98.01], abs=0.01)
    barragan = uniformity.barragan(ratio, 0.0353, per_metre)
    assert barragan == pytest.approx([93.16, 93.01, 92.87], abs=0.01)


def test_eq_36_uses_the_u_of_table_4():
    plants = np.array([0.5, 1, 2, 3, 4, 6, 8])
    u = 1 - uniformity.keller_karmeli_1974(1, 0, plants) / 100
    assert u == pytest.approx([1, 1, 0.71, 0.58, 0.50, 0.41, 0.35], abs=0.005)


def test_design_coefficients_predict_the_field_ones_of_normal_scatter():
    flows = np.random.default_rng(0).normal(2, 0.1, 200_000)
    assert uniformity.cuc(flows) == pytest.approx(uniformity.nakayama(0.05), abs=0.03)
    expected = uniformity.emission_uniformity(1, 0.05)
    assert uniformity.low_quarter(flows) == pytest.approx(expected, abs=0.03)


@given(st.lists(st.floats(0.1, 10), min_size=2, max_size=30), st.floats(0.01, 100))
def test_measures_ignore_the_unit_the_order_and_repetition(flows, scale):
    other = scale * np.tile(flows[::-1], 8)
    for measure in (*FIELD, uniformity.variation):
        assert measure(other) == pytest.approx(measure(flows), abs=1e-9)


@pytest.mark.parametrize(
    ("cv", "solomon", "asae"),
    [
        (0.03, "excellent", "excellent"),
        (0.05, "average", "average"),
        (0.09, "marginal", "marginal"),
        (0.12, "poor", "poor"),
        (0.16, "very poor", "unacceptable"),
    ],
)
def test_classes_follow_tables_3_and_5(cv, solomon, asae):
    assert (classes.manufacturing_solomon(cv), classes.manufacturing_asae(cv)) == (solomon, asae)


def test_recommended_uniformity_follows_table_6():
    assert classes.recommended_uniformity(-0.03) == (70, 85)
