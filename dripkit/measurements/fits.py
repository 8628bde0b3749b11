"""Least-squares fits, with 95 % intervals."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from dripkit.errors import InputError
from dripkit.hydraulics.units import Array, Values


@dataclass(frozen=True)
class LinearFit:
    """y = Σ slope × column. Intervals are NaN when no point is spare to measure the scatter."""

    slopes: Array
    covariance: Array
    degrees_of_freedom: int

    def margin(self, columns: Array) -> Array:
        """Half the width of the 95 % interval of the fitted mean at each row of `columns`."""
        from scipy.special import stdtrit

        variance = np.einsum("ij,jk,ik->i", columns, self.covariance, columns)
        return np.asarray(stdtrit(self.degrees_of_freedom, 0.975) * np.sqrt(variance))

    @property
    def intervals(self) -> list[tuple[float, float]]:
        margins = self.margin(np.eye(len(self.slopes)))
        return [(float(s - m), float(s + m)) for s, m in zip(self.slopes, margins, strict=True)]


def fit_linear(columns: Array, y: Array) -> LinearFit:
    points, unknowns = columns.shape
    if points < unknowns:
        raise InputError(f"A fit of {unknowns} coefficients needs {unknowns} points, not {points}.")
    slopes, _, rank, _ = np.linalg.lstsq(columns, y, rcond=1e-10)
    if rank < unknowns:
        raise InputError("The readings do not vary enough to fit: are they all at one value?")
    spare = points - unknowns
    variance = np.sum((y - columns @ slopes) ** 2) / spare if spare else np.nan
    return LinearFit(slopes.astype(float), variance * np.linalg.inv(columns.T @ columns), spare)


def fit_through_origin(x: ArrayLike, y: ArrayLike) -> LinearFit:
    """y = slope × x.

    >>> print(fit_through_origin([1, 2], [3, 6]).slopes.round(6))
    [3.]
    """
    return fit_linear(np.asarray(x, dtype=float)[:, None], np.asarray(y, dtype=float))


@dataclass(frozen=True)
class PowerLaw:
    """y = coefficient × x₁^m₁ × x₂^m₂ …, callable. `r_squared` is that of the logarithms."""

    coefficient: float
    exponents: tuple[float, ...]
    r_squared: float
    points: int
    _free: tuple[int, ...]
    _logs: LinearFit

    @property
    def exponent(self) -> float:
        return self.exponents[0]

    def __call__(self, *xs: Values) -> Values:
        y = self.coefficient
        for x, exponent in zip(xs, self.exponents, strict=True):
            y = y * x**exponent
        return y

    @property
    def coefficient_interval(self) -> tuple[float, float]:
        low, high = np.exp(self._logs.intervals[0])
        return float(low), float(high)

    @property
    def exponent_intervals(self) -> list[tuple[float, float]]:
        """A fixed exponent's interval has no width."""
        fitted = dict(zip(self._free, self._logs.intervals[1:], strict=True))
        return [fitted.get(i, (m, m)) for i, m in enumerate(self.exponents)]

    def band(self, *xs: ArrayLike) -> tuple[Array, Array]:
        """The 95 % confidence band of the curve, which is narrower than the points' scatter."""
        arrays = np.broadcast_arrays(*(np.atleast_1d(np.asarray(x, dtype=float)) for x in xs))
        spread = np.exp(self._logs.margin(_log_columns(arrays, self._free)))
        return self(*arrays) / spread, self(*arrays) * spread

    def __repr__(self) -> str:
        powers = " ".join(f"{x}^{m:.5g}" for x, m in zip("xzw", self.exponents, strict=False))
        return f"y = {self.coefficient:.5g} {powers}  (r² {self.r_squared:.4f}, n = {self.points})"


def fit_power_law(x: ArrayLike, y: ArrayLike, exponent: float | None = None) -> PowerLaw:
    """y = k x^m by least squares on logarithms, as a spreadsheet's trend line. m may be fixed.

    >>> fit_power_law([1, 2, 4], [3, 12, 48])
    y = 3 x^2  (r² 1.0000, n = 3)
    """
    return fit_power_product([x], y, [exponent])


def fit_power_product(
    xs: Sequence[ArrayLike], y: ArrayLike, exponents: Sequence[float | None]
) -> PowerLaw:
    """A power law in several variables. An exponent given as None is fitted."""
    *arrays, values = (np.asarray(a, dtype=float) for a in (*xs, y))
    if not all(np.all(np.isfinite(a) & (a > 0)) for a in (*arrays, values)):
        raise InputError("A power law can be fitted to positive, finite readings only.")
    free = tuple(i for i, m in enumerate(exponents) if m is None)
    columns, log_y = _log_columns(arrays, free), np.log(values)
    fixed = sum(m * np.log(x) for x, m in zip(arrays, exponents, strict=True) if m is not None)
    logs = fit_linear(columns, log_y - fixed)
    unexplained = np.sum((log_y - fixed - columns @ logs.slopes) ** 2)
    total = np.sum((log_y - log_y.mean()) ** 2)
    fitted = iter(logs.slopes[1:])
    return PowerLaw(
        coefficient=float(np.exp(logs.slopes[0])),
        exponents=tuple(float(next(fitted) if m is None else m) for m in exponents),
        r_squared=float(1 - unexplained / total) if np.ptp(log_y) else np.nan,
        points=len(values),
        _free=free,
        _logs=logs,
    )


def _log_columns(xs: Sequence[Array], free: Sequence[int]) -> Array:
    return np.column_stack([np.ones(len(xs[0])), *(np.log(xs[i]) for i in free)])
