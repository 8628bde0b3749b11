"""Water at 20 °C in one smooth pipe with one fitting and no emitters."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from dripkit.core.inputs import Inputs, number
from dripkit.core.study import Case, Value
from dripkit.hydraulics import friction, local_losses, pipe, water
from dripkit.hydraulics.units import L_H, MM, Values


class PlainPipeInputs(Inputs):
    flow_l_h: float = number(600, "Flow", "L/h", limits=(0.1, 1e5), slider=(50, 1500, 10))
    diameter_mm: float = number(16, "Bore", "mm", limits=(1, 500), slider=(12, 26, 0.1))
    length_m: float = number(50, "Length", "m", limits=(0.1, 1e4), slider=(10, 200, 1))
    fitting_k: float = number(2, "Loss coefficient K", limits=(0, 1000), slider=(0, 10, 0.1))


class PlainPipe(Case[PlainPipeInputs]):
    def reynolds(self, flow_l_h: Values) -> Values:
        return pipe.reynolds(flow_l_h * L_H, self.inputs.diameter_mm * MM, water.viscosity(20))

    def loss(self, flow_l_h: Values) -> Values:
        factor = friction.swamee(self.reynolds(flow_l_h))
        gradient = friction.darcy_weisbach(factor, flow_l_h * L_H, self.inputs.diameter_mm * MM)
        return gradient * self.inputs.length_m

    def curve(self) -> pd.DataFrame:
        flows = np.linspace(10, max(1500, self.inputs.flow_l_h), 150)
        return pd.DataFrame({"flow_l_h": flows, "loss_m": self.loss(flows)})

    def values(self) -> dict[str, Value]:
        flow = self.inputs.flow_l_h
        velocity = pipe.velocity(flow * L_H, self.inputs.diameter_mm * MM)
        return {
            "velocity_m_s": velocity,
            "reynolds": self.reynolds(flow),
            "loss_m": self.loss(flow),
            "fitting_loss_m": local_losses.local_loss(self.inputs.fitting_k, velocity),
        }

    def tables(self) -> dict[str, Callable[[], pd.DataFrame]]:
        return {"curve": self.curve}
