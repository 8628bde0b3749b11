import fluids
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dripkit.hydraulics import friction, pipe

REYNOLDS = np.geomspace(4000, 1e5, 7)


def test_laminar_and_blasius_match_fluids():
    assert friction.laminar(1500) == pytest.approx(fluids.friction_laminar(1500))
    assert friction.blasius(REYNOLDS) == pytest.approx([fluids.Blasius(re) for re in REYNOLDS])
    assert friction.blasius(1e4, 0.3408) == pytest.approx(0.03408)


@given(st.floats(-1, 8), st.floats(0, 0.05))
def test_colebrook_matches_fluids(log_reynolds, roughness):
    reynolds = 10**log_reynolds
    expected = fluids.Colebrook(reynolds, roughness)
    assert friction.colebrook(reynolds, roughness) == pytest.approx(expected, rel=1e-9)


def test_swamee_joins_the_laminar_law_to_swamee_jain():
    assert friction.swamee(500, 1e-3) == pytest.approx(fluids.friction_laminar(500))
    turbulent = REYNOLDS[2:]
    expected = [fluids.Swamee_Jain_1976(re, 1e-3) for re in turbulent]
    assert friction.swamee(turbulent, 1e-3) == pytest.approx(expected, rel=1e-3)


def test_darcy_weisbach_and_reynolds_match_fluids():
    speed = 2e-4 / (np.pi * 0.008**2)
    expected = fluids.head_from_K(fluids.K_from_f(0.03, 1, 0.016), speed, g=9.81)
    assert friction.darcy_weisbach(0.03, 2e-4, 0.016) == pytest.approx(expected)
    assert pipe.reynolds(2e-4, 0.016, 1e-6) == pytest.approx(fluids.Reynolds(speed, 0.016, nu=1e-6))


def test_hazen_williams_gives_andrades_table_11():
    flows = np.array([699.05, 398.01, 121.35]) / 3.6e6
    expected = [0.07075, 0.02493, 0.00276]
    assert friction.hazen_williams(flows, 0.0162) == pytest.approx(expected, abs=1e-5)


@given(st.integers(2, 500), st.floats(1, 2), st.floats(0.1, 1))
def test_outlet_factors_match_the_sum_over_the_outlets(outlets, exponent, first):
    shares = (np.arange(1, outlets + 1) / outlets) ** exponent
    assert friction.christiansen(outlets, exponent) == pytest.approx(shares.mean(), rel=5e-3)
    shortened = (shares[:-1].sum() + first) / (outlets - 1 + first)
    assert friction.scaloppi(outlets, first, exponent) == pytest.approx(shortened, rel=1e-2)
