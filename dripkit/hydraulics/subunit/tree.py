"""A manifold with its laterals, and one Newton step over all of it.

Arrays over the field have the shape (sides, laterals, emitters).
"""

from dataclasses import dataclass

import numpy as np

from dripkit.hydraulics.subunit.emitter import Emitter
from dripkit.hydraulics.subunit.line import Balance, Line
from dripkit.hydraulics.units import Array

TOLERANCE = 1e-5  # m; the most by which a solution's heads may miss the energy balance


@dataclass(frozen=True)
class Subunit:
    """Like laterals on a rigid manifold. The lateral's rises are shaped (sides, 1, emitters)."""

    manifold: Line
    lateral: Line
    emitter: Emitter
    inlet_head: float

    def static_takeoff_heads(self) -> Array:
        """The head at each take-off with the water at rest."""
        return self.inlet_head - np.cumsum(self.manifold.rises)

    def static_heads(self) -> Array:
        """The head at each emitter with the water at rest, which no flow can exceed."""
        return self.static_takeoff_heads()[:, None] - np.cumsum(self.lateral.rises, axis=-1)


class TreeBalance:
    """The pipe flows and heads of a whole subunit, given each emitter's flow and head.

    Mass is conserved by construction. `residual` is the largest gap, in m, between the heads
    that were assumed and those that the energy balance then leaves.
    """

    def __init__(self, subunit: Subunit, outflows: Array, assumed_heads: Array) -> None:
        self.subunit, self.outflows, self.assumed_heads = subunit, outflows, assumed_heads
        takeoffs = outflows.sum(axis=(0, 2))
        self.manifold = Balance(
            subunit.manifold, subunit.inlet_head, takeoffs, subunit.static_takeoff_heads()
        )
        self.laterals = Balance(
            subunit.lateral, self.manifold.heads[:, None], outflows, assumed_heads
        )
        self.heads = self.laterals.heads
        self.mismatch = self.heads - assumed_heads
        self.residual = float(np.abs(self.mismatch).max())

    def step(self, conductance: Array, extra: Array) -> Array:
        """How the heads change if each emitter's flow grows by extra + conductance × that change.

        Linearised, the laterals at a take-off act as one outlet of the manifold. So the step is
        taken along the laterals, then along the manifold, and is carried back to the emitters.
        """
        change, gain = self.laterals.step(conductance, extra)
        takeoff_change, _ = self.manifold.step(
            (conductance * gain).sum(axis=(0, 2)), (extra + conductance * change).sum(axis=(0, 2))
        )
        return change + gain * takeoff_change[:, None]
