"""A pipe with outlets, be it a lateral or a manifold. Piece i ends at outlet i."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from dripkit.hydraulics import pipe
from dripkit.hydraulics.subunit.chains import Indices
from dripkit.hydraulics.units import Array, Values

Gradient = Callable[[Array, Values, Array], Array]
"""Friction in m/m from flow (m³/s), diameter (m) and pressure head (m)."""
LocalLoss = Callable[[Array, Values, Array], Array]
"""A fitting's loss in m from the same three, just upstream of it."""

TRICKLE = 1e-13  # m³/s; laws are never asked about less, since 64/Re has no value at rest
LEAST_SHAPING_HEAD = 0.5  # m; below it a tape keeps its bore, since c H^d would close it


def tape_bore(diameter_at_1_m: Values, head: Values, exponent: float) -> Values:
    """A collapsible tape's bore under its local pressure head."""
    if not exponent:
        return diameter_at_1_m
    return pipe.swollen_diameter(np.maximum(head, LEAST_SHAPING_HEAD), diameter_at_1_m, exponent)


@dataclass(frozen=True)
class Line:
    """Each piece's length and diameter in m, and the laws of its losses.

    One number may stand for all the diameters, which saves time.
    """

    lengths: Array
    diameters: Values
    gradient: Gradient
    outlet_loss: LocalLoss | None = None
    inlet_loss: LocalLoss | None = None
    flexible: bool = False  # whether the losses depend on the pressure head
    swelling: float = 0.0  # the exponent of a tape's bore
    outlet_length: Values = 0.0  # the length of pipe that loses as much as a piece's fitting

    @property
    def inlet_diameter(self) -> float:
        return float(np.ravel(self.diameters)[0])

    def take(self, pieces: Indices) -> "Line":
        diameters = self.diameters[pieces] if np.ndim(self.diameters) else self.diameters
        return replace(self, lengths=self.lengths[pieces], diameters=diameters)

    def bores(self, heads: Array) -> Values:
        """Each piece's diameter under the head at its upstream end."""
        return tape_bore(self.diameters, heads, self.swelling)

    def along(self, lengths: Values, flows: Array, heads: Array) -> Array:
        """The friction in a length of each piece, from its flow and its upstream head."""
        gradient = self.gradient(np.maximum(flows, TRICKLE), self.bores(heads), heads)
        return np.asarray(gradient * lengths)

    def at_outlets(self, flows: Array, heads: Array) -> Array:
        """The loss in each piece's fitting."""
        loss = self.outlet_loss(flows, self.bores(heads), heads) if self.outlet_loss else 0 * flows
        return loss + self.along(self.outlet_length, flows, heads) if self.outlet_length else loss

    def at_inlets(self, flows: Array, heads: Array) -> Array:
        """The loss on the way into pipes that start as this one does."""
        bore = tape_bore(self.inlet_diameter, heads, self.swelling)
        return self.inlet_loss(flows, bore, heads) if self.inlet_loss else 0 * flows

    def loss(self, flows: Array, heads: Array, inlets: Indices) -> Array:
        """Each piece's whole loss. `inlets` are the pieces at which a pipe starts."""
        loss = self.along(self.lengths + self.outlet_length, flows, heads)
        if self.outlet_loss:
            loss += self.outlet_loss(flows, self.bores(heads), heads)
        if self.inlet_loss:
            loss[..., inlets] += self.at_inlets(flows[..., inlets], heads[inlets])
        return loss
