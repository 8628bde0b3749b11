"""The physics, in SI units. A law takes numbers or arrays and returns the same."""
