"""The charts of the two recommendations, drawn from the trials of their searches."""

import re
from collections.abc import Sequence

import numpy as np

from dripkit.core.charts import Axis, Chart, figure
from dripkit.core.study import View
from dripkit.hydraulics.subunit import questions
from dripkit.hydraulics.units import L_H
from dripkit.studies.design import advice, inputs, maps
from dripkit.studies.design.model import Design

_LENGTHS_DRAWN, _HEADS_DRAWN = 5, 4


def _filled_in(known: Sequence[float], low: float, high: float, points: int) -> list[float]:
    """Each new point costs a solve of the field, so none is put near one that is known."""
    grid, step = np.linspace(low, high, points, retstep=True)
    new = [x for x in grid[1:-1] if np.abs(np.subtract(known, x)).min() > step / 2]
    return sorted({low, high, *known, *new})


def _caption(*sentences: str) -> str:
    """Without the advice to give a parameter: on a page, the chart has no such control."""
    return re.sub(r" Give [^.]*\.", "", " ".join(sentences))


def longest(case: Design) -> Chart:
    found = case.longest
    search, best = found.search, found.emitters
    far = min(1.4 * (best or found.entered) + 1, search.most)
    known = [best or 1, min(found.entered, search.most)]
    counts = sorted(set(map(int, _filled_in(known, 1, far, _LENGTHS_DRAWN))))
    trials = [search.trial(count) for count in counts]
    emitter = case.subunit.emitter
    uneven = np.array([100 * questions.variation(emitter, t.lowest, t.highest) for t in trials])
    lengths = np.array([found.length_of(count) for count in counts])
    broken = np.array([bool(search.broken(count)) for count in counts])
    is_best = np.equal(counts, best)
    keeps = ~broken & ~is_best
    at_least = "at least " if found.limit == questions.NO_LIMIT else ""
    unsaid = (
        [] if case.inputs.target_variation else [*found.remarks, *advice.assumptions(case.inputs)]
    )
    chart = Chart(
        "The longest lateral that keeps the limits",
        "Length of the laterals (m)",
        Axis("Flow variation in the field (%)", zero=True),
        _caption("Each point is the whole field, solved with laterals of that length.", *unsaid),
        {
            "Longest": at_least + figure(found.length_m, "m") if best else "none",
            "Emitters": f"{at_least}{best:,}",
            "What limits it": found.limit,
        },
    )
    return (
        chart.line(lengths, uneven, colour=Chart.GREY)
        .line(lengths[[0, -1]], 100 * search.limits.variation, "allowed", Chart.GREY, dashed=True)
        .points(lengths[keeps], uneven[keeps], "keeps every limit", 0)
        .points(lengths[broken], uneven[broken], "breaks a limit", 1)
        .points(lengths[is_best], uneven[is_best], "the longest", 2)
        .current(found.length_of(found.entered), 100 * case.summary["flow_variation"])
    )


def _head(head: float | None) -> str:
    return "out of reach" if head is None else figure(head, "m")


def inlet_head(case: Design) -> Chart:
    needed, now, wanted = case.needed, case.inputs.inlet_head_m, case.target_flow_l_h
    ends = [now, now if needed.head_m is None else needed.head_m]
    heads = _filled_in(ends, 0.8 * min(ends), 1.15 * max(ends) + 1, _HEADS_DRAWN)
    flows = [needed.search.trial(head).mean_flow / L_H for head in heads]
    unsaid = [
        "No flow was asked for, so the flow wanted is what one emitter gives at your inlet head. "
        "The extra head makes up for the losses and the slopes.",
        *needed.remarks,
        *([] if case.inputs.target_variation else advice.assumptions(case.inputs)),
    ]
    chart = Chart(
        "The inlet head for a wanted mean flow",
        "Inlet head (m)",
        "Mean emitter flow (L/h)",
        "The least head that gives the flow wanted and keeps the limits."
        if case.inputs.target_flow_l_h
        else _caption(*unsaid),
        {
            "Mean flow now": figure(case.summary["mean_flow_l_h"], "L/h"),
            "Wanted": figure(wanted, "L/h"),
            "Head for the flow alone": _head(needed.for_flow_m),
            "Head for the limits too": _head(needed.head_m),
            "What sets it": needed.limit,
        },
    )
    chart.line(heads, flows, "the subunit").line(
        [heads[0], heads[-1]], wanted, "wanted", dashed=True
    )
    if needed.head_m is not None:
        chart.points([needed.head_m], [flows[heads.index(needed.head_m)]], "needed")
    return chart.current(now, case.summary["mean_flow_l_h"])


_GROUND = ("lateral_slope", "manifold_slope")
VIEWS = {
    "field": View(
        "Map of emitter flow", maps.flow, inputs.LATERAL, ("lateral_slope", "inlet_head_m")
    ),
    "head_map": View("Map of head", maps.head, inputs.MANIFOLD, _GROUND),
    "ground_map": View("Map of the ground", maps.ground, inputs.FIELD, _GROUND),
    "scatter": View(
        "Map with simulated scatter", maps.scatter, inputs.EMITTER, ("manufacturing_cv",)
    ),
    "longest": View(
        "The longest lateral", longest, inputs.TARGETS, ("lateral_slope", "target_variation")
    ),
    "inlet_head": View(
        "The inlet head for a flow", inlet_head, inputs.TARGETS, ("target_flow_l_h",)
    ),
}
