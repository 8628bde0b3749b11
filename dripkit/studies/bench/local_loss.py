"""An emitter's local loss by difference, as in Andrade (2009) and Vinisqui et al. (2020)."""

from functools import cached_property

import numpy as np

from dripkit.core.charts import Axis, Chart
from dripkit.core.study import Value
from dripkit.errors import InputError
from dripkit.files.stage3_table.roles import DIAMETER, Layout, Role
from dripkit.hydraulics import friction, local_losses, pipe
from dripkit.hydraulics.units import L_H, MM, MM2, Array
from dripkit.measurements.fits import LinearFit, fit_power_law, fit_through_origin
from dripkit.studies.bench import plausibility
from dripkit.studies.bench.analysis import FEWEST_POINTS
from dripkit.studies.bench.curve import (
    FLOW,
    Curve,
    Fit,
    Quantity,
    between,
    refuse_one_setting,
    with_interval,
)
from dripkit.studies.bench.friction import LENGTH, PIPE_FLOW, TEMPERATURE
from dripkit.studies.bench.sample import Sample
from dripkit.studies.katif.model import Katif, KatifInputs

_WITH = Role("loss_with", "head", (("loss_with",), ("loss",), ("manometer",)), taps=True)
_WITHOUT = Role("loss_without", "head", (("loss_without",), ("pipe_loss",)), essential=True)
_EACH = Role("loss_per_emitter", "head", (("loss_emitter",),))
_USUAL_K = (0.005, 15)


class LocalLoss(Curve):
    layout = Layout(
        needs=(PIPE_FLOW, ((_WITH,), (_EACH,))), optional=(_WITHOUT, TEMPERATURE, LENGTH, DIAMETER)
    )
    x = FLOW
    y = Quantity("Loss per emitter", "h", "m", "loss_per_emitter_m")

    @property
    def diameter(self) -> float:
        return self.required("diameter_mm", "for the velocity in K = h / (V²/2g)") * MM

    def prepare(self, sample: Sample) -> None:
        diameter = self.diameter
        self.find_flows(sample)
        sample.keep_positive("flow", "length")
        self.keep_liquid(sample)
        sample.require(FEWEST_POINTS)
        if "loss_with" in sample:
            emitters = self.required("emitters", "to share the loss among them")
            without = (
                sample["loss_without"] if "loss_without" in sample else self._pipe(sample, diameter)
            )
            sample.values["loss_per_emitter"] = local_losses.by_difference(
                sample["loss_with"], without, emitters
            )
        positive = sample["loss_per_emitter"] > 0
        if positive.sum() < FEWEST_POINTS:
            raise InputError(
                f"Too few points: only {positive.sum()} of {len(sample):,} lose more with emitters "
                "than without. Check the two columns, or diameter_mm and length_m."
            )
        refuse_one_setting(sample["flow"][positive], self.x)
        self.look_for_groups(sample, sample["flow"], sample["loss_per_emitter"])

    def _pipe(self, sample: Sample, diameter: float) -> Array:
        length = self.length_between_taps(sample, "to compute the loss without emitters")
        a = self.bench.blasius_coefficient
        sample.doubts.append(
            f"The loss without emitters is computed, by Blasius with a = {a:g}. "
            "Any error in it is charged to the emitters. If a column holds it, name that with "
            "--column loss_without=@LETTER."
        )
        flow, viscosity = sample["flow"] * L_H, self.viscosity(sample)
        return np.asarray(length * friction.blasius_gradient(flow, diameter, viscosity, a))

    @cached_property
    def fit(self) -> Fit:
        positive = self.sample["loss_per_emitter"] > 0
        flow, loss = self.sample["flow"][positive], self.sample["loss_per_emitter"][positive]
        law = fit_power_law(flow, loss, self.bench.fixed_exponent)
        return Fit(law, (flow,), loss, self.sample.rows[positive])

    @property
    def velocity(self) -> Array:
        return np.asarray(pipe.velocity(self.sample["flow"] * L_H, self.diameter))

    @cached_property
    def k(self) -> LinearFit:
        """Negative differences stay in: dropping only the errors of one sign would bias K."""
        loss = self.sample["loss_per_emitter"]
        return fit_through_origin(pipe.velocity_head(self.velocity), loss)

    def results(self) -> dict[str, Value]:
        k = with_interval("k", self.k.slopes[0], self.k.intervals[0])
        return super().results() | k | {"k_points": len(self.sample)}

    def law(self) -> dict[str, Value]:
        k = max(float(self.k.slopes[0]), 0.0)
        return {"emitter_loss_k": k, "lateral_diameter_mm": self.bench.diameter_mm or 0.0}

    def remarks(self) -> list[str]:
        remarks = plausibility.velocity_fault(self.sample["flow"], self.diameter / MM)
        low, high = _USUAL_K
        if (k := self.k.slopes[0]) > high or 0 < k < low:
            remarks.append(
                f"K = {k:.3g} is far from any emitter's. Check the units, emitters and diameter_mm."
            )
        slowest, steepest = self.fit.law.exponent_intervals[0]
        if steepest < 1 or slowest > 3:
            remarks.append(
                f"The exponent, {self.fit.law.exponent:.3g}, is far from the 2 of a local loss. "
                "Check the columns, and the gauge's zero."
            )
        loss = self.sample["loss_per_emitter"]
        if (loss <= 0).any():
            negative = self.sample.name(loss < 0, "its loss per emitter is negative")
            zero = self.sample.name(loss == 0, "its loss per emitter is zero")
            remarks.append(
                f"For the power law but not K, {self.sample.tell(sorted(negative + zero))}"
            )
        if self.k.intervals[0][0] <= 0:
            remarks.append("K is not surely above zero. A design is never given less than 0.")
        return remarks

    def against_the_literature(self) -> Chart:
        sample, k = self.sample, self.k.slopes[0]
        reynolds = pipe.reynolds(sample["flow"] * L_H, self.diameter, self.viscosity(sample))
        each = local_losses.loss_coefficient(sample["loss_per_emitter"], self.velocity)
        chart = Chart(
            f"Beside the correlations: {self.source}",
            Axis("Reynolds number", log=True),
            Axis("Loss coefficient K", log=True),
            caption="Cardoso's and Bagarello's laws are for barbs, and Provenzano's for integrated "
            "emitters. All need the emitter's section. A negative K cannot be drawn here.",
            figures={"K (95 %)": between(k, self.k.intervals[0])},
        )
        ends = [reynolds.min(), reynolds.max()]
        self.draw_points(chart, reynolds[each > 0], each[each > 0]).line(ends, k, "fitted K")
        for name, correlation in self._correlations().items():
            chart.line(ends, correlation, name, dashed=True)
        return chart.points(
            *Katif(KatifInputs.parse({})).measured_k(), "Katif, printed", Chart.GREY
        )

    def _correlations(self) -> dict[str, float]:
        if self.bench.emitter_area_mm2 is None:
            return {}
        open_ratio = 1 - self.bench.emitter_area_mm2 * MM2 / pipe.area(self.diameter)
        if open_ratio <= 0:
            raise InputError(
                f"emitter_area_mm2 = {self.bench.emitter_area_mm2:g} would block the pipe, whose "
                f"section is {pipe.area(self.diameter) / MM2:.4g} mm²."
            )
        index = local_losses.obstruction_index(open_ratio)
        return {
            "Bélanger": index,
            "Cardoso": local_losses.cardoso(index),
            "Bagarello": local_losses.bagarello(open_ratio),
            # D / Dg, with Dg the round bore that has the open area.
            "Provenzano 2005": local_losses.provenzano_2005(open_ratio**-0.5),
        }
