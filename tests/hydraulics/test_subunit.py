"""The solver against closed forms, a marching solution, and its own definition of a step."""

import math
from dataclasses import replace

import fluids
import numpy as np
import pytest
from scipy.optimize import brentq

from dripkit.hydraulics import friction
from dripkit.hydraulics.subunit import Emitter, Line, NotConvergedError, Subunit, laws, solve
from dripkit.hydraulics.subunit.barrier import barrier
from dripkit.hydraulics.subunit.newton import newton
from dripkit.hydraulics.subunit.response import first_guess
from dripkit.hydraulics.subunit.tree import TOLERANCE, TreeBalance

EMITTER = Emitter(0.5 / 3.6e6, 0.5)
DARCY = laws.darcy(laws.epanet, 1e-6, 1e-5)


def subunit(laterals=20, emitters=200, slope=0.0, gradient=DARCY, emitter=EMITTER, head=10.0):
    manifold = Line(np.ones(laterals), 0.04, np.full(laterals, -0.01), DARCY)
    rises = np.full((1, 1, emitters), 0.3 * slope)
    lateral = Line(np.full(emitters, 0.3), 0.014, rises, gradient, flexible=gradient is not DARCY)
    return Subunit(manifold, lateral, emitter, head)


def test_a_linear_ladder_follows_its_hyperbolic_cosine():
    count, resistance, k = 150, 400.0, 1e-7
    line = Line(np.ones(count), 0.01, np.zeros((1, 1, count)), lambda q, d, h: resistance * q)
    lossless = Line(np.ones(1), 1.0, np.zeros(1), lambda q, d, h: 1e-9 * q)
    heads = solve(Subunit(lossless, line, Emitter(k, 1.0), 10.0)).heads.ravel()
    rate = math.acosh(1 + resistance * k / 2)
    exact = 10 * np.cosh(rate * (count + 0.5 - np.arange(1, count + 1)))
    assert heads == pytest.approx(exact / math.cosh(rate * (count + 0.5)), abs=TOLERANCE)


def test_constant_flows_lose_what_christiansen_says():
    case = subunit(1, 300, gradient=laws.fitted(2e5, 1.75, 0), emitter=Emitter(3e-7, 0.5, 4.0))
    solution = solve(case)
    expected = friction.christiansen(300) * 2e5 * (300 * 6e-7) ** 1.75 * 90
    assert np.all(solution.flows == 6e-7)
    assert solution.takeoff_heads[0] - solution.heads.min() == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("slope", [-0.05, 0, 0.05, 0.3])
def test_a_lateral_agrees_with_a_march_from_its_closed_end(slope):
    solution = solve(subunit(slope=slope, gradient=laws.fitted(5e5, 1.75, 0)))

    def march(head):
        heads, flow = [head], 0.0
        for _ in range(200):
            flow += EMITTER.k * math.sqrt(max(heads[-1], 0))
            heads.append(heads[-1] + 0.3 * (5e5 * flow**1.75 + slope))
        return heads[::-1]

    end = brentq(lambda head: march(head)[0] - solution.takeoff_heads[7], -20, 20)
    assert solution.heads[0, 7] == pytest.approx(march(end)[1:], abs=2 * TOLERANCE)


@pytest.mark.parametrize("emitter", [EMITTER, replace(EMITTER, compensation_head=8.0)])
@pytest.mark.parametrize("slope", [-0.03, 0.03])
def test_both_methods_find_the_same_heads(emitter, slope):
    case = subunit(slope=slope, emitter=emitter)
    quick, careful = newton(case, case.static_heads()), barrier(case)
    assert careful.assumed_heads == pytest.approx(quick.assumed_heads, abs=2 * TOLERANCE)


@pytest.mark.parametrize("slope", [-0.02, 0, 0.02])
def test_the_response_curve_is_already_the_answer(slope):
    case = subunit(slope=slope)
    solved = newton(case, case.static_heads())
    assert first_guess(case) == pytest.approx(solved.assumed_heads, abs=2 * TOLERANCE)


@pytest.mark.parametrize("gradient", [DARCY, laws.fitted(8e5, 1.75, 0.3)])
def test_a_step_squares_the_error(gradient):
    case = subunit(gradient=gradient)
    exact = solve(case).heads
    heads = exact + 0.05
    balance = TreeBalance(case, EMITTER.flow(heads), heads)
    conductance = EMITTER.conductance(heads, balance.outflows)
    stepped = balance.heads + balance.step(conductance, conductance * balance.mismatch)
    assert np.abs(stepped - exact).max() < 0.05**2 / 10


def test_friction_can_use_up_a_fall_exactly():
    """In mid-lateral the head touches zero, and the pipe carries just what the slope can drive."""
    law = laws.fitted(5e5, 1.75, 0)
    solution = solve(subunit(1, 3000, -0.02, law, Emitter(2 / 3.6e6, 0.2), head=3.0))
    heads = solution.heads.ravel()
    assert heads[1500] < TOLERANCE < 0.1 < heads[-1]
    assert solution.pipe_flows[0, 0, 1500] == pytest.approx((0.02 / 5e5) ** (1 / 1.75), rel=1e-3)


def test_a_network_without_a_solution_gives_no_numbers():
    # The emitter would give 4.4e-7 m³/s through an open pipe, and nothing past the jump.
    jump = subunit(1, 1, gradient=lambda q, d, h: q + np.where(q > 2e-7, 100.0, 0.0))
    with pytest.raises(NotConvergedError, match="did not converge"):
        solve(jump)


def test_swamee_jain_agrees_with_fluids():
    for reynolds in (4000, 3e4, 1e6):
        expected = fluids.friction.Swamee_Jain_1976(reynolds, 6e-4)
        assert laws.swamee_jain(reynolds, 6e-4) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    "turbulent",
    [
        laws.swamee_jain,
        friction.colebrook,
        lambda re, _: friction.blasius(re, 0.15),
        lambda re, _: friction.blasius(re, 2.0),
    ],
)
def test_the_bridge_is_smooth_and_more_flow_always_loses_more(turbulent):
    factor = laws.bridged(turbulent)
    for join in (2000, 4000):
        before, at, after = factor(np.array([join - 0.01, join, join + 0.01]), 1e-3)
        assert after - at == pytest.approx(at - before, rel=0.01)
    reynolds = np.linspace(1000, 5000, 2001)
    f = factor(reynolds, 1e-3)
    assert (f[0], f[-1]) == pytest.approx((0.064, turbulent(5000, 1e-3)))
    assert np.all(np.diff(f * reynolds**2) > 0)
