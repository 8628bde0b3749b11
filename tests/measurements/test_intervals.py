"""The fits' 95 % intervals, against SciPy and by how often they hold a known truth."""

import numpy as np
import pytest
from scipy import optimize, stats

from dripkit.measurements.fits import fit_power_law, fit_power_product, fit_through_origin
from dripkit.resources import published_table

FLOW, GRADIENT = published_table("two_spacings", 10).to_numpy().T
HEAD = np.array([4.0, 9, 5, 8, 6, 7, 4])
TRIALS = 1500


def scipy_intervals(model, x, y):
    best, covariance = optimize.curve_fit(model, x, y)
    return np.transpose(
        stats.t.interval(0.95, len(y) - len(best), best, np.diag(covariance) ** 0.5)
    )


def test_a_free_power_law():
    line, law = stats.linregress(np.log(FLOW), np.log(GRADIENT)), fit_power_law(FLOW, GRADIENT)
    slope = stats.t.interval(0.95, 5, line.slope, line.stderr)
    intercept = stats.t.interval(0.95, 5, line.intercept, line.intercept_stderr)
    assert law.exponent_intervals[0] == pytest.approx(slope)
    assert law.coefficient_interval == pytest.approx(np.exp(intercept))
    assert law.r_squared == pytest.approx(line.rvalue**2)


def test_the_band_is_the_interval_of_the_intercept_once_the_origin_is_moved():
    line = stats.linregress(np.log(FLOW / 650), np.log(GRADIENT))
    expected = np.exp(stats.t.interval(0.95, 5, line.intercept, line.intercept_stderr))
    assert np.ravel(fit_power_law(FLOW, GRADIENT).band(650)) == pytest.approx(expected)


def test_a_fixed_exponent():
    expected = stats.ttest_1samp(np.log(GRADIENT / FLOW**1.75), 0).confidence_interval()
    law = fit_power_law(FLOW, GRADIENT, 1.75)
    assert law.coefficient_interval == pytest.approx(np.exp(expected))


def test_two_variables():
    logs = np.log([FLOW, HEAD])
    expected = scipy_intervals(lambda x, a, m, c: a + m * x[0] + c * x[1], logs, np.log(GRADIENT))
    law = fit_power_product([FLOW, HEAD], GRADIENT, [None, None])
    np.testing.assert_allclose(law.exponent_intervals, expected[1:], rtol=1e-4)


def test_through_the_origin():
    expected = scipy_intervals(lambda x, k: k * x, FLOW, GRADIENT)
    np.testing.assert_allclose(fit_through_origin(FLOW, GRADIENT).intervals, expected, rtol=1e-4)


def test_coverage():
    draw, held = np.random.default_rng(5), []
    for noise in draw.normal(0, 0.05, (TRIALS, len(FLOW))):
        gradient = 9e-7 * FLOW**1.75 * np.exp(noise)
        law = fit_power_law(FLOW, gradient)
        tape = fit_power_product([FLOW, HEAD], gradient * HEAD**-0.07, [1.75, None])
        truths = [
            (9e-7, law.coefficient_interval),
            (1.75, law.exponent_intervals[0]),
            (9e-7 * 650**1.75, np.ravel(law.band(650))),
            (-0.07, tape.exponent_intervals[1]),
            (0.05, fit_through_origin(FLOW, 0.05 * FLOW + noise).intervals[0]),
        ]
        held.append([low < truth < high for truth, (low, high) in truths])
    fewest, most = stats.binom.interval(0.999, TRIALS, 0.95)
    assert all(fewest <= count <= most for count in np.sum(held, axis=0))
