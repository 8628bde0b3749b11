"""Andrade (2009): a lateral whose emitters stand wider apart near the inlet."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import pandas as pd

from dripkit.core.inputs import Inputs, apart, choice, number
from dripkit.core.study import Case, Value
from dripkit.errors import InputError
from dripkit.hydraulics import emitters, water
from dripkit.hydraulics.best_spacings import Limits, longest_line
from dripkit.hydraulics.lateral import Hose, Lateral, march
from dripkit.hydraulics.units import L_H, MM
from dripkit.studies.two_spacings import laws, measures

WORKING_HEAD_M = (6, 10)
LINE, LAWS, EMITTER, OPTIMUM = "Line", "Laws", "Emitter", "Best spacings"


class TwoSpacingsInputs(Inputs):
    spacing_m: float = number(
        0.30,
        "Standard spacing",
        "m",
        limits=(0.02, 10),
        slider=(0.15, 1, 0.005),
        tested=(0.2, 0.5),
    )
    flow_variation: float = number(
        0.20, "Variation of emitter flow", limits=(0.005, 0.9), slider=(0.02, 0.4, 0.01), group=LINE
    )
    inlet_head_m: float = number(
        10, "Inlet head", "m", limits=(0.5, 100), slider=(6.5, 15, 0.1), tested=(6, 10), group=LINE
    )
    change_fraction: float | None = number(
        None,
        "Change, from the inlet",
        limits=(0.01, 0.99),
        slider=(0.05, 0.95, 0.01),
        group=LINE,
    )
    friction: str = choice("eq47", "Friction law", laws.FRICTION_LAWS, group=LAWS)
    emitter_loss: str = choice("eq49", "Emitter-loss law", laws.EMITTER_LOSS_LAWS, group=LAWS)
    diameter_mm: float = number(
        laws.DIAMETER_MM, "Bore", "mm", limits=(2, 100), slider=(12, 22, 0.004), group=LAWS
    )
    temperature_c: float = number(
        20, "Water temperature", "°C", limits=(0, 60), slider=(5, 40, 1), group=LAWS
    )
    emitter_k: float = number(
        0.46297, "Flow at 1 m", "L/h", limits=(0.01, 100), slider=(0.2, 1.5, 0.01), group=EMITTER
    )
    emitter_x: float = number(
        0.503, "Exponent x", limits=(0.05, 1), slider=(0.3, 1, 0.001), group=EMITTER
    )
    manufacturing_cv: float = number(
        0.0353, "Manufacturing CV", limits=(0, 0.2), slider=(0, 0.15, 0.001), group=EMITTER
    )
    target_variation: float = number(
        0.10, "Whole-line variation", limits=(0.005, 0.9), slider=(0.02, 0.3, 0.005), group=OPTIMUM
    )
    segments: int = number(2, "Spacings", limits=(1, 5), slider=(1, 5, 1), group=OPTIMUM)
    min_head_m: float = number(
        6, "Least head", "m", limits=(0.1, 100), slider=(3, 9, 0.1), group=OPTIMUM
    )
    spacing_step_m: float = number(
        0, "Maker's grid, or 0", "m", limits=(0, 1), slider=(0, 0.05, 0.005), group=OPTIMUM
    )

    def check(self) -> None:
        # An inlet below the hose's own floor still has the thesis's lines, and only no optimum.
        if self.min_head_m >= self.inlet_head_m and self.min_head_m != WORKING_HEAD_M[0]:
            raise InputError(
                f"min_head_m = {self.min_head_m:g} must be under inlet_head_m = "
                f"{self.inlet_head_m:g}: a level lateral only loses head."
            )


class TwoSpacings(Case[TwoSpacingsInputs]):
    def gradient_law(self, name: str) -> laws.Law:
        viscosity = water.viscosity(self.inputs.temperature_c)
        return laws.gradient_law(name, self.inputs.diameter_mm * MM, viscosity)

    def emitter_loss_law(self, name: str) -> laws.Law:
        return laws.emitter_loss_law(name, self.inputs.diameter_mm * MM)

    @cached_property
    def hose(self) -> Hose:
        k, x = self.inputs.emitter_k * L_H, self.inputs.emitter_x
        return Hose(
            lambda head: emitters.discharge(head, k, x),
            self.gradient_law(self.inputs.friction),
            self.emitter_loss_law(self.inputs.emitter_loss),
        )

    @cached_property
    def end_head(self) -> float:
        """Eq. 24 and 25, to the centimetre as in Table 17, or to three digits if that is finer."""
        given = self.inputs
        exact = given.inlet_head_m * (
            1 - emitters.head_variation(given.flow_variation, given.emitter_x)
        )
        if exact < MM:
            raise InputError(
                f"flow_variation = {given.flow_variation:g} with emitter_x = {given.emitter_x:g} "
                "leaves the last emitter under 1 mm of head. Allow less variation."
            )
        return float(round(exact, max(2, 2 - math.floor(math.log10(exact)))))

    @cached_property
    def single(self) -> Lateral:
        """The longest line with the standard spacing alone."""
        given = self.inputs
        line = march(self.hose, self.end_head, given.inlet_head_m, given.spacing_m)
        if len(line) < 3:
            raise InputError(
                f"flow_variation = {given.flow_variation:g} is used up by two emitters at "
                f"spacing_m = {given.spacing_m:g}. Allow more, or choose a smaller emitter_k."
            )
        return line

    @property
    def standard_emitters(self) -> int:
        """How many keep the standard spacing. The thesis changes after the emitter of mean flow."""
        fraction = self.inputs.change_fraction
        return self.single.mean_flow_emitter if fraction is None else self.emitters_beyond(fraction)

    def emitters_beyond(self, fraction: float) -> int:
        """Of the single line, past this share of it from the inlet."""
        return min(max(1, round((1 - fraction) * len(self.single))), len(self.single) - 1)

    def spacing_after(self, standard_emitters: int) -> float:
        """Eq. 51: at the inlet's head, it gives the flow per metre of the point of change."""
        at_change = self.single.flow_per_metre[standard_emitters - 1]
        return float(self.hose.discharge(self.inputs.inlet_head_m) / at_change)

    def changed_at(self, standard_emitters: int) -> Lateral:
        spacings = [self.inputs.spacing_m, self.spacing_after(standard_emitters)]
        heads = self.end_head, self.inputs.inlet_head_m
        return march(self.hose, *heads, spacings, [standard_emitters])

    @property
    def special_spacing(self) -> float:
        return self.spacing_after(self.standard_emitters)

    @cached_property
    def double(self) -> Lateral:
        return self.changed_at(self.standard_emitters)

    @property
    def limits(self) -> Limits:
        given = self.inputs
        if not self.has_optimum:
            raise InputError(self._no_optimum)
        return Limits(
            given.target_variation, given.min_head_m, given.inlet_head_m, given.spacing_step_m
        )

    @property
    def has_optimum(self) -> bool:
        return self.inputs.min_head_m < self.inputs.inlet_head_m

    @cached_property
    def best(self) -> Lateral:
        return longest_line(self.hose, self.inputs.spacing_m, self.inputs.segments, self.limits)

    @cached_property
    def best_single(self) -> Lateral:
        return longest_line(self.hose, self.inputs.spacing_m, 1, self.limits)

    @cached_property
    def equal_water(self) -> Lateral:
        """The longest line of one spacing, in the same limits, with the best's water per metre."""
        # Spacing hardly changes a line's mean emitter flow, so one correction finds it.
        ratio = measures.mean_flow_per_metre(self.best_single) / self.best_flow_per_metre
        return longest_line(self.hose, self.inputs.spacing_m * ratio, 1, self.limits)

    @property
    def best_flow_per_metre(self) -> float:
        return measures.mean_flow_per_metre(self.best)

    def values(self) -> dict[str, Value]:
        single, double = self.single, self.double
        thesis: dict[str, Value] = {
            "end_head_m": self.end_head,
            "single_length_m": single.length,
            "single_emitters": len(single),
            "single_inflow_l_h": single.inflow / L_H,
            "standard_emitters": self.standard_emitters,
            "special_spacing_m": self.special_spacing,
            "length_m": double.length,
            "emitters": len(double),
            "inflow_l_h": double.inflow / L_H,
            "variation_thesis": measures.thesis_variation(double),
            "variation_whole_line": measures.whole_line_variation(double),
        }
        return thesis | self._best_values()

    def _best_values(self) -> dict[str, Value]:
        if not self.has_optimum:
            return {"best_length_m": 0.0}
        return {
            "best_length_m": self.best.length,
            "best_variation": measures.whole_line_variation(self.best),
            "best_inflow_l_h": self.best.inflow / L_H,
            "best_flow_l_h_m": self.best_flow_per_metre / L_H,
            "best_single_length_m": self.best_single.length,
            "best_single_flow_l_h_m": measures.mean_flow_per_metre(self.best_single) / L_H,
            "equal_water_spacing_m": self.equal_water.spacing[0],
            "equal_water_length_m": self.equal_water.length,
        }

    def tables(self) -> dict[str, Callable[[], pd.DataFrame]]:
        thesis = {
            "single_march": lambda: measures.marching_table(self.single),
            "march": lambda: measures.marching_table(self.double),
            "uniformity": self.uniformity,
        }
        optimum = {
            "best_emitters": self._best_emitters,
            "cutting_list": lambda: measures.cutting_list(self.best),
        }
        return thesis | (optimum if self.has_optimum else dict.fromkeys(optimum, pd.DataFrame))

    def uniformity(self) -> pd.DataFrame:
        one, two = (
            measures.coefficients(line, self.inputs.manufacturing_cv)
            for line in (self.single, self.double)
        )
        rows = [(name, one[name], two[name]) for name in one]
        return pd.DataFrame(rows, columns=["coefficient", "one_spacing", "two_spacings"])

    def _best_emitters(self) -> pd.DataFrame:
        from_inlet = measures.marching_table(self.best)[::-1]
        return from_inlet.drop(columns="emitter").reset_index(drop=True)

    def warnings(self) -> list[str]:
        given, found = self.inputs, super().warnings()
        if self.end_head < WORKING_HEAD_M[0]:
            found.append(f"The last emitter has {self.end_head:g} m, under the maker's 6 m.")
        if (inflow := self.single.inflow / L_H) > laws.TESTED_L_H[1]:
            shown = apart(inflow, laws.TESTED_L_H[1])
            found.append(f"The inflow, {shown} L/h, is above the bench's 699 L/h.")
        fitted = given.friction in ("bench", *laws.PRINTED_GRADIENTS)
        if fitted and (given.diameter_mm, given.temperature_c) != (laws.DIAMETER_MM, 20):
            found.append(
                f"friction = {given.friction!r} belongs to the tested hose, and ignores "
                "diameter_mm and temperature_c. Choose 'blasius' to follow them."
            )
        if given.emitter_loss == "measured":
            found.append(self._doubt_of_theta())
        return found if self.has_optimum else [*found, self._no_optimum]

    def _doubt_of_theta(self) -> str:
        """What the bench's θ would be if its two hoses differed in bore, and what that costs."""
        thetas = [laws.measured_theta(bore) for bore in (laws.DIAMETER_MM, *laws.SEALED_BORES_MM)]
        lengths = [self._length_with(theta) for theta in thetas]
        return (
            "The bench's θ = {:.3f} takes its two hoses to have one bore. Their printed bores "
            "could make it {:.2f} to {:.2f}: one spacing then reaches {:.1f} to {:.1f} m, not "
            "{:.1f} m."
        ).format(*thetas, *lengths[1:], lengths[0])

    def _length_with(self, theta: float) -> float:
        given = self.inputs
        hose = replace(self.hose, emitter_loss=laws.loss_law(theta, given.diameter_mm * MM))
        return march(hose, self.end_head, given.inlet_head_m, given.spacing_m).length

    @property
    def _no_optimum(self) -> str:
        return (
            f"There is no best line: inlet_head_m = {self.inputs.inlet_head_m:g} is not above "
            f"min_head_m = {self.inputs.min_head_m:g}."
        )
