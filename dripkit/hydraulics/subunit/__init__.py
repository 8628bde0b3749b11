"""Every emitter of a manifold with its laterals, for a given inlet head.

To read it in order: `line` and `tree` hold the balances, `newton` solves them, `response` gives
it a start that is usually the answer, and `barrier` takes the cases that Newton's method cannot.
"""

from dripkit.hydraulics.subunit.emitter import Emitter
from dripkit.hydraulics.subunit.line import Line
from dripkit.hydraulics.subunit.solution import NotConvergedError, Solution, solve
from dripkit.hydraulics.subunit.tree import Subunit

__all__ = ["Emitter", "Line", "NotConvergedError", "Solution", "Subunit", "solve"]
