"""The emitter as the solver sees it: dry, ordinary, or compensating."""

import math
from dataclasses import dataclass

import numpy as np

from dripkit.hydraulics import emitters
from dripkit.hydraulics.units import Array, Values


@dataclass(frozen=True)
class Emitter:
    """q = k H^x, with no flow at H ≤ 0 and no more flow above the compensation head.

    k is in m³/s at 1 m of head, and 0 ≤ x ≤ 1.

    >>> Emitter(k=1.0, x=0.5, compensation_head=9.0).flow(np.array([-1.0, 4.0, 25.0]))
    array([0., 2., 3.])
    """

    k: float
    x: float
    compensation_head: float = math.inf

    def flow(self, heads: Values) -> Values:
        """Flow in m³/s at pressure heads in m."""
        working = np.clip(heads, 0.0, self.compensation_head)
        return emitters.discharge(working, self.k, self.x) if self.x else self.k * (working > 0)

    def conductance(self, heads: Array, flows: Array) -> Array:
        """dq/dH in m²/s, at points on the emitter's curve."""
        responsive = (heads > 0) & (heads < self.compensation_head)
        slope: Array = np.divide(self.x * flows, heads, out=np.zeros_like(flows), where=responsive)
        return slope

    def head_for_share(self, share: Values, head: float) -> Values:
        """The least head that gives a share, from 0 to 1, of the flow at `head`."""
        return min(head, self.compensation_head) * share ** (1 / self.x) if self.x else 0 * share
