"""Like laterals differ only in the head at their take-off, so they share one response curve.

A few laterals are solved across the range of take-off heads. A polynomial through their inflows
stands for every lateral while the manifold is solved, and polynomials through their heads then
fill the field with one matrix product. The result is a guess: the solver checks every emitter.
"""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import polynomial

from dripkit.hydraulics.subunit.line import Balance, Line
from dripkit.hydraulics.subunit.tree import Subunit
from dripkit.hydraulics.units import Array

SAMPLES = 6
MOST_STEPS = 8
LAST_STEP = 2e-3  # m; Newton's method squares the error, so a step this short leaves next to none

# Chebyshev's nodes on [-1, 1] keep a polynomial from swinging between them.
_NODES = np.cos(np.pi * (np.arange(SAMPLES) + 0.5) / SAMPLES)
_FIT = np.linalg.inv(np.vander(_NODES, increasing=True))  # values at the nodes → coefficients
_FIT_SLOPE = polynomial.polyder(_FIT)

Outlets = Callable[[Array], tuple[Array, Array]]
"""From heads to the outlets' flows and dq/dH."""


def first_guess(subunit: Subunit) -> Array:
    """Every emitter's head: from the response curve, or at rest where that is of no use."""
    if subunit.manifold.lengths.size <= SAMPLES:
        return subunit.static_heads()
    emitter = subunit.emitter
    low, high = _takeoff_range(subunit)
    middle, half_width = (high + low) / 2, (high - low) / 2 + 1e-3

    def emitters(heads: Array) -> tuple[Array, Array]:
        flows = emitter.flow(heads)
        return flows, emitter.conductance(heads, flows)

    profiles = _settle(subunit.lateral, middle + half_width * _NODES[:, None], emitters)
    if profiles is None:
        return subunit.static_heads()
    inflows = emitter.flow(profiles).sum(axis=(0, 2))
    curve, slope = _FIT @ inflows, _FIT_SLOPE @ inflows / half_width

    def powers(heads: Array) -> Array:
        return np.vander(np.clip((heads - middle) / half_width, -1, 1), SAMPLES, increasing=True)

    def laterals(heads: Array) -> tuple[Array, Array]:
        terms = powers(heads)
        return np.maximum(terms @ curve, 0), np.maximum(terms[:, :-1] @ slope, 0)

    takeoff_heads = _settle(subunit.manifold, subunit.inlet_head, laterals)
    if takeoff_heads is None:
        return subunit.static_heads()
    return powers(takeoff_heads) @ _FIT @ profiles


def _takeoff_range(subunit: Subunit) -> tuple[float, float]:
    """No head is above that at rest, or below that with every emitter flowing as if at rest."""
    at_rest = subunit.static_takeoff_heads()
    highest = at_rest.max()
    most = subunit.emitter.flow(highest - np.cumsum(subunit.lateral.rises, axis=-1)).sum()
    loaded = Balance(subunit.manifold, subunit.inlet_head, np.full_like(at_rest, most), at_rest)
    # A manifold that loses most of its head carries far less than `most`.
    lowest = max(loaded.heads.min(), min(at_rest.min(), highest / 4))
    return float(lowest), float(highest)


def _settle(line: Line, inlet_head: Array | float, outlets: Outlets) -> Array | None:
    """Newton's method on pipes with a known inlet head."""
    heads = inlet_head - np.cumsum(line.rises, axis=-1)
    for _ in range(MOST_STEPS):
        flows, conductance = outlets(heads)
        balance = Balance(line, inlet_head, flows, heads)
        change, _gain = balance.step(conductance, conductance * (balance.heads - heads))
        before, heads = heads, balance.heads + change
        if np.abs(heads - before).max() < LAST_STEP:
            return heads
    return None
