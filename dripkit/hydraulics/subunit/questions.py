"""The solver asked backwards: how long may a lateral be, and what head does a flow need?"""

import math
from collections.abc import Callable
from dataclasses import astuple, replace
from functools import cache

import numpy as np

from dripkit.hydraulics.subunit.emitter import Emitter
from dripkit.hydraulics.subunit.solution import solve
from dripkit.hydraulics.subunit.tree import Subunit
from dripkit.hydraulics.units import Array, Values

MOST_EMITTERS = 10_000
HIGHEST_HEAD = 1000.0  # m
BARELY_WET = 1e-3  # m


class _NeverDry(Emitter):
    """Gives at least its flow when barely wet, which spares the solver the law's worst corner."""

    def flow(self, heads: Values) -> Values:
        return super().flow(np.maximum(heads, BARELY_WET))

    def conductance(self, heads: Array, flows: Array) -> Array:
        return super().conductance(heads, flows) * (heads > BARELY_WET)


def _heads_if_wet(subunit: Subunit) -> Array:
    """The true heads if all are above BARELY_WET. If not, some are below it here too."""
    return solve(replace(subunit, emitter=_NeverDry(*astuple(subunit.emitter)))).heads.ravel()


def most_emitters(with_emitters: Callable[[int], Subunit], variation: float, guess: int) -> int:
    """The most emitters, up to MOST_EMITTERS, whose flows keep within (max - min) / max.

    Downhill, the variation need not grow with length: the slope first raises the far end's head,
    then friction takes it down again. What does grow is the drop below the first emitter. So
    find where that reaches the limit, and only if the far end is then too high look shorter.
    """
    emitter = with_emitters(1).emitter

    @cache
    def heads(count: int) -> Array:
        return _heads_if_wet(with_emitters(count))

    def load(reference: float, lowest: float) -> float:
        """The share used of the drop in head that the variation allows."""
        allowed = reference - max(emitter.head_for_share(1 - variation, reference), BARELY_WET)
        return (reference - lowest) / allowed if allowed > 0 else math.inf

    def below_first(count: int) -> float:
        return load(heads(count)[0], heads(count).min())

    def below_highest(count: int) -> float:
        return load(heads(count).max(), heads(count).min())

    count = _last_within(below_first, min(max(guess, 1), MOST_EMITTERS), MOST_EMITTERS + 1)
    return _last_within(below_highest, count, count + 1) if count else 0


def _last_within(load: Callable[[int], float], count: int, too_many: int) -> int:
    """The count whose load is at most 1 while the next one's is more: secants, then bisection."""
    enough, before, load_before, tries = 0, 0, 0.0, 0
    while True:
        now = load(count)
        enough, too_many = (count, too_many) if now <= 1 else (enough, count)
        if too_many - enough == 1:
            return enough
        # Friction grows about as the cube of the length, so a load's cube root is nearly straight.
        now, tries = now ** (1 / 3), tries + 1
        slope = (now - load_before) / (count - before)
        aim = count + (1 - now) / slope if 0 < slope < math.inf else -1
        if tries > 8 or not enough <= aim <= too_many:
            aim = (enough + too_many) / 2
        before, load_before = count, now
        count = min(max(int(min(aim, 2 * count)), enough + 1), too_many - 1)


def inlet_head_for(subunit: Subunit, mean_flow: float) -> float | None:
    """The least inlet head that gives a mean emitter flow, or None if none up to HIGHEST_HEAD does.

    Downhill, gravity alone may give more than the flow wanted. The answer is then 0.
    """
    from scipy.optimize import brentq

    emitter = subunit.emitter
    most = emitter.flow(math.inf)
    if mean_flow > most * (1 + 1e-9):
        return None

    @cache
    def excess(inlet_head: float) -> float:
        trial = replace(subunit, inlet_head=inlet_head)
        if mean_flow > most * (1 - 1e-9):  # more head adds no flow, so watch the last to open fully
            needed = max(emitter.head_for_share(1.0, math.inf), BARELY_WET)
            return float(_heads_if_wet(trial).min() - needed)
        return float(np.mean(solve(trial).flows) / mean_flow - 1)

    low = high = subunit.inlet_head
    while excess(high) < 0:
        if high >= HIGHEST_HEAD:
            return None
        low, high = high, min(1.5 * high + 1, HIGHEST_HEAD)
    while excess(low) >= 0:
        if low == 0:
            return 0.0
        low, high = max(low / 1.3 - 0.5, 0.0), low
    return float(brentq(excess, low, high, xtol=1e-4))
