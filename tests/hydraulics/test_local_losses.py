import fluids
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dripkit.hydraulics import connectors, local_losses


@given(st.floats(0.1, 0.999))
def test_obstruction_index_is_fluids_sudden_expansion_on_the_pipes_velocity(open_ratio):
    on_the_jet = fluids.diffuser_sharp(open_ratio**0.5, 1)
    expected = fluids.change_K_basis(on_the_jet, open_ratio**0.5, 1)
    assert local_losses.obstruction_index(open_ratio) == pytest.approx(expected)


def test_loss_and_equivalent_length_match_fluids():
    loss = fluids.head_from_K(0.5, 2, g=9.81)
    assert local_losses.local_loss(0.5, 2) == pytest.approx(loss)
    assert local_losses.loss_coefficient(loss, 2) == pytest.approx(0.5)
    gradient = fluids.head_from_K(fluids.K_from_f(0.03, 1, 0.016), 2, g=9.81)
    length = local_losses.equivalent_length(loss, gradient)
    assert length == pytest.approx(fluids.L_from_K(0.5, 0.016, fd=0.03))


def test_provenzanos_laws_give_andrades_table_15():
    assert local_losses.provenzano_2004(16.256 / 13.147) == pytest.approx(2.409373539)
    assert local_losses.provenzano_2005(16.256 / 13.147) == pytest.approx(2.087393495)


def test_correlations_take_arrays_and_vanish_without_an_obstruction():
    ratios = np.array([1, 0.5])
    assert local_losses.bagarello(ratios) == pytest.approx([0, 1.68])
    assert local_losses.cardoso(local_losses.obstruction_index(ratios)) == pytest.approx([0, 1.23])


def test_the_connector_equations_agree_with_their_printed_short_forms():
    speeds = np.array([0.5, 1, 3])
    direct = (speeds, 0.047564, 157e-6)
    expected = 2.67e-7 * speeds**1.9 * 0.047564**-2.43 * 157e-6**1.11 * 8.707e-7**-0.86
    assert connectors.direct_passage(*direct) == pytest.approx(expected, rel=0.015)
    lateral = (4 * speeds, speeds, 0.0167, 0.0664)
    ratio = connectors.lateral_passage_rounded(*lateral) / connectors.lateral_passage(*lateral)
    assert ratio == pytest.approx(1.04, abs=0.015)
