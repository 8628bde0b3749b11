"""The emitter law, and what it makes of a change in pressure."""

from dripkit.hydraulics.units import Values


def discharge(head: Values, k: Values, x: Values) -> Values:
    """Flow of an emitter at a head H ≥ 0 in m: q = k H^x, in the unit of k (its flow at 1 m).

    x is 1 in a laminar emitter, 0.5 in a turbulent one and 0 in one that compensates fully.
    It holds over the heads of its fit. Keller and Karmeli (1974), as eq. 1 of Andrade (2009).

    >>> round(discharge(10, 0.46297, 0.503), 3)
    1.474
    """
    return k * head**x


def head_variation(flow_variation: Values, x: Values) -> Values:
    """The variation of head that gives a variation of flow, as fractions: ΔH = 1 − (1 − Δq)^(1/x).

    For x > 0. Wu and Yue (1993), as eq. 24 of Andrade (2009).

    >>> round(head_variation(0.10, 0.503), 3)
    0.189
    """
    return 1 - (1 - flow_variation) ** (1 / x)


def flow_variation(head_variation: Values, x: Values) -> Values:
    """The reverse of `head_variation`: Δq = 1 − (1 − ΔH)^x. Andrade (2009), eq. 28.

    >>> round(flow_variation(0.30, 0.5), 4)
    0.1633
    """
    return 1 - (1 - head_variation) ** x
