"""Check and call the functions that a user passes, such as a cost."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np

from .inputs import Array

AGREEMENT = 1e-7  # rounding, or a function's own iterations, may depend on an array's length


def require_function(name: str, given: Any, *arguments: str) -> None:
    """Refuse what cannot be called with just these arguments."""
    wanted = f"{name} must be a function of the {' and the '.join(arguments)}"
    if isinstance(given, type) and not issubclass(given, float):
        raise ValueError(
            f"{wanted}; got the class {given.__name__}, so write {given.__name__}(...)"
        )
    if not callable(given):
        raise ValueError(f"{wanted}; got {given!r:.60}")
    if not _accepts(given, len(arguments)):
        raise ValueError(
            f"{wanted}, but the one given takes another number of arguments; fix any others with "
            "a lambda or functools.partial"
        )


def _accepts(function: Callable[..., Any], count: int) -> bool:
    if isinstance(function, np.ufunc):
        return function.nin == count
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):  # some built-in functions do not say what they take
        return True
    try:
        signature.bind(*range(count))
    except TypeError:
        return False
    return True


def on_arrays(function: Callable[..., Any], *given: Array) -> Array:
    """Call the function on copies of one shape. A single number returned counts for them all."""
    shape = np.broadcast(*given).shape
    arguments = [np.full(shape, array) for array in given]
    if arguments[0].size == 0:
        return arguments[0]
    with np.errstate(all="ignore"):
        return np.full(shape, np.asarray(function(*arguments), float))


def acts_on_each(function: Callable[..., Any], result: Array, *given: Array) -> bool:
    """Whether the ``result`` at each place depends only on the arguments there, unlike a sum."""
    arguments = np.broadcast_arrays(*given)
    for copies, place in enumerate((0, result.size // 2, -1), start=2):
        alone = on_arrays(function, *(np.full(copies, array.flat[place]) for array in arguments))
        if not _agrees(alone, result, place):
            return False
    return True


def _agrees(alone: Array, result: Array, place: int) -> bool:
    if (alone == result.flat[place]).all():  # the usual case, and far quicker to check
        return True
    sizes = np.abs(result[np.isfinite(result)])
    floor = AGREEMENT * np.median(sizes) if sizes.size else 0.0  # for a result that cancels to 0
    return np.allclose(alone, result.flat[place], rtol=AGREEMENT, atol=floor, equal_nan=True)


def on_each(name: str, function: Callable[[Any], Any], given: Array, argument: str) -> Array:
    """Evaluate a function that was written either for arrays or for one number at a time."""
    try:
        doubled = np.tile(given.ravel(), 2 if given.size == 1 else 1)  # one number is no test
        result = on_arrays(function, doubled)
        if given.size == 0 or acts_on_each(function, result, doubled):
            return result[: given.size].reshape(given.shape)
    except Exception:  # whatever is really wrong is raised again below, for a named input
        pass
    distinct, place = np.unique(given, return_inverse=True)
    results = np.empty(len(distinct))
    for index, number in enumerate(distinct.tolist()):
        try:
            with np.errstate(all="ignore"):
                results[index] = np.asarray(function(number), float).item()
        except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
            raise ValueError(
                f"{name} must be finite for every {argument}, and one number; mend it at "
                f"{argument} {number:g}, where it gave {error!r:.120}"
            ) from error
    return results[place].reshape(given.shape)
