"""One-dimensional screening: the core under every solver. It knows nothing of data plans."""

from ._solve import Solution, solve
from ._types import ContinuousTypes, DiscreteTypes

__all__ = ["ContinuousTypes", "DiscreteTypes", "Solution", "solve"]
