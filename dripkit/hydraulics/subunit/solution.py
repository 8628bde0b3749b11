"""Solve a subunit, and read the result."""

from dataclasses import dataclass

import numpy as np

from dripkit.errors import InputError
from dripkit.hydraulics.subunit.barrier import barrier
from dripkit.hydraulics.subunit.line import Line, shifted
from dripkit.hydraulics.subunit.newton import newton
from dripkit.hydraulics.subunit.response import first_guess
from dripkit.hydraulics.subunit.tree import TOLERANCE, Subunit
from dripkit.hydraulics.units import Array


class NotConvergedError(InputError):
    """No heads were found that balance, so there are no numbers to give."""


@dataclass(frozen=True)
class Losses:
    """Head lost along one pipe, m."""

    friction: float
    outlets: float
    inlet: float


@dataclass(frozen=True)
class Solution:
    """Pressure heads in m and flows in m³/s. The field's are shaped (sides, laterals, emitters)."""

    subunit: Subunit
    heads: Array
    flows: Array
    pipe_flows: Array  # in the segment that ends at each emitter
    takeoff_heads: Array
    manifold_flows: Array
    residual: float  # the largest error in the energy balance from the inlet to an emitter

    @property
    def upstream_heads(self) -> Array:
        """At the start of the segment that ends at each emitter."""
        return shifted(self.takeoff_heads[:, None], self.heads)

    def worst_path(self) -> tuple[Losses, Losses]:
        """The losses in manifold and lateral on the way to the emitter that loses most."""
        subunit = self.subunit
        ends_at_rest = subunit.static_takeoff_heads() - subunit.lateral.rises.sum(axis=-1)
        lost = ends_at_rest - self.heads[..., -1]
        side, lateral = np.unravel_index(lost.argmax(), lost.shape)
        heads = shifted(self.takeoff_heads[lateral], self.heads[side, lateral])
        return (
            _losses(subunit.manifold, self.manifold_flows, self.takeoff_heads, int(lateral) + 1),
            _losses(subunit.lateral, self.pipe_flows[side, lateral], heads, heads.size),
        )


def _losses(line: Line, flows: Array, heads: Array, segments: int) -> Losses:
    at_outlets = line.outlet_loss(flows, line.diameters, heads) if line.outlet_loss else 0 * flows
    at_inlet = line.inlet_loss(flows[:1], line.inlet_diameter, heads[:1]) if line.inlet_loss else 0
    return Losses(
        float(line.friction(flows, heads)[:segments].sum()),
        float(at_outlets[:segments].sum()),
        float(np.sum(at_inlet)),
    )


def solve(subunit: Subunit) -> Solution:
    """Heads and flows that obey the emitter law, and the balances of mass and of energy."""
    # A wild step may overflow. Its residual is then not small, and that is all that counts.
    with np.errstate(all="ignore"):
        balance = newton(subunit, first_guess(subunit)) or barrier(subunit)
    if balance is None:
        raise NotConvergedError(
            f"The solve did not converge: no heads balance to within {TOLERANCE:g} m, so there are "
            "no results. Check for a pipe that is far too narrow for its flow."
        )
    return Solution(
        subunit,
        balance.assumed_heads,
        balance.outflows,
        balance.laterals.flows,
        balance.manifold.heads,
        balance.manifold.flows,
        balance.residual,
    )
