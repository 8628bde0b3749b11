"""Newton's method on the emitters' heads: a few steps, while the emitter law is smooth enough."""

from dripkit.hydraulics.subunit.tree import TOLERANCE, Subunit, TreeBalance
from dripkit.hydraulics.units import Array

MOST_STEPS = 12


def newton(subunit: Subunit, heads: Array) -> TreeBalance | None:
    """The solution from a guess of every head, or None once the steps stop getting closer."""
    emitter, residuals = subunit.emitter, []
    for _ in range(MOST_STEPS):
        flows = emitter.flow(heads)
        balance = TreeBalance(subunit, flows, heads)
        if balance.residual < TOLERANCE:
            return balance
        residuals.append(balance.residual)
        if len(residuals) > 2 and not residuals[-1] < residuals[-3] / 2:
            break
        conductance = emitter.conductance(heads, flows)
        heads = balance.heads + balance.step(conductance, conductance * balance.mismatch)
    return None
