"""Friction that holds all along a lateral, from turbulent at its inlet to still at its end."""

from collections.abc import Callable

import numpy as np

from dripkit.hydraulics import friction, pipe, units
from dripkit.hydraulics.subunit.line import LEAST_SHAPING_HEAD, Gradient
from dripkit.hydraulics.units import Array, Values

Factor = Callable[[Values, Values], Values]
"""Darcy's f from the Reynolds number and the relative roughness."""

LAMINAR_END, TURBULENT_START = 2000.0, 4000.0
EPANET_GRAVITY = 32.2 * 0.3048  # m/s²; 0.05 % above ours, which is 5 mm in 10 m of loss


def swamee_jain(reynolds: Values, relative_roughness: Values) -> Values:
    """f = 0.25 / log₁₀(ε/3.7D + 5.74/Re^0.9)², for Re > 4000. As in EPANET's manual.

    >>> print(round(swamee_jain(10_000, 1e-4), 5))
    0.03115
    """
    return 0.25 / np.log10(relative_roughness / 3.7 + 5.74 * reynolds**-0.9) ** 2


def bridged(turbulent: Factor) -> Factor:
    """64/Re up to Re = 2000, `turbulent` from 4000, and the cubic that meets both smoothly.

    A factor that jumped would leave some subunits with no solution at all.

    >>> bridged(swamee_jain)(np.array([1000.0, 3000.0, 10_000.0]), 1e-4).round(4)
    array([0.064 , 0.0331, 0.0311])
    """
    width = TURBULENT_START - LAMINAR_END
    start = friction.laminar(LAMINAR_END)
    start_slope = -start * width / LAMINAR_END

    def factor(reynolds: Array, relative_roughness: Values) -> Values:
        end = turbulent(TURBULENT_START, relative_roughness)
        end_slope = (turbulent(TURBULENT_START + 0.01, relative_roughness) - end) * width / 0.01
        cubic = start_slope + end_slope - 2 * (end - start)
        square = end - start - start_slope - cubic
        f = turbulent(np.maximum(reynolds, TURBULENT_START), relative_roughness)
        t = (reynolds - LAMINAR_END) * (1 / width)
        np.copyto(f, ((cubic * t + square) * t + start_slope) * t + start, where=t < 1)
        np.copyto(f, friction.laminar(reynolds), where=t < 0)
        return f

    return factor


_bridged_swamee_jain = bridged(swamee_jain)


def epanet(reynolds: Array, relative_roughness: Values) -> Values:
    """EPANET's factor, scaled so that our g gives the loss that its own g does."""
    return _bridged_swamee_jain(reynolds, relative_roughness) * (units.GRAVITY / EPANET_GRAVITY)


def darcy(factor: Factor, viscosity: float, roughness: float) -> Gradient:
    """The Darcy-Weisbach gradient with a given factor. Viscosity in m²/s, roughness in m."""

    def gradient(flow: Array, diameter: Array, head: Array) -> Values:
        # Worked out for a unit of flow and then scaled, which passes over a long array less often.
        f = factor(flow * pipe.reynolds(1.0, diameter, viscosity), roughness / diameter)
        return f * flow**2 * friction.darcy_weisbach(1.0, 1.0, diameter)

    return gradient


def hazen_williams(coefficient: float) -> Gradient:
    """J = 10.667 (Q / C)^1.852 / D^4.871: the SI form of most textbooks, and of EPANET."""
    return lambda flow, diameter, head: (
        flow**1.852 * (10.667 / coefficient**1.852 / diameter**4.871)
    )


def fitted(coefficient: float, exponent: float, head_exponent: float) -> Gradient:
    """A bench's J = coefficient Q^exponent H^-head_exponent, Q in m³/s. It ignores the diameter."""

    def gradient(flow: Array, diameter: Array, head: Array) -> Values:
        relief = np.maximum(head, LEAST_SHAPING_HEAD) ** -head_exponent if head_exponent else 1.0
        return friction.power_law(flow, coefficient * relief, exponent)

    return gradient
