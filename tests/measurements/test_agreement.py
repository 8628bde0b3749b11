import numpy as np
import pytest
from scipy import stats

from dripkit import InputError
from dripkit.measurements import agreement
from dripkit.measurements.fits import fit_power_law
from dripkit.resources import published_table

OBSERVED, ESTIMATED = [1, 2, 3, 6], [2, 2, 4, 4]


def test_indices_match_their_closed_forms():
    assert agreement.rmse(OBSERVED, ESTIMATED) == pytest.approx((6 / 4) ** 0.5)
    assert agreement.pearson_r(OBSERVED, ESTIMATED) == pytest.approx(6 / (14 * 4) ** 0.5)
    assert agreement.willmott_d(OBSERVED, ESTIMATED) == pytest.approx(1 - 6 / (9 + 4 + 1 + 16))
    assert agreement.camargo_c(OBSERVED, ESTIMATED) == pytest.approx(0.8 * 6 / 56**0.5)
    assert agreement.error_percentile(OBSERVED, ESTIMATED, [0, 100]) == pytest.approx([0, 1])


def test_camargos_classes_follow_table_12():
    words = [agreement.camargo_class(c) for c in (0.86, 0.85, 0.75, 0.61, 0.51, 0.41)]
    assert words == ["excellent", "very good", "good", "middling", "poor", "bad"]


def test_tukey_on_two_groups_is_students_t_test():
    a, b = np.random.default_rng(0).normal([[0], [1]], 1, (2, 6))
    assert agreement.tukey({"a": a, "b": b})["a", "b"] == pytest.approx(
        stats.ttest_ind(a, b).pvalue
    )


def test_the_power_law_gives_andrades_eq_46():
    bench = published_table("two_spacings", 10)
    law = fit_power_law(bench.flow_l_h, bench.gradient_m_m)
    assert (law.exponent, law.r_squared) == pytest.approx((1.325, 0.988), abs=5e-4)


@pytest.mark.parametrize(("x", "y"), [([1], [1]), ([2, 2, 2], [1, 2, 3]), ([1, 2], [1, -1])])
def test_readings_that_fix_no_law_are_refused(x, y):
    with pytest.raises(InputError):
        fit_power_law(x, y)
