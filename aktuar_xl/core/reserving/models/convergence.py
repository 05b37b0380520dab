"""Whether many short Markov chains have found their target.

With many chains, the spread of their means measures the Monte Carlo error directly, and no autocorrelation needs to be
estimated. Traces are indexed by quantity, step and chain.
"""

import numpy as np

from aktuar_xl.core.types import Floats

_LEAST_PER_CHAIN = 2.5  # independent draws; the same as a potential scale reduction below 1.3
_DRIFT = 0.03  # standard deviations, beyond the noise of the comparison


def effective_size(traces: Floats) -> Floats:
    """For each quantity, the number of independent draws that would give as good a mean."""
    size: Floats = traces.shape[2] * traces.var(axis=(1, 2)) / traces.mean(axis=1).var(axis=1, ddof=1)
    return size


def have_settled(traces: Floats) -> bool:
    """Whether the chains agree with each other on every quantity, and their starts agree with their ends."""
    _, steps, chains = traces.shape
    change = traces[:, : steps // 3].mean(axis=1) - traces[:, steps // 2 :].mean(axis=1)
    allowed = _DRIFT * traces.std(axis=(1, 2)) + 3 * change.std(axis=1, ddof=1) / np.sqrt(chains)
    steady = np.abs(change.mean(axis=1)) <= allowed
    return bool(steady.all() and (effective_size(traces) >= _LEAST_PER_CHAIN * chains).all())


def centre_and_spread(outcomes: Floats) -> Floats:
    """Two traces that judge a quantity however heavy its tail: its rank, and how far that is from the middle."""
    ranks = np.empty(outcomes.size)
    ranks[np.argsort(outcomes, axis=None)] = np.linspace(-1, 1, outcomes.size)
    return np.stack([ranks, np.abs(ranks)]).reshape(2, *outcomes.shape)
