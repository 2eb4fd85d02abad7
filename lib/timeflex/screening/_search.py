"""The two searches that every solver calls: an item for each type, and a limited menu."""

from dataclasses import replace

import numpy as np

from ._inputs import Array, at_most
from ._ironing import iron
from ._polish import polish
from ._problem import NOTHING, Axis, Problem, Steps
from ._staircase import limited_staircase, unlimited_staircase

MAX_ITEMS = 200
MAX_PAIRS = 200_000_000  # discrete types times listed allocations
MAX_NOT_CONCAVE = 10_000  # types, when ironing is not enough
CELLS = 1_500_000  # the size of table that a grid search aims to stay under
GRID_TYPES = 2000  # a longer list of types is thinned for the grid search


def best_contract(problem: Problem, serve_all: bool) -> Steps:
    """One item for each discrete type that is served."""
    types, allowed = problem.types.points, problem.allocations
    if allowed.discrete:
        pairs = len(types) * len(allowed.points)
        at_most("the number of types times options", pairs, MAX_PAIRS, "shorten either list")
        return unlimited_staircase(problem, allowed.points, serve_all)
    ironed = iron(problem, types, serve_all)
    if problem.concave:
        return ironed

    # Ironing may have stopped on a lower peak. A grid search that starts level with it will tell.
    parts = int(np.clip(10 * CELLS // (len(types) * len(allowed.points)), 1, 10))
    grid = np.union1d(subdivide(allowed.points, parts), _spread(np.unique(ironed.allocations), 500))
    rival = unlimited_staircase(problem, grid, serve_all)
    if problem.profit(rival) <= problem.profit(ironed) + problem.rounding(rival):
        return ironed
    remedy = "virtual surplus has several peaks here, so use fewer types or limit the items"
    at_most("the number of types", len(types), MAX_NOT_CONCAVE, remedy)
    still = np.zeros(len(rival.boundaries))
    return polish(problem, rival, Steps(still, still + np.diff(grid).max()))


def best_menu(problem: Problem, items: int, name: str) -> Steps:
    """At most ``items`` items, none idle. Types may be left out. Errors call the limit ``name``."""
    if problem.allocations.discrete:
        items = min(items, len(problem.allocations.points))
    if problem.types.discrete and items >= min(len(problem.types.points), MAX_ITEMS + 1):
        each = best_contract(problem, serve_all=False)
        last = np.diff(each.allocations, append=np.inf) > 0
        if last.sum() <= items:
            return without_idle(problem, Steps(each.boundaries[last], each.allocations[last]))
    at_most(name, items, MAX_ITEMS, "ask for fewer")

    types, allocations = coarse_types(problem), problem.allocations.points
    menu = limited_staircase(problem, types, allocations, items)
    if len(menu.boundaries) == 0:  # the little that pays may lie between two grid points
        allocations = np.union1d(allocations, _first_best(problem))
        menu = limited_staircase(problem, types, allocations, items)
    if len(menu.boundaries) == 0:
        return NOTHING
    if not problem.allocations.discrete:  # a rugged population has closer rivals: look harder
        wish = 24 if problem.types.discrete else 1 + len(types) // 150
        room = CELLS * 8 // max(items, 8) // (len(types) * len(allocations))
        allocations = subdivide(allocations, max(1, min(wish, room)))

    profit = -np.inf
    for _ in range(8):
        grid = Steps(
            _around(problem.types, types, menu.boundaries, max(80, 4 * items)),
            _around(problem.allocations, allocations, menu.allocations, max(120, 4 * items)),
        )
        rough = without_idle(problem, limited_staircase(problem, *grid, items))
        if len(rough.boundaries) == 0:
            return NOTHING
        widths = Steps(*map(_spacing, grid, rough))
        menu = without_idle(problem, polish(problem, rough, widths))
        previous, profit = profit, problem.profit(menu)
        full = len(menu.boundaries) == items and not problem.types.discrete
        if full or profit <= previous + problem.rounding(menu):
            break
    return menu


def without_idle(problem: Problem, steps: Steps) -> Steps:
    """Drop each item whose buyers can be handed to the next item, or let go, at no loss."""
    while len(steps.boundaries):
        boundaries, allocations = steps
        own = problem.takings(boundaries, allocations)
        own[1:] -= problem.takings(boundaries[:-1], allocations[1:])
        handed = problem.takings(boundaries[:-1], allocations[1:])
        handed[1:] -= problem.takings(boundaries[:-2], allocations[2:])
        loss = np.where(problem.counts(steps) > 0, own - np.r_[handed, 0.0], -np.inf)
        if loss.min() > 4 * problem.rounding(steps):
            break
        steps = Steps(*np.delete(steps, loss.argmin(), axis=1))
    return steps


def coarse_types(problem: Problem) -> Array:
    """The grid of types; from a long list, points spread evenly by rank, by mass and by value."""
    points, allowed = problem.types.points, problem.allocations
    room = max(GRID_TYPES, CELLS // len(allowed.points) if allowed.discrete else 0)
    if len(points) <= room:
        return points
    picks = [
        np.searchsorted(scale, np.linspace(scale[0], scale[-1], room // 3))
        for scale in (np.arange(len(points)), problem.mass(points), points)
    ]
    return points[np.unique(picks)]


def subdivide(points: Array, parts: int) -> Array:
    """Cut every gap between the points into equal parts."""
    inner = points[:-1, None] + np.diff(points)[:, None] * np.arange(parts) / parts
    return np.unique(np.r_[inner.ravel(), points[-1]])


def _spread(points: Array, most: int) -> Array:
    return points[:: len(points) // most + 1]


def _around(axis: Axis, grid: Array, chosen: Array, extra: int) -> Array:
    """The grid with about ``extra`` more points, dense where the chosen points are dense."""
    below, above = np.searchsorted(grid, chosen[[0, -1]]) + np.array([-3, 3])
    knots = np.unique(np.r_[grid[max(below, 0)], chosen, grid[min(above, len(grid) - 1)]])
    return np.union1d(grid, axis.snap(subdivide(knots, 1 + extra // len(knots))))


def _spacing(grid: Array, points: Array) -> Array:
    """The grid's typical gap near each of the points."""
    index = np.searchsorted(grid, points)
    return (grid[np.minimum(index + 2, len(grid) - 1)] - grid[np.maximum(index - 2, 0)]) / 4


def _first_best(problem: Problem) -> Array:
    """The allocation with most surplus for the lowest type: if it does not pay, nothing does."""
    alone = replace(problem, mass=np.ones_like)
    lowest, grid = problem.types.points[:1], problem.allocations.points
    best = grid[[np.argmax(alone.takings(lowest, grid))]]
    return polish(alone, Steps(lowest, best), Steps(np.zeros(1), _spacing(grid, best))).allocations
