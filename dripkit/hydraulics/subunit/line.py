"""A pipe with outlets, be it a lateral or a manifold, and one Newton step along it.

Segment i ends at outlet i. The last axis of every array runs along the pipe from its inlet;
any axes before it hold a batch of pipes, which are all solved in one call.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from dripkit.hydraulics.units import Array, Values

Gradient = Callable[[Array, Values, Array], Array]
"""Friction in m/m from flow (m³/s), diameter (m) and pressure head (m)."""
LocalLoss = Callable[[Array, Values, Array], Array]
"""A fitting's loss in m from the same three, just upstream of it."""

NUDGE = 1e-7  # relative step of the numerical derivatives
TRICKLE = 1e-13  # m³/s; laws are never asked about less, since 64/Re has no value at rest


@dataclass(frozen=True)
class Line:
    """Each segment's length, diameter and rise in m, and the laws of its losses.

    One number may stand for all the diameters, which saves time.
    """

    lengths: Array
    diameters: Values
    rises: Array
    gradient: Gradient
    outlet_loss: LocalLoss | None = None
    inlet_loss: LocalLoss | None = None
    flexible: bool = False  # whether the gradient depends on the pressure head

    @property
    def inlet_diameter(self) -> float:
        return float(np.ravel(self.diameters)[0])

    def friction(self, flows: Array, heads: Array) -> Array:
        """Each segment's friction loss, from its flow and the head at its upstream end."""
        return self.gradient(np.maximum(flows, TRICKLE), self.diameters, heads) * self.lengths

    def fittings(self, flows: Array, heads: Array) -> Array:
        """Each segment's local losses."""
        return self._with_fittings(np.zeros_like(flows), flows, heads)

    def loss(self, flows: Array, heads: Array) -> Array:
        """Each segment's whole loss: friction and fittings."""
        return self._with_fittings(self.friction(flows, heads), flows, heads)

    def _with_fittings(self, loss: Array, flows: Array, heads: Array) -> Array:
        if self.outlet_loss:
            loss += self.outlet_loss(flows, self.diameters, heads)
        if self.inlet_loss:
            loss[..., :1] += self.inlet_loss(flows[..., :1], self.inlet_diameter, heads[..., :1])
        return loss


def shifted(first: Array | float, along: Array) -> Array:
    """What lies one place upstream of each item, with `first` before them all."""
    upstream = np.empty_like(along)
    upstream[..., :1] = first
    upstream[..., 1:] = along[..., :-1]
    return upstream


class Balance:
    """The pipe flows and heads that mass and energy demand, given what leaves each outlet.

    A flexible pipe takes its shape from `assumed_heads`, which a solution makes equal to `heads`.
    """

    def __init__(
        self, line: Line, inlet_head: Array | float, outflows: Array, assumed_heads: Array
    ) -> None:
        self.line = line
        self.inlet_head = inlet_head
        self.flows = np.cumsum(outflows[..., ::-1], axis=-1)[..., ::-1].copy()
        self.upstream = shifted(inlet_head, assumed_heads) if line.flexible else assumed_heads
        self.loss = line.loss(self.flows, self.upstream)
        self.heads: Array = inlet_head - np.cumsum(self.loss + line.rises, axis=-1)

    def step(self, conductance: Array, extra: Array) -> tuple[Array, Array]:
        """How the heads change if each outflow grows by extra + conductance × that change.

        Returns the change at a fixed inlet head, and the gain per metre added at the inlet.
        Linearised, a segment's flow changes by (carry × e_before + lag - e) / resistance, where
        e is the change of head. Mass balance at each outlet then ties it to its two neighbours
        only, and a tridiagonal system takes a time proportional to its size.
        """
        from scipy.linalg.lapack import dgtsv

        passage = 1 / self._resistance()
        feed = passage
        sources = np.zeros((2, *self.heads.shape))
        sources[0] = -extra
        if self.line.flexible:
            relief = self._relief()
            feed = passage * (1 + relief)
            lag = passage * relief * (shifted(self.inlet_head, self.heads) - self.upstream)
            sources[0] += lag
            sources[0, ..., :-1] -= lag[..., 1:]
        sources[1, ..., 0] = feed[..., 0]
        diagonal = passage + conductance
        diagonal[..., :-1] += feed[..., 1:]
        below, above = -feed, -passage
        below[..., 0] = above[..., 0] = 0  # one pipe's inlet is not joined to another's end
        if diagonal.size == 1:
            changes = sources / diagonal
        else:
            bands = below.ravel()[1:], diagonal.ravel(), above.ravel()[1:]
            solved = dgtsv(*bands, sources.reshape(2, -1).T, True, True, True, True)[3]
            changes = solved.T.reshape(sources.shape)
        return changes[0], changes[1]

    def _resistance(self) -> Array:
        """d loss / d flow."""
        nudge = NUDGE * self.flows + 10 * TRICKLE
        slope = (self.line.loss(self.flows + nudge, self.upstream) - self.loss) / nudge
        # A power law has no resistance at rest, which would make the system singular.
        return np.asarray(np.maximum(slope, 1e-9 * slope.max(axis=-1, keepdims=True)))

    def _relief(self) -> Array:
        """-d loss / d head: a flexible pipe widens under pressure. Bounded, against wild steps."""
        slope = (self.loss - self.line.loss(self.flows, self.upstream + NUDGE)) / NUDGE
        return np.clip(slope, -0.5, 1.0)
