"""The published words for a coefficient. Table numbers are those of Andrade (2009).

Where a printed table leaves a gap between two classes, the gap goes to the worse one.
"""

from bisect import bisect_left


def manufacturing_solomon(cv: float) -> str:
    """Solomon's (1979) class for a manufacturing CV, a fraction. Table 3.

    >>> manufacturing_solomon(0.0353)
    'average'
    """
    names = ["excellent", "average", "marginal", "poor", "very poor"]
    return names[bisect_left([0.03, 0.07, 0.10, 0.14], cv)]


def manufacturing_asae(cv: float) -> str:
    """The ASAE EP405.1 class for a point emitter's manufacturing CV, a fraction. Table 5.

    >>> manufacturing_asae(0.0353)
    'excellent'
    """
    if cv < 0.05:
        return "excellent"
    return ["average", "marginal", "poor", "unacceptable"][bisect_left([0.07, 0.11, 0.15], cv)]


def recommended_uniformity(slope: float) -> tuple[int, int]:
    """The ASAE EP405.1 range of design CUE, %, for annual crops with emitters under 1 m apart.

    Table 6. The slope is a fraction.

    >>> recommended_uniformity(0.0)
    (80, 90)
    """
    return (80, 90) if abs(slope) < 0.02 else (70, 85)
