"""Andrade's slips, re-enacted to get the printed numbers."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from dripkit.hydraulics import friction, local_losses, pipe, uniformity, water
from dripkit.hydraulics.units import L_H
from dripkit.studies.two_spacings import laws, measures
from dripkit.studies.two_spacings.printed import bench, sheets, verdict
from dripkit.studies.two_spacings.printed.lines import SOURCE, proposed, thesis

CV = 0.0353
HEADLINE = SOURCE.table(28)[0]
PAIRS = SOURCE.table(27) + SOURCE.table(28)


def rounds_to(printed, steps=0.5):
    return approx(printed, abs=steps * printed.step)


@pytest.mark.parametrize("name", ["laminar", "blasius", "colebrook", "swamee"])
def test_table_11_is_for_water_at_18_degrees(name):
    law = laws.gradient_law(name, 0.0162, water.viscosity(18))
    for row in SOURCE.table(11):
        assert law(row.flow_l_h * L_H) == rounds_to(getattr(row, f"{name}_m_m"), steps=1)


def test_the_benchs_reynolds_numbers_are_for_18_degrees_too():
    for flow, printed in [(121.35, SOURCE.text.reynolds_min), (699.05, SOURCE.text.reynolds_max)]:
        assert pipe.reynolds(flow * L_H, 0.016232, water.viscosity(18)) == rounds_to(printed)


def test_theta_is_the_loss_times_the_velocity_head():
    for row, measured, again in zip(*map(SOURCE.table, (14, 13, 16)), strict=True):
        product = measured.loss_per_emitter_m * pipe.velocity_head(bench.velocity(row.flow_l_h))
        assert product == rounds_to(row.theta)
        assert max(again.measured_m, 0) == row.theta


def test_table_16_is_for_a_bore_of_16_252_mm():
    for row in SOURCE.table(16):
        velocity = pipe.velocity(row.flow_l_h * L_H, 0.016252)
        for equation, theta in bench.printed_thetas().items():
            printed = getattr(row, f"eq_{equation}_m")
            assert local_losses.local_loss(theta, velocity) == rounds_to(printed)


def assert_sheet_matches(columns, rows):
    for row in rows:
        for column in sheets.LABELS.keys() & vars(row).keys():
            assert columns[column][int(row.emitter) - 1] == rounds_to(getattr(row, column), 0.51)


def test_table_18_has_one_more_digit_in_its_exponent_than_eq_46():
    assert round(laws.bench_fit().exponent, 4) == 1.3253
    assert_sheet_matches(sheets.table_18_sheet(1.3253), SOURCE.table(18))


def test_table_25_takes_a_trend_line_of_the_loss_in_metres_for_theta():
    fitted = np.polyfit(SOURCE.column(13, "flow_l_h"), SOURCE.column(13, "loss_per_emitter_m"), 2)
    trend = [float(f"{term:.0e}") for term in fitted]
    assert trend == [8e-9, -3e-6, 4e-4]

    def loss(flow):
        return local_losses.local_loss(np.polyval(trend, flow / L_H), bench.velocity(flow / L_H))

    columns = sheets.table_25_sheet(replace(thesis().hose, emitter_loss=loss))
    assert_sheet_matches(columns, SOURCE.table(25)[1:])
    # The sheet ends where Table 27 says that this line does.
    assert np.searchsorted(columns["head_m"], 10) + 1 == PAIRS[0].emitters


def misbracketed_cue(row):
    a, b = measures.segments(proposed(row))
    # As in Table 26, a segment's mean is its flow over its length.
    ratios = [
        s.flow_per_metre.min() * s.length / (s.flow_per_metre.sum() * s.spacing) for s in (a, b)
    ]
    each = 100 * (1 - 1.27 * CV / np.sqrt([1 / 0.30, 1 / b.spacing]) * ratios)
    return uniformity.length_weighted(each, [a.length, b.length])


@pytest.mark.parametrize("row", PAIRS[:3] + PAIRS[4:])
def test_the_proposals_cue_has_a_misplaced_bracket(row):
    # Eq. 52 itself misses these by 1.8 to 4.3 points.
    assert misbracketed_cue(row) == approx(row.cue_cvf_percent, abs=0.03)


def test_the_headline_cue_is_above_its_ceiling_and_near_the_same_slip():
    ceiling = uniformity.emission_uniformity(1, CV, 1 / 0.30)
    assert ceiling == approx(97.54, abs=0.005)
    assert HEADLINE.cue_cvf_percent > ceiling
    assert misbracketed_cue(HEADLINE) == approx(97.57, abs=0.005)


def test_every_barragan_coefficient_of_the_proposal_is_above_its_ceiling():
    printed = [row.cue_n_percent for row in [*PAIRS, SOURCE.table(26)[2]]]
    assert min(printed) > uniformity.barragan(1, CV, 1 / 0.30)


def test_a_length_left_over_from_table_27_would_nearly_give_the_headline_variation():
    line = proposed(HEADLINE)
    a, b = (uniformity.variation(part.flow_per_metre) for part in measures.segments(line))
    stale = (a * HEADLINE.length_a_m + b * PAIRS[0].length_b_m) / HEADLINE.length_m
    assert stale == approx(HEADLINE.variation, abs=0.0001)


def test_the_thesis_measured_15_percent_over_its_whole_line():
    readings = np.reshape(SOURCE.column(33, "flow_l_h_m"), (4, 8))
    assert uniformity.variation(readings.mean(axis=0)) == approx(0.154, abs=0.0005)


def test_table_21_repeats_a_column_that_later_comparisons_use():
    neighbour, copy = SOURCE.table(21)[2:4]
    line, text = PAIRS[0], SOURCE.text
    assert vars(copy) | {"emitter_loss": "eq50"} == vars(neighbour)
    assert SOURCE.table(24)[0].length_m == copy.length_m
    assert line.length_m - copy.length_m == approx(text.length_gain_m)
    assert copy.emitters - line.emitters == text.emitters_saved
    assert copy.inflow_l_h - line.inflow_l_h == approx(text.inflow_saved_l_h)
    change = 100 * (line.inflow_l_h / copy.inflow_l_h - 1)
    assert change == rounds_to(SOURCE.table(29)[0].inflow_change_percent)


def test_table_22_repeats_a_distance_that_table_24_uses():
    copy, original = SOURCE.table(22)[3], SOURCE.table(22)[5]
    assert copy.mean_from_inlet_m == original.mean_from_inlet_m
    assert copy.length_m - copy.mean_from_inlet_m == approx(SOURCE.table(24)[1].mean_from_end_m)


def test_the_special_spacing_at_0_40_m_has_one_wrong_digit():
    assert thesis().hose.discharge(10) / L_H / (1.37 / 0.40) == approx(0.4304, abs=5e-5)
    assert proposed(PAIRS[1]).length == rounds_to(PAIRS[1].length_m)


def test_two_counts_of_emitters_contradict_their_own_lengths():
    pair, single = PAIRS[4], SOURCE.table(22)[0]
    assert pair.emitters == PAIRS[5].single_emitters
    assert round(pair.length_a_m / 0.40 + pair.length_b_m / pair.special_spacing_m) + 1 == 428
    assert round(single.length_m / 0.20) + 1 == 574


def test_table_26_counts_two_emitters_of_b_in_a():
    a, b, whole = SOURCE.table(26)
    assert round(a.length_m / a.spacing_m) + 1 == a.emitters - 2
    assert (whole.emitters - a.emitters) / b.length_m == rounds_to(b.emitters_per_m)


@pytest.mark.parametrize(("equation", "spacing"), [(55, 0.30), (56, 0.3508)])
def test_eq_55_and_56_fit_each_others_segment(equation, spacing):
    for term, value in verdict.profile(proposed(HEADLINE), spacing).items():
        printed = getattr(SOURCE.text, f"eq_{equation}_{term}")
        assert value == approx(printed, rel=3e-4, abs=printed.step / 2)


def test_christiansens_factor_is_for_an_exponent_of_2():
    assert friction.christiansen(429, exponent=2) == rounds_to(SOURCE.text.christiansen_factor)
