"""The allocations on which a user's problem is checked and first searched."""

import numpy as np
import scipy  # It loads `optimize`, which is slow to import, at the first use.
from numpy.typing import ArrayLike

from .._base.inputs import Array, at_most, vector
from .._core.grids import thin, zoom
from .._core.problem import EPSILON, Axis
from ._statement import Statement

MAX_ALLOCATIONS = 2000
EVEN_POINTS = 129
NEAR_END = np.geomspace(1e-9, 1e-2, 29)  # shares of the range, for bounds set far too wide
SAMPLED_TYPES = 8  # their efficient allocations show which part of the range matters
ZOOM_ROUNDS, ZOOM_POINTS = 8, 33  # each round narrows the search for those 16-fold
SMALL_PART = 0.25  # a part of the range below this share gets a grid of its own
TOO_CLOSE = 0.01  # of a gap: an added point this close to an old one replaces it


def interval(bounds: ArrayLike) -> Axis:
    """A grid over the bounds, denser near both ends."""
    ends = vector("bounds", bounds)
    if len(ends) != 2 or ends[0] >= ends[1]:
        raise ValueError(f"bounds must be (lowest, highest) with lowest < highest; got {bounds!r}")
    low, high = ends
    even, width = np.linspace(low, high, EVEN_POINTS), high - low
    # An allocation is more often tiny beside its range than just under its ceiling.
    points = np.r_[even, low + width * NEAR_END, high - width * NEAR_END[::4]]
    return Axis(np.unique(points), discrete=False)


def listed(allocations: ArrayLike) -> Axis:
    """The allocations on sale, in order."""
    points = np.unique(vector("allocations", allocations))
    if len(points) == 0:
        raise ValueError("allocations is empty; list at least one, or give bounds instead")
    at_most("the number of allocations", len(points), MAX_ALLOCATIONS, "list fewer, or give bounds")
    return Axis(points, discrete=True)


def allocation_grid(statement: Statement) -> Axis:
    """The statement's allocations, with more where this problem needs them."""
    if statement.allocations.discrete:
        return statement.allocations
    xs = _with_efficient_range(statement, statement.allocations.points)
    return Axis(_with_turning_point(statement, xs), discrete=False)


def _with_efficient_range(statement: Statement, xs: Array) -> Array:
    """Add a grid round the efficient allocations, if the bounds are far wider than their range."""
    every = statement.types.points
    types = np.r_[thin(every, SAMPLED_TYPES), every[-1]][:, None]

    def surplus(x: Array) -> Array:
        return statement.value(types, x) - statement.full_cost(types, x)

    low, _, high = zoom(surplus, np.tile(xs, (len(types), 1)), ZOOM_ROUNDS, ZOOM_POINTS)
    lowest, highest = low.min(), high.max()
    # Distortions are about as large as the differences between types.
    margin = max(highest - lowest, TOO_CLOSE * abs(highest))
    start, stop = max(lowest - margin, xs[0]), min(highest + margin, xs[-1])
    if not 0 < stop - start < SMALL_PART * np.ptp(xs):
        return xs
    added, gap = np.linspace(start, stop, EVEN_POINTS, retstep=True)
    return _merged(xs, added[1:-1], TOO_CLOSE * gap)


def _with_turning_point(statement: Statement, xs: Array) -> Array:
    """Add the allocation that the two extreme types value equally, if there is one.

    Many types are pooled exactly there, and if value is U-shaped anywhere, it is there.
    """
    extremes = statement.types.points[[0, -1], None]

    def spread(x: Array) -> Array:
        return np.diff(statement.value(extremes, x), axis=0)[0]

    signs = np.sign(spread(xs))
    crossings = np.flatnonzero(signs[:-1] * signs[1:] < 0)
    if len(crossings) != 1:
        return xs
    low, high = xs[crossings[0] : crossings[0] + 2]
    turn = scipy.optimize.brentq(
        lambda x: spread(np.array([x]))[0], low, high, xtol=EPSILON * (high - low)
    )
    return _merged(xs, np.array([turn]), TOO_CLOSE * (high - low))


def _merged(xs: Array, added: Array, distance: float) -> Array:
    """Both lists, without the inner points of the first that nearly repeat one of the second."""
    apart = np.abs(xs[:, None] - added).min(axis=1) > distance
    apart[[0, -1]] = True
    return np.union1d(xs[apart], added)
