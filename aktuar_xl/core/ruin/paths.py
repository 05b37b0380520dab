"""Simulated paths of the surplus."""

import numpy as np

from aktuar_xl.core import budget
from aktuar_xl.core.ruin.claims import Claims
from aktuar_xl.core.ruin.loadings import Loadings
from aktuar_xl.core.types import Floats

_BATCH = 2**16  # claims held at once


def surplus_paths(
    u: float, loadings: Loadings, claims: Claims, claim_rate: float, times: Floats, paths: int, seed: int
) -> Floats:
    """A row for each path, with its surplus at each time. A ruined path stays at its deficit, so no ruin is missed.

    Each path has a stream of its own, so asking for more paths leaves the first ones as they were.
    """
    counts = claim_rate * times  # time in expected claims
    budget.spend(paths * (400 * counts[-1] + 2e5), "Shorten the horizon, or ask for fewer paths.", "horizon")
    return np.array([_path(u, loadings, claims, counts, rng) for rng in np.random.default_rng(seed).spawn(paths)])


def _path(surplus: float, loadings: Loadings, claims: Claims, times: Floats, rng: np.random.Generator) -> Floats:
    slow, fast, barrier = (1 + loadings.below) * claims.mean, (1 + loadings.above) * claims.mean, loadings.barrier

    def earn(level: float, wait: float) -> float:
        if level >= barrier:
            return level + fast * wait
        climb = (barrier - level) / slow
        return level + slow * wait if wait <= climb else barrier + fast * (wait - climb)

    path, now, done = np.empty(times.size), 0.0, 0
    while surplus >= 0 and done < times.size:
        waits = rng.exponential(size=min(int(1.1 * (times[-1] - now)) + 16, _BATCH))
        levels = [surplus]
        for wait, claim in zip(waits.tolist(), claims.law.sample(waits.size, rng).tolist(), strict=True):
            surplus = earn(surplus, wait) - claim
            levels.append(surplus)
            if surplus < 0:
                break
        moments = now + np.append(0.0, np.cumsum(waits[: len(levels) - 1]))
        now = moments[-1]
        shown = times[done : np.searchsorted(times, now)]
        latest = np.searchsorted(moments, shown, side="right") - 1
        path[done : done + shown.size] = [
            earn(levels[k], time - moments[k]) for k, time in zip(latest, shown, strict=True)
        ]
        done += shown.size
    path[done:] = surplus
    return path
