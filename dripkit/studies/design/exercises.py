"""Exercises on the design of a subunit."""

import math
from bisect import bisect

import numpy as np

from dripkit.core.charts import percent
from dripkit.core.exercise import FLOW_SLIP, LENGTH_SLIP, Exercise, Move
from dripkit.errors import InputError
from dripkit.hydraulics import friction, pipe, water
from dripkit.hydraulics.subunit import questions
from dripkit.hydraulics.units import L_H, MM, Array
from dripkit.studies.design import advice
from dripkit.studies.design.cautions import CUSTOMARY_M_S
from dripkit.studies.design.model import Design

BORES_MM = (29, 36, 46, 59, 70, 84, 104, 132, 151)  # the notebook's list
# On a manifold too short and wide to lose any head.
_ONE_TAKEOFF = {
    "laterals": 1,
    "feed_after_lateral": 0,
    "lateral_spacing_m": 0.01,
    "manifold_slope": 0,
    "manifold_diameter_mm": 1000,
    "manifold_diameter_changes_mm": "",
}


def _mean_flow_l_h(case: Design) -> float:
    if not case.summary["mean_flow_l_h"]:
        raise InputError("Every emitter is dry.")
    return float(f"{case.summary['mean_flow_l_h']:.4g}")


def _require_a_plane(case: Design) -> None:
    if case.inputs.field:
        raise InputError("It needs a plane field, and this one is from a file.")


def predict(case: Design) -> Exercise:
    _require_a_plane(case)
    slope = case.inputs.lateral_slope
    tilted = round(slope - 0.006, 9)
    other = Design(case.inputs.but(lateral_slope=tilted))
    before, after = case.summary["flow_variation"], other.summary["flow_variation"]
    same = math.isclose(before, after, abs_tol=5e-4)
    return Exercise(
        f"Predict, then move the slider. The laterals' slope goes from {slope:g} to {tilted:g}, "
        "further downhill. What does the flow variation do?",
        "Compare the head that the far end gains by falling with what friction takes from it.",
        f"The far end drops {0.006 * case.lengths[0]:.2f} m, against "
        f"{case.losses['loss_lateral_friction_m']:.2f} m of friction in a lateral. The variation "
        f"goes from {100 * before:.1f} % to {100 * after:.1f} %.",
        "stays" if same else "rises" if after > before else "falls",
        options=("rises", "falls", "stays"),
        move=Move("laterals", case.inputs, "lateral_slope", tilted),
    )


def velocity(case: Design) -> Exercise:
    flow, count = _mean_flow_l_h(case), case.summary["emitters"]
    if case.inputs.feed_after_lateral:
        raise InputError("It needs a manifold that is fed at one end.")
    bore = np.ravel(case.subunit.manifold.diameters)[0] / MM
    answer = pipe.velocity(count * flow * L_H, bore * MM)
    return Exercise(
        f"The {count:,} emitters give {flow:g} L/h each on average. How fast does the water enter "
        f"the {bore:g} mm manifold?",
        "The inlet carries every emitter's flow. $V = 4Q/\\pi D^2$, in m³/s and m.",
        f"$Q$ = {count:,} × {flow:g} / 3,600,000 = {count * flow * L_H:.4g} m³/s, "
        f"so $V$ = {answer:.3g} m/s.",
        answer,
        "m/s",
        slips={FLOW_SLIP: answer / L_H, LENGTH_SLIP: answer * MM**2},
    )


def by_hand(case: Design) -> Exercise:
    given, flow = case.inputs, _mean_flow_l_h(case)
    count, bore = int(case.layout.counts.max()), given.lateral_diameter_mm
    length, viscosity = case.lengths.max(), water.viscosity(given.temperature_c)
    gradient = friction.blasius_gradient(count * flow * L_H, bore * MM, viscosity)
    factor = friction.christiansen(count)
    answer = factor * gradient * length
    return Exercise(
        f"Check the solver by hand. A {bore:g} mm lateral of {length:g} m has {count:,} emitters "
        f"of {flow:g} L/h. With Blasius's $f = 0.3164\\,Re^{{-0.25}}$, ν = {viscosity:.4g} m²/s "
        f"and Christiansen's $F$ = {factor:.3f}, how much head does friction take?",
        "Find the gradient $J$ as if the whole inflow ran to the end. The loss is $F J L$.",
        f"The inflow is {count * flow:.4g} L/h and $J$ = {gradient:.4g} m/m, so the loss is "
        f"{answer:.3g} m. The solver has {case.losses['loss_lateral_friction_m']:.3g} m in the "
        "lateral that loses most, with its own friction law and no two flows alike.",
        answer,
        "m",
        slips={
            "you have left out F": answer / factor,
            FLOW_SLIP: answer / L_H**1.75,
            LENGTH_SLIP: answer * MM**4.75,
        },
    )


def allowance(case: Design) -> Exercise:
    x, head = case.subunit.emitter.x, case.inputs.inlet_head_m
    if not (x and head):
        raise InputError("It needs an inlet head, and emitters that respond to pressure.")
    variation, emitter = advice.limits(case.inputs).variation, case.subunit.emitter
    answer = head - emitter.head_for_share(1 - variation, head)
    responding = min(head, emitter.compensation_head)
    return Exercise(
        f"The best-fed emitter has {head:g} m, and flows may vary by {100 * variation:g} %. With "
        f"$x$ = {x:g}, how many metres less may the worst-fed one have?",
        "$q_\\min / q_\\max = (H_\\min / H_\\max)^x$. A compensating emitter's flow stops growing "
        "at its compensation head, so put that for $H_\\max$ if it is the lower.",
        f"$H_\\min$ = {responding:g} × {1 - variation:g}^(1/{x:g}) = {head - answer:.3g} m, so "
        f"friction, fittings and slope have {answer:.3g} m to share.",
        answer,
        "m",
        slips={"you gave the lowest head, not the drop to it": head - answer},
    )


def design(case: Design) -> Exercise:
    wanted = float(f"{1.1 * _mean_flow_l_h(case):.3g}")
    other = Design(case.inputs.but(target_flow_l_h=wanted))
    head = other.needed.head_m
    if not head or other.needed.limit != questions.MEAN_FLOW:
        raise InputError("No inlet head makes these emitters give a tenth more within the limits.")
    return Exercise(
        f"Design. The crop needs a mean of {wanted:g} L/h from each emitter. What head must the "
        "subunit's inlet have?",
        "Flow goes nearly as $H^x$, so scale the inlet head by the ratio of flows to the power "
        "$1/x$. Then check with the chart *The inlet head for a flow*.",
        f"The mean is now {_mean_flow_l_h(case):g} L/h at {case.inputs.inlet_head_m:g} m. Solving "
        f"the subunit at trial heads closes on {head:.2f} m.",
        head,
        "m",
    )


def length(case: Design) -> Exercise:
    _require_a_plane(case)
    given = case.inputs.but(sides=1, **_ONE_TAKEOFF)
    found = Design(given).longest
    if not found.emitters:
        raise InputError("No length of lateral keeps the limits.")
    return Exercise(
        f"Design. How long may one of these laterals be, on a slope of {given.lateral_slope:g} and "
        f"with {given.inlet_head_m:g} m at its take-off, if its flows may vary by "
        f"{100 * found.search.limits.variation:g} % and its heads must keep their limits?",
        "Set one lateral and add emitters until a limit is reached. Or, on level ground, "
        "scale the loss worked by hand, which grows as $L^{2.75}$, up to the drop allowed.",
        f"{found.emitters:,} emitters keep the limits, which makes {found.length_m:.4g} m (the "
        f"limit that binds: {found.limit}). The chart *The longest lateral* answers for the whole "
        "field, where the manifold and any second side count too.",
        found.length_m,
        "m",
        tolerance=0.03,
        slips={"you gave the number of emitters, not the length": found.emitters},
    )


def place(case: Design) -> Exercise:
    _require_a_plane(case)
    total, friction_loss = (
        2 * case.inputs.counts[0],
        case.losses["loss_lateral_friction_m"],
    )
    # A fall like the friction puts the answer well inside the line, whatever the pipe.
    slope = min(float(f"{friction_loss / case.lengths[0]:.2g}"), 1)
    pair = {"sides": 2, "lateral_slope": slope, **_ONE_TAKEOFF}

    def lowest(uphill: int) -> Array:
        counts = {"emitters_per_lateral": uphill, "emitters_side_2": total - uphill}
        counts["lateral_length_m"] = None  # type: ignore[assignment]
        built = Design(case.inputs.but(**pair, **counts))
        return np.minimum.reduceat(built.solution.heads, built.layout.starts)

    shorter = bisect(range(1, total), False, key=lambda n: bool(np.less(*lowest(n))))
    uphill = max({max(shorter, 1), min(shorter + 1, total - 1)}, key=lambda n: lowest(n).min())
    if lowest(uphill).min() <= 0 or not slope:
        raise InputError("A pair of these laterals runs dry.")
    return Exercise(
        f"Where does the manifold go? A row of {total:,} of your emitters runs down a slope of "
        f"{slope:g}, and one take-off feeds both ways. How many belong uphill of it, for the "
        "lowest head in the row to be as high as it can?",
        f"Set `laterals=1, sides=2, lateral_slope={slope:g}`, and share the emitters between "
        "`emitters_per_lateral` and `emitters_side_2` until both sides have the same lowest head.",
        f"With {uphill:,} uphill and {total - uphill:,} downhill, the lowest heads are "
        "{:.2f} and {:.2f} m. ".format(*lowest(uphill))
        + f"That is {100 * uphill / total:.0f} % of the way from the top: the 24 % holds only for "
        "the bore that makes the row longest.",
        uphill,
        "emitters",
        tolerance=0.03,
        slips={"you gave the emitters downhill": total - uphill},
    )


def pipes(case: Design) -> Exercise:
    _require_a_plane(case)
    laterals = math.ceil(1.5 * case.inputs.laterals)
    larger = case.inputs.but(laterals=laterals, manifold_diameter_changes_mm="")
    limits, tried = advice.limits(larger), []
    for bore in BORES_MM:
        try:
            built = Design(larger.but(manifold_diameter_mm=bore))
        except InputError:  # such as a pipe that its connectors would block
            continue
        found, speed = built.summary, built.operation["velocity_manifold_m_s"]
        broken = limits.broken(built.subunit.emitter, found["head_min_m"], found["head_max_m"])
        tried.append(f"{bore:g} mm gives {percent(found['flow_variation'])} and {speed:.2f} m/s")
        if not broken and speed <= CUSTOMARY_M_S:
            break
    else:
        raise InputError("No pipe on the list keeps the limits of a field half as large again.")
    return Exercise(
        f"Which pipe? Your field grows to {laterals:,} laterals a side. Of the bores "
        f"{', '.join(f'{each:g}' for each in BORES_MM)} mm, which is the narrowest single manifold "
        f"that keeps {100 * limits.variation:g} % of flow variation, the limits of head, and "
        f"{CUSTOMARY_M_S:g} m/s?",
        "The velocity needs no solver: find the bore that carries the whole inflow at the limit. "
        "Then solve the field with that pipe and the wider ones.",
        f"{'; '.join(tried[-2:])}, and keeps every limit.",
        bore,
        "mm",
    )


EXERCISES = {
    pose.__name__: pose
    for pose in (predict, velocity, by_hand, allowance, length, design, place, pipes)
}
