"""The three analyses that fit a power law: its intervals, its agreement and its charts."""

from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dripkit.core.charts import Axis, Chart, figure, percent
from dripkit.core.study import Value
from dripkit.errors import InputError
from dripkit.hydraulics.units import Array, Values
from dripkit.measurements import agreement
from dripkit.measurements.fits import PowerLaw
from dripkit.studies.bench.analysis import Analysis
from dripkit.studies.bench.sample import Sample

LEAST_SPREAD = 1.05  # less than this, from lowest to highest, is one setting and its noise


@dataclass(frozen=True)
class Quantity:
    name: str
    symbol: str
    unit: str
    column: str

    def __str__(self) -> str:
        return f"{self.name} {self.symbol} ({self.unit})"


FLOW = Quantity("Flow", "Q", "L/h", "flow_l_h")


@dataclass(frozen=True)
class Fit:
    """A law, and the points that judge it. `xs` holds a column for each of its variables."""

    law: PowerLaw
    xs: tuple[Array, ...]
    observed: Array
    rows: NDArray[np.int64]

    @cached_property
    def estimated(self) -> Array:
        return np.asarray(self.law(*self.xs))

    @cached_property
    def agreement(self) -> dict[str, Value]:
        pair = self.observed, self.estimated
        with np.errstate(all="ignore"):
            c = agreement.camargo_c(*pair)
            return {
                "rmse": agreement.rmse(*pair),
                "error_95": float(agreement.error_percentile(*pair)),
                "r": agreement.pearson_r(*pair),
                "d": agreement.willmott_d(*pair),
                "c": c,
                "c_class": agreement.camargo_class(c) if np.isfinite(c) else "none",
            }


def with_interval(name: str, value: float, interval: tuple[float, float]) -> dict[str, Value]:
    return {name: float(value), f"{name}_low": interval[0], f"{name}_high": interval[1]}


def between(value: float, interval: tuple[float, float]) -> str:
    low, high = interval
    ends = "fixed" if low == high else f"{figure(low, digits=3)} to {figure(high, digits=3)}"
    return f"{figure(value)} ({ends})"


def refuse_one_setting(x: Array, quantity: Quantity) -> None:
    if x.max() < LEAST_SPREAD * x.min():
        name = quantity.name.lower()
        raise InputError(
            f"All {len(x):,} points are at one {name}, about {figure(x.mean(), quantity.unit)}. "
            f"A curve needs {name}s at least {LEAST_SPREAD - 1:.0%} apart."
        )


class Curve(Analysis):
    x: Quantity
    y: Quantity

    @property
    @abstractmethod
    def fit(self) -> Fit:
        """y against x alone."""

    @abstractmethod
    def against_the_literature(self) -> Chart: ...

    @property
    def drawn(self) -> Fit:
        """The fit that the charts show."""
        return self.fit

    def find_flows(self, sample: Sample) -> None:
        if "volume" in sample:
            if "time" not in sample:
                self.required("collection_time_min", "for volumes without a time column")
                self.compare_with_the_file("collection_time_min", sample)
            sample.flows_from_volumes(self.bench.collection_time_min)

    def length_between_taps(self, sample: Sample, purpose: str) -> Values:
        if "length" not in sample:
            length = self.required("length_m", purpose)
            self.compare_with_the_file("length_m", sample)
            return length
        if self.bench.length_m:
            sample.doubts.append("The file's lengths are used, and not length_m.")
        sample.keep_positive("length")
        return sample["length"]

    def results(self) -> dict[str, Value]:
        law = self.fit.law
        return {
            **with_interval("coefficient", law.coefficient, law.coefficient_interval),
            **with_interval("exponent", law.exponent, law.exponent_intervals[0]),
            "r_squared": law.r_squared,
            "points": law.points,
            **self.fit.agreement,
        }

    def table_of_readings(self) -> pd.DataFrame:
        fit = self.fit
        return pd.DataFrame(
            {
                "row": fit.rows,
                self.x.column: fit.xs[0],
                self.y.column: fit.observed,
                f"fitted_{self.y.column}": fit.estimated,
                "relative_residual": fit.observed / fit.estimated - 1,
            }
        )

    def chart(self, view: str) -> Chart:
        return {
            "fit": lambda: self._curve(log=False),
            "log": lambda: self._curve(log=True),
            "residuals": self._residuals,
            "one_to_one": self._one_to_one,
            "literature": self.against_the_literature,
        }[view]()

    def _curve(self, *, log: bool) -> Chart:
        fit, law = self.drawn, self.drawn.law
        x, *heads = fit.xs
        # A law with a second variable is drawn at its median, and the points are brought to it.
        held = [float(np.median(head)) for head in heads]
        y = fit.observed * law(x, *held) / fit.estimated
        at = "".join(f" at H = {head:.3g} m" for head in held)
        powers = zip([self.x.symbol, "H"], law.exponents, strict=False)
        formula = " ".join(f"{symbol}^{exponent:.4g}" for symbol, exponent in powers)
        exponents = zip(["Exponent", "Of H"], law.exponents, law.exponent_intervals, strict=False)
        handed = ", ".join(f"{name} = {value}" for name, value in self.design_as_text().items())
        chart = Chart(
            f"{self.y.symbol} = {law.coefficient:.4g} {formula}: {self.source}",
            Axis(str(self.x), log),
            Axis(f"{self.y}{at}", log),
            caption="A power law is straight on these axes, and its slope is the exponent."
            if log
            else f"For the design notebook: {handed or 'nothing that it accepts'}.",
            figures={
                "Coefficient (95 %)": between(law.coefficient, law.coefficient_interval),
                **{f"{name} (95 %)": between(m, ends) for name, m, ends in exponents},
                "r²": f"{law.r_squared:.4f}",
                "Points fitted": f"{law.points:,}",
            },
        )
        along = np.geomspace(x.min(), x.max(), 40)
        chart.band(along, *law.band(along, *held), "95 % band", colour=1)
        return self._points(chart, x, y).line(along, law(along, *held), "fitted law", colour=1)

    def _residuals(self) -> Chart:
        fit = self.drawn
        x = fit.xs[0]
        chart = Chart(
            f"Residuals: {self.source}",
            str(self.x),
            "Reading over the law, less one (%)",
            caption="Mere noise would scatter evenly. A bow or a slope says that the law has the "
            "wrong shape, whatever r² says.",
            figures={"95 % of the errors are within": percent(float(fit.agreement["error_95"]))},
        )
        self._points(chart, x, 100 * (fit.observed / fit.estimated - 1))
        return chart.line([x.min(), x.max()], 0, colour=Chart.GREY)

    def _one_to_one(self) -> Chart:
        fit, scores = self.drawn, self.drawn.agreement
        chart = Chart(
            f"Law against readings: {self.source}",
            f"{self.y}, {self.points_are}",
            f"{self.y}, by the law",
            caption="r asks for any straight line, d for the 1:1 line, and c = r d for both.",
            figures={
                "RMSE": figure(float(scores["rmse"]), self.y.unit),
                **{name: f"{scores[name]:.4f}" for name in "rdc"},
                "Class of c": str(scores["c_class"]),
            },
        )
        ends = [fit.observed.min(), fit.observed.max()]
        self._points(chart, fit.observed, fit.estimated)
        return chart.line(ends, ends, "1:1", Chart.GREY, dashed=True)

    def _points(self, chart: Chart, x: Array, y: Array) -> Chart:
        return self.draw_points(chart, x, y, "" if self.drawn is self.fit else "held back")
