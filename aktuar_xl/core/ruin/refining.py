"""Refining a grid until the answers settle."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from aktuar_xl.core.types import Flags, Floats


def bands(u: Floats, lowest: float, ratio: float) -> Iterator[tuple[int, Flags]]:
    """Group surpluses by the least k >= 0 with u <= lowest * ratio^k.

    A band has grids of its own, so a small surplus is never read off a grid made for a huge one, and an answer does
    not depend on what else was asked.
    """
    ranks = np.ceil((np.log(np.maximum(u, lowest)) - np.log(lowest)) / np.log(ratio) - 1e-12)
    for rank in np.unique(ranks):
        yield int(rank), ranks == rank


def settle(
    estimate: Callable[[Floats, int], Floats],
    u: Floats,
    sizes: Iterable[int],
    tolerance: Callable[[Floats, int], Floats | float],
) -> tuple[Floats, Floats]:
    """The estimate for each u at the first size where three in a row agree, and its error. NaN where none do.

    Two estimates can agree by chance. So the change before the last counts too, at the quarter to which a method of
    the second order would have cut it. An estimate of NaN asks for a larger size, and one of infinity gives up.
    """
    values, errors = np.full(u.size, np.nan), np.full(u.size, np.nan)
    left, last, change = np.arange(u.size), values.copy(), errors.copy()
    for size in sizes:
        latest = estimate(u[left], size)
        error, change = np.maximum(change / 4, np.abs(latest - last)), np.abs(latest - last)
        done = error <= tolerance(latest, size)
        values[left[done]], errors[left[done]] = latest[done], error[done]
        going = ~done & ~np.isinf(latest)
        left, last, change = left[going], latest[going], change[going]
        if not left.size:
            break
    return values, errors


def falling(u: Floats, ruin: Floats) -> Floats:
    """Probabilities that never rise with u. Neighbours from different grids could, by less than their error."""
    order = np.argsort(u, kind="stable")
    result = np.empty(u.size)
    result[order] = np.minimum.accumulate(np.clip(ruin[order], 0, 1))
    return result
