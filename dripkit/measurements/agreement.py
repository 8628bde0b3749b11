"""How well estimates agree with observations. r, d and c: start-connector study, eq. 26-28."""

from bisect import bisect_left
from collections.abc import Mapping
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from dripkit.hydraulics.units import Values


def rmse(observed: ArrayLike, estimated: ArrayLike) -> float:
    """Root mean square error, in the unit of the data.

    >>> rmse([1, 2], [2, 3])
    1.0
    """
    return float(np.sqrt(np.mean(np.subtract(estimated, observed) ** 2)))


def error_percentile(observed: ArrayLike, estimated: ArrayLike, percent: Values = 95) -> Values:
    """The relative error, a fraction, that `percent` of the estimates stay within.

    >>> print(round(error_percentile([10, 10, 10], [10, 11, 8], 50), 3))
    0.1
    """
    return np.percentile(np.abs(np.divide(estimated, observed) - 1), percent)


def pearson_r(observed: ArrayLike, estimated: ArrayLike) -> float:
    """Precision: 1 for any rising straight line, even one far from 1:1.

    >>> round(pearson_r([1, 2, 3], [2, 4, 6]), 6)
    1.0
    """
    return float(np.corrcoef(np.asarray(observed, float), np.asarray(estimated, float))[0, 1])


def willmott_d(observed: ArrayLike, estimated: ArrayLike) -> float:
    """Accuracy, from 0 to 1: d = 1 − Σ(E − O)² / Σ(|E − Ō| + |O − Ō|)².

    >>> round(willmott_d([1, 2, 3], [2, 4, 6]), 4)
    0.5333
    """
    o, e = np.asarray(observed, float), np.asarray(estimated, float)
    return float(1 - np.sum((e - o) ** 2) / np.sum((abs(e - o.mean()) + abs(o - o.mean())) ** 2))


def camargo_c(observed: ArrayLike, estimated: ArrayLike) -> float:
    """Performance: c = d r.

    >>> round(camargo_c([1, 2, 3], [2, 4, 6]), 4)
    0.5333
    """
    return willmott_d(observed, estimated) * pearson_r(observed, estimated)


def camargo_class(c: float) -> str:
    """The word for c in the start-connector study's Table 12, which ends at 0.41.

    >>> camargo_class(0.97)
    'excellent'
    """
    names = ["very bad", "bad", "poor", "middling", "good", "very good", "excellent"]
    return names[bisect_left([0.40, 0.50, 0.60, 0.65, 0.75, 0.85], c)]


def tukey(groups: Mapping[str, ArrayLike]) -> dict[tuple[str, str], float]:
    """Tukey's test: the p-value of each pair's difference in means, for independent replicates.

    >>> round(tukey({"a": [1, 2, 3], "b": [4, 5, 6]})["a", "b"], 3)
    0.021
    """
    from scipy.stats import tukey_hsd

    p = tukey_hsd(*groups.values()).pvalue
    return {(a, b): float(p[i, j]) for (i, a), (j, b) in combinations(enumerate(groups), 2)}
