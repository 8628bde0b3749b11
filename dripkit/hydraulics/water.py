"""Properties of water. Each source has its own viscosity law, so all three are here."""

from dripkit.hydraulics.units import Values


def viscosity(temperature_c: Values) -> Values:
    """Kinematic viscosity, m²/s: ν = 1.78e-6 / (1 + 0.0337 T + 0.000221 T²), T in °C.

    Andrade (2009), eq. 8. Within 0.7 % of IAPWS from 5 to 40 °C, and so the default.

    >>> round(viscosity(20) * 1e6, 3)
    1.01
    """
    return 1.78e-6 / (1 + 0.0337 * temperature_c + 0.000221 * temperature_c**2)


def viscosity_exponential(temperature_c: Values) -> Values:
    """Kinematic viscosity, m²/s: ν = 1.003e-6 × 0.98^(T − 20), T in °C.

    Reddy (2002), as eq. 2 of the start-connector study. Within 3 % of IAPWS from 15 to 40 °C.

    >>> round(viscosity_exponential(27) * 1e7, 3)
    8.707
    """
    return 1.003e-6 * 0.98 ** (temperature_c - 20)


def viscosity_power(temperature_c: Values) -> Values:
    """Kinematic viscosity, m²/s: ν = 6.177e-6 T^−0.603, T in °C.

    Rodríguez-Sinobas et al. (1999), as eq. 4 of Melo et al. (2019). Within 2 % of IAPWS from
    20 to 40 °C, but 18 % high at 10 °C and 54 % high at 5 °C.

    >>> round(viscosity_power(23) * 1e7, 2)
    9.33
    """
    return 6.177e-6 * temperature_c**-0.603


def density(temperature_c: Values) -> Values:
    """Density at one atmosphere, kg/m³: ρ = a₅ [1 − (T + a₁)² (T + a₂) / (a₃ (T + a₄))].

    Tanaka et al. (2001), as used by Melo et al. (2019). Valid from 0 to 40 °C.

    >>> round(density(20), 2)
    998.21
    """
    t = temperature_c
    return 999.974950 * (1 - (t - 3.983035) ** 2 * (t + 301.797) / (522528.9 * (t + 69.34881)))
