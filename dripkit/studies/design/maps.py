"""The field from above, in its true shape. No map grows with the size of the field."""

import numpy as np

from dripkit.core.charts import Chart, figure, percent
from dripkit.hydraulics.units import Array
from dripkit.studies.design.model import Design

_MOST_ROWS, _COLUMNS = 40, 60
_STRETCHED = "The colours span the range of the values, however small it is, so read the scale."


def _headline(case: Design) -> dict[str, str]:
    summary = case.summary
    return {
        "Inflow": figure(summary["inflow_l_h"], "L/h"),
        "Heads": f"{summary['head_min_m']:.2f} to {summary['head_max_m']:.2f} m",
        "Flow variation": percent(summary["flow_variation"]),
        "Dry emitters": f"{summary['dry_emitters']:,} of {summary['emitters']:,}",
    }


def flow(case: Design) -> Chart:
    title = "Emitter flow over the field"
    return _map(case, case.flows_l_h, title, "Emitter flow (L/h)", _STRETCHED, _headline(case))


def head(case: Design) -> Chart:
    title = "Pressure head over the field"
    return _map(case, case.solution.heads, title, "Pressure head (m)", _STRETCHED, _headline(case))


def ground(case: Design) -> Chart:
    heights = case.subunit.ground
    figures = {
        "Ground": f"{heights.min() + 0:.2f} to {heights.max() + 0:.2f} m",
        "Application rate": figure(case.operation["application_mm_h"], "mm/h", 3),
        "Travel time": figure(case.operation["travel_time_min"], "min", 3),
    }
    caption = "Where the ground is 1 m higher, the pressure head is 1 m lower."
    return _map(case, heights, "The ground", "Above the inlet (m)", caption, figures)


def scatter(case: Design) -> Chart:
    fields = {"From the heads alone": case.flows_l_h, "Simulated": case.simulated_l_h}
    return _map(
        case,
        case.simulated_l_h,
        "Simulated flow, with manufacturing scatter",
        "Simulated flow (L/h)",
        "The manufacturing variation is simulated. It often hides the effect of the heads.",
        {name: f"{q.min():.3g} to {q.max():.3g} L/h" for name, q in fields.items()},
    )


def _map(
    case: Design, values: Array, title: str, scale: str, caption: str, figures: dict[str, str]
) -> Chart:
    laid, along = case.layout, case.subunit.takeoff_positions
    reach = np.append(np.where(laid.sides == 1, 1, -1) * case.lengths, 0)
    # Each side has its own columns, so that no cell straddles the manifold.
    left = round(_COLUMNS * -reach.min() / np.ptp(reach))
    left = min(max(left, int(reach.min() < 0)), _COLUMNS - int(reach.max() > 0))
    x = np.union1d(
        np.linspace(0, reach.min(), left + 1), np.linspace(0, reach.max(), _COLUMNS - left + 1)
    )
    middles = (x[:-1] + x[1:]) / 2
    rows = np.linspace(0, along.size - 1, min(along.size, _MOST_ROWS)).round().astype(int)
    half = case.inputs.lateral_spacing_m / 2
    y = np.r_[along[0] - half, (along[rows][:-1] + along[rows][1:]) / 2, along[-1] + half]

    lateral_at = np.full((along.size, 2), -1)
    lateral_at[laid.takeoffs, laid.sides - 1] = np.arange(laid.sides.size)
    lateral = lateral_at[rows][:, (middles < 0).astype(int)]
    number = case.subunit.lateral.lengths.cumsum().searchsorted(np.abs(middles))
    exists = (lateral >= 0) & (number < laid.counts[lateral])
    cells = np.where(exists, values[np.where(exists, laid.starts[lateral] + number, 0)], np.nan)

    sides = " Side 2 is on the left." if reach.min() < 0 else ""
    caption = f"The map is to scale, and each cell shows one emitter.{sides} {caption}"
    axes = "From the manifold (m)", "Along the manifold (m)"
    chart = Chart(title, *axes, caption, figures, equal_scale=True)
    return (
        chart.map(x, y, cells, scale)
        .line([0, 0], [min(along[0], 0), along[-1]], "manifold", Chart.GREY)
        .points([0], [0], "inlet", 1)
    )
