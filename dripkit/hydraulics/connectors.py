"""Losses at the start connector that joins a lateral to its manifold. SI units only.

From the ESALQ/USP dissertation "Perda de carga em conectores iniciais da irrigação localizada".
Every test ran at 27 °C, so the exponents of ν were never measured: keep the default viscosity.
"""

from dripkit.hydraulics import units, water
from dripkit.hydraulics.units import Values

TESTED_VISCOSITY = water.viscosity_exponential(27.0)


def direct_passage(
    velocity: Values,
    diameter: Values,
    protrusion_area: Values,
    viscosity: Values = TESTED_VISCOSITY,
) -> Values:
    """Loss, m, of the water that runs on along the manifold past a connector. Eq. 29:

        h/D = 10^−5.55098 (Ap/D²)^1.10881 (g D³/ν)^−1.0357 (D V/ν)^1.89682

    For V from 0.133 to 3 m/s, D from 35.7 to 72.1 mm and Ap from 103 to 355 mm².
    g D³/ν is not dimensionless, but it is what was fitted: ν² there would be wrong.

    >>> round(direct_passage(2, 0.047564, 157.166e-6), 4)
    0.016
    """
    return (
        diameter
        * 10**-5.55098
        * (protrusion_area / diameter**2) ** 1.10881
        * (units.GRAVITY * diameter**3 / viscosity) ** -1.0357
        * (diameter * velocity / viscosity) ** 1.89682
    )


def lateral_passage(
    inlet_velocity: Values,
    lateral_velocity: Values,
    outlet_diameter: Values,
    length: Values,
    viscosity: Values = TESTED_VISCOSITY,
) -> Values:
    """Loss, m, of the water that turns through a connector into the lateral. Eq. 31:

        h Ve/ν = 10^−3.99028 (Ds Ve/ν)^0.10576 (Lc Ve/ν)^1.05693 (Vt/Ve)^0.3855 (ν g/Ve³)^−0.66293

    For Ve (at the connector's inlet) from 0.267 to 14.378 m/s, Vt (in the lateral) from 0.1317
    to 3 m/s, Ds from 7.765 to 16.741 mm and Lc from 49.546 to 66.44 mm.

    >>> round(lateral_passage(5.815, 1, 0.016741, 0.06644), 2)
    1.88
    """
    per_metre = inlet_velocity / viscosity
    return (
        10**-3.99028
        * (outlet_diameter * per_metre) ** 0.10576
        * (length * per_metre) ** 1.05693
        * (lateral_velocity / inlet_velocity) ** 0.3855
        * (viscosity * units.GRAVITY / inlet_velocity**3) ** -0.66293
        / per_metre
    )


def direct_passage_rounded(
    velocity: Values,
    diameter: Values,
    protrusion_area: Values,
    viscosity: Values = TESTED_VISCOSITY,
) -> Values:
    """Eq. 30, the printed short form of eq. 29: h = 2.67e-7 V^1.90 D^−2.43 Ap^1.11 ν^−0.86.

    >>> round(direct_passage_rounded(2, 0.047564, 157.166e-6), 4)
    0.0159
    """
    return 2.67e-7 * velocity**1.90 * diameter**-2.43 * protrusion_area**1.11 * viscosity**-0.86


def lateral_passage_rounded(
    inlet_velocity: Values,
    lateral_velocity: Values,
    outlet_diameter: Values,
    length: Values,
    viscosity: Values = TESTED_VISCOSITY,
) -> Values:
    """Eq. 32, the printed short form of eq. 31: h = 2.25e-5 Ds^0.11 Lc^1.06 Ve^1.77 Vt^0.39 ν^−0.83

    >>> round(lateral_passage_rounded(5.815, 1, 0.016741, 0.06644), 2)
    1.96
    """
    shape = outlet_diameter**0.11 * length**1.06
    return 2.25e-5 * shape * inlet_velocity**1.77 * lateral_velocity**0.39 * viscosity**-0.83
