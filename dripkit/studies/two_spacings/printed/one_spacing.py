"""The longest laterals with one spacing: Tables 17 to 24."""

from collections.abc import Iterator
from operator import sub, truediv
from statistics import fmean
from types import SimpleNamespace

import numpy as np

from dripkit.core.ledger import Check, between, carried, copied, follows
from dripkit.hydraulics import friction, uniformity
from dripkit.hydraulics.lateral import Lateral
from dripkit.hydraulics.units import L_H
from dripkit.studies.two_spacings.printed import lines, sheets
from dripkit.studies.two_spacings.printed.lines import SOURCE, Figures, cells, thesis

EITHER = "The thesis takes either of the two emitters around the mean flow."


def checks() -> Iterator[Check]:
    for row in SOURCE.table(17):
        end = thesis(flow_variation=float(row.flow_variation)).end_head
        heads: Figures = {"head_min_m": end, "loss_m": row.head_max_m - end}
        yield from cells("Table 17", f"{100 * row.flow_variation:.0f} %", row, heads)
    yield from sheets.excerpt(18, *lines.standard_sheet(SOURCE.table(19)[0]))
    yield from _longest(19, "friction")
    yield from _longest(20, "friction")
    yield from _remarks()
    yield from _longest(21, "emitter_loss")
    yield from _longest(22, "emitter_loss")
    for row in SOURCE.table(23):
        yield from cells("Table 23", lines.label(row), row, _uniformity(row))
    for row in SOURCE.table(24):
        yield from cells("Table 24", lines.label(row), row, _starting_line(row))


def _longest(number: int, varied: str) -> Iterator[Check]:
    for row in SOURCE.table(number):
        sheet, note = lines.standard_sheet(row)
        case = f"{row.spacing_m.text} m, {getattr(row, varied).replace('eq', 'eq. ')}"
        yield from cells(f"Table {number}", case, row, _column(row, lines.marched(sheet)), note)


def _around_mean(line: Lateral) -> list[int]:
    above = int(np.searchsorted(line.flow, line.flow.mean()))
    return [above - 1, above]


def _column(row: SimpleNamespace, line: Lateral) -> Figures:
    """Each number by the march, and by the others of its column."""
    shares = 100 * line.position / line.length
    # The printed share tells which emitter the thesis took. All else must then fit that one.
    i = min(_around_mean(line), key=lambda i: abs(shares[i] - row.mean_from_inlet_percent))
    inlet = thesis().inputs.inlet_head_m

    def lost(head: float) -> float:
        return float(100 * (inlet - head) / (inlet - line.head[0]))

    by_row = carried(lost, row.mean_head_m)
    return {
        "inflow_l_h": line.inflow / L_H,
        "length_m": [line.length, follows(lambda n: (n - 1) * row.spacing_m, row.emitters)],
        "emitters": [len(line), follows(lambda m: m / row.spacing_m + 1, row.length_m)],
        "mean_flow_l_h": [
            line.flow.mean() / L_H,
            carried(truediv, row.inflow_l_h, row.emitters),
        ],
        "mean_from_inlet_m": [
            line.position[i],
            carried(lambda p, m: p * m / 100, row.mean_from_inlet_percent, row.length_m),
        ],
        "mean_from_inlet_percent": [
            shares[i],
            follows(lambda d, m: 100 * d / m, row.mean_from_inlet_m, row.length_m),
        ],
        "mean_head_m": line.head[i],
        # The eq. 46 columns take this share from a head in whole centimetres.
        "loss_to_mean_percent": by_row if row.friction == "eq46" else [lost(line.head[i]), by_row],
    }


def _remarks() -> Iterator[Check]:
    source, text, rows = "Section 6.5.1", SOURCE.text, SOURCE.table(19) + SOURCE.table(20)
    position = fmean(row.mean_from_inlet_percent for row in rows)
    yield Check(source, "inlet to mean, %", text.mean_position_percent, position)
    shares = [row.loss_to_mean_percent for row in rows]
    yield Check(source, "least loss to mean, %", text.loss_to_mean_min_percent, min(shares))
    yield Check(source, "greatest loss to mean, %", text.loss_to_mean_max_percent, max(shares))
    blasius = lines.fitted(11, "blasius_m_m")
    factors = [
        SOURCE.row(17, flow_variation=row.flow_variation).loss_m
        / (blasius(row.inflow_l_h) * row.length_m)
        for row in rows
        if row.friction == "eq47"
    ]
    note = "The loss of the eq. 47 lines over Table 11's Blasius loss at their inflow."
    yield Check(source, "least outlet factor", text.outlet_factor_min, min(factors), note)
    yield Check(source, "greatest outlet factor", text.outlet_factor_max, max(factors), note)
    factor = friction.christiansen(fmean(row.emitters for row in rows), exponent=2)
    note = "For Darcy-Weisbach's exponent of 2. Eq. 47's 1.75 gives 0.365, as the lines do."
    yield Check(source, "Christiansen's factor", text.christiansen_factor, factor, note)


def _uniformity(row: SimpleNamespace) -> Figures:
    """Eq. 39, 42 and 44, from the heads that Tables 17, 21 and 22 print."""
    maker, (_, standard) = SOURCE.values(7), lines.standard_row(row)
    least = SOURCE.row(17, flow_variation=row.flow_variation).head_min_m
    ratio = uniformity.min_over_mean_flow(least, standard.mean_head_m, maker.emitter_x)
    scatter = maker.manufacturing_cv, 1 / row.spacing_m
    return {
        "cue_cvf_percent": uniformity.emission_uniformity(ratio, *scatter),
        "cue_d_percent": uniformity.nakayama(*scatter),
        "cue_n_percent": uniformity.barragan(ratio, *scatter),
    }


def _starting_line(row: SimpleNamespace) -> Figures:
    place, first = lines.standard_row(row)
    line = lines.marched(lines.standard_sheet(first)[0])
    least = SOURCE.row(17, flow_variation=row.flow_variation).head_min_m
    return {
        "mean_head_m": copied(first.mean_head_m, place),
        "head_min_m": copied(least, "Table 17"),
        "mean_flow_l_h": copied(first.mean_flow_l_h, place),
        "mean_flow_l_h_m": follows(truediv, row.mean_flow_l_h, row.spacing_m),
        "length_m": [line.length, copied(first.length_m, place)],
        "mean_from_end_m": [
            between(*line.distance[_around_mean(line)[::-1]], reason=EITHER),
            follows(sub, first.length_m, first.mean_from_inlet_m),
        ],
    }
