import numpy as np
import pytest
from iapws import IAPWS95

from dripkit.hydraulics import water


def reference(temperature_c):
    return IAPWS95(T=273.15 + temperature_c, P=0.101325)


@pytest.mark.parametrize(
    ("law", "low", "high", "stated"),
    [
        (water.viscosity, 5, 40, 0.007),
        (water.viscosity_exponential, 15, 40, 0.03),
        (water.viscosity_power, 20, 40, 0.02),
    ],
)
def test_viscosity_is_as_near_iapws_as_its_docstring_says(law, low, high, stated):
    temperatures = np.arange(low, high + 1.0, 5)
    assert law(temperatures) == pytest.approx([reference(t).nu for t in temperatures], rel=stated)


@pytest.mark.parametrize(("temperature", "excess"), [(10, 0.18), (5, 0.54)])
def test_the_power_law_fails_in_cold_water(temperature, excess):
    ratio = water.viscosity_power(temperature) / reference(temperature).nu
    assert ratio - 1 == pytest.approx(excess, abs=0.005)


def test_density_matches_iapws():
    temperatures = np.array([1.0, 4, 20, 40])
    expected = [reference(t).rho for t in temperatures]
    assert water.density(temperatures) == pytest.approx(expected, abs=0.003)
