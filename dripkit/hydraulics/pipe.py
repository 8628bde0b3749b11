"""The mean flow in a full circular pipe. Flows in m³/s, lengths in m."""

import math

from dripkit.hydraulics import units
from dripkit.hydraulics.units import Values


def area(diameter: Values) -> Values:
    """Cross-section, m²: A = π D² / 4.

    >>> round(area(0.0174) * 1e6, 1)
    237.8
    """
    return math.pi / 4 * diameter**2


def velocity(flow: Values, diameter: Values) -> Values:
    """Mean velocity, m/s: V = Q / A.

    >>> round(velocity(3.641e-4, 0.0174), 2)
    1.53
    """
    return flow / area(diameter)


def velocity_head(velocity: Values) -> Values:
    """Kinetic energy per unit weight, m: V² / 2g.

    >>> round(velocity_head(2.0), 4)
    0.2039
    """
    return velocity**2 / (2 * units.GRAVITY)


def reynolds(flow: Values, diameter: Values, viscosity: Values) -> Values:
    """Reynolds number: Re = V D / ν, with ν in m²/s. Laminar below 2000, turbulent above 4000.

    >>> round(reynolds(1e-4, 0.016, 1e-6))
    7958
    """
    return velocity(flow, diameter) * diameter / viscosity


def swollen_diameter(head: Values, diameter_at_1_m: Values, exponent: Values) -> Values:
    """Bore of a thin-walled tape, m, which grows with the pressure head H in m: D = c H^d.

    Melo et al. (2019), eq. 7. Rain-Tape has c = 15.7726 mm and d = 0.0352, from 4 to 9 m.

    >>> round(swollen_diameter(9, 15.7726e-3, 0.0352) * 1000, 2)
    17.04
    """
    return diameter_at_1_m * head**exponent
