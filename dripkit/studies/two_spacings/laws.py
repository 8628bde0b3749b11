"""The MANARI hose of Andrade (2009): its size, and the laws to choose from. Flows in m³/s."""

from collections.abc import Callable
from functools import cache

from dripkit.hydraulics import friction, local_losses, pipe
from dripkit.hydraulics.units import L_H, MM, Values
from dripkit.measurements.fits import PowerLaw, fit_power_law, fit_through_origin
from dripkit.resources import published_table

Law = Callable[[Values], Values]

DIAMETER_MM = 16.232
ROUGHNESS = 1e-5
BENCH_EMITTERS = 156.33
TESTED_L_H = (121.35, 699.05)
ADOPTED_THETA = 0.009933

# Coefficient and exponent in L/h, rounded as in print: the thesis marches with these.
PRINTED_GRADIENTS = {"eq47": (9e-7, 1.75), "eq46": (1e-5, 1.325)}
FRICTION_LAWS = {
    "eq47": "Eq. 47 (Blasius, rounded)",
    "eq46": "Eq. 46 (bench, rounded)",
    "bench": "Bench, refitted",
    "blasius": "Blasius",
    "colebrook": "Colebrook-White",
    "swamee": "Swamee",
    "hazen_williams": "Hazen-Williams",
}
EMITTER_LOSS_LAWS = {
    "eq49": "Eq. 49 (obstruction index)",
    "measured": "Bench, corrected",
    "eq50": "Eq. 50 (bench, as printed)",
    "eq19": "Eq. 19 (Provenzano 2004)",
    "eq20": "Eq. 20 (Provenzano 2005)",
    "none": "None",
}


def gradient_law(name: str, diameter: float, viscosity: float) -> Law:
    if name == "bench":
        fit = bench_fit()
        return _in_l_h(fit.coefficient, fit.exponent)
    if name in PRINTED_GRADIENTS:
        return _in_l_h(*PRINTED_GRADIENTS[name])
    if name == "hazen_williams":
        return lambda flow: friction.hazen_williams(flow, diameter)
    factors: dict[str, Law] = {
        "laminar": friction.laminar,
        "blasius": friction.blasius,
        "colebrook": lambda reynolds: friction.colebrook(reynolds, ROUGHNESS / diameter),
        "swamee": lambda reynolds: friction.swamee(reynolds, ROUGHNESS / diameter),
    }
    factor = factors[name]
    return lambda flow: friction.darcy_weisbach(
        factor(pipe.reynolds(flow, diameter, viscosity)), flow, diameter
    )


def emitter_loss_law(name: str, diameter: float) -> Law:
    area = pipe.area(diameter)
    if name == "eq50":
        printed_theta = _in_l_h(1e-14, 3.459)
        return lambda flow: local_losses.local_loss(printed_theta(flow), flow / area)
    at_unit_flow = local_losses.local_loss(thetas()[name], 1 / area)  # once, not at every emitter
    return lambda flow: at_unit_flow * flow * flow


@cache
def thetas() -> dict[str, float]:
    """The laws whose loss coefficient, which the thesis calls θ, is a constant."""
    sizes = published_table("two_spacings", 9)
    ratio = float(sizes.diameter_mm.mean() / sizes.clear_diameter_mm.mean())
    flow, loss = bench_emitter_losses()
    velocity_head = pipe.velocity_head(pipe.velocity(flow, DIAMETER_MM * MM))
    return {
        "eq49": ADOPTED_THETA,
        "measured": float(fit_through_origin(velocity_head, loss).slopes[0]),
        "eq19": local_losses.provenzano_2004(ratio),
        "eq20": local_losses.provenzano_2005(ratio),
        "none": 0.0,
    }


def bench_emitter_losses() -> tuple[Values, Values]:
    """Table 13's flows, and the loss per emitter at each. The negative one is kept."""
    bench = published_table("two_spacings", 13)
    loss = local_losses.by_difference(bench.loss_with_m, bench.loss_without_m, BENCH_EMITTERS)
    return bench.flow_l_h.to_numpy() * L_H, loss.to_numpy()


@cache
def bench_fit() -> PowerLaw:
    """Eq. 46 before rounding."""
    bench = published_table("two_spacings", 10)
    return fit_power_law(bench.flow_l_h, bench.gradient_m_m)


def _in_l_h(coefficient: float, exponent: float) -> Law:
    in_si = coefficient / L_H**exponent
    return lambda flow: friction.power_law(flow, in_si, exponent)
