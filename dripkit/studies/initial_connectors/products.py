"""The tested connectors and pipes, in SI units, and their printed curves."""

from dataclasses import dataclass
from functools import cache
from typing import Any

from dripkit.hydraulics import friction, pipe
from dripkit.hydraulics.units import MM, Values
from dripkit.resources import published_table

CONNECTORS = (1, 2, 3, 4, 5)
MANIFOLDS = (35, 50, 75)
LATERALS = (10, 13, 16, 20, 26)


@dataclass(frozen=True)
class Connector:
    inlet_diameter: float
    outlet_diameter: float
    length: float


@dataclass(frozen=True)
class Curve:
    """A printed power law in m³/s, read against the velocity in its pipe."""

    coefficient: float
    exponent: float
    diameter: float

    def __call__(self, velocity: Values) -> Values:
        flow = velocity * pipe.area(self.diameter)
        return friction.power_law(flow, self.coefficient, self.exponent)


def _rows(table: int) -> list[Any]:
    return list(published_table("initial_connectors", table).itertuples())


@cache
def manifold_diameter(dn: int) -> float:
    return next(float(row.diameter_mm) * MM for row in _rows(2) if row.manifold_dn == dn)


@cache
def lateral_diameter(dn: int) -> float:
    return next(float(row.diameter_mm) * MM for row in _rows(5) if row.lateral_dn == dn)


@cache
def protrusion_area(connector: int, manifold_dn: int) -> float:
    """Of the connector and its seal, inside the manifold."""
    areas = {(row.connector, row.manifold_dn): row.protrusion_area_m2 for row in _rows(3)}
    return float(areas[connector, manifold_dn])


@cache
def dimensions(connector: int) -> Connector:
    return Connector(**{r.dimension: r.mean_mm * MM for r in _rows(7) if r.connector == connector})


@cache
def direct_curves() -> dict[tuple[int, int], Curve]:
    """Table 15, by connector and manifold."""
    return {
        (r.connector, r.manifold_dn): Curve(
            r.coefficient, r.exponent, manifold_diameter(r.manifold_dn)
        )
        for r in _rows(15)
    }


@cache
def lateral_curves() -> dict[tuple[int, int, int], Curve]:
    """Table 20, by connector, lateral and manifold, without the rows that cannot be read."""
    return {
        (r.connector, r.lateral_dn, r.manifold_dn): Curve(
            r.coefficient, r.exponent, lateral_diameter(r.lateral_dn)
        )
        for r in _rows(20)
        if r.coefficient > 0 and r.exponent > 0
    }


def tested_laterals(connector: int) -> list[int]:
    return sorted({lateral for tested, lateral, _ in lateral_curves() if tested == connector})
