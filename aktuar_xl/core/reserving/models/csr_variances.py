"""Metropolis moves for the variances of the changing-settlement-rate model, given the residuals.

The variance at an age is the sum of the steps from that age on, and each step is uniform up to 1. Arrays have the ages
on their first axis and the chains on their second.

These walks magnify rounding errors. So a proposal takes only arithmetic and square roots, which every machine rounds
alike, and the data enter only the choice to accept it. The same seed then gives the same chains anywhere.
"""

import numpy as np

from aktuar_xl.core.types import Floats

# Meyers' program keeps each of his ten steps above 1e-5. Without a bound, a triangle whose late amounts stand still
# has no posterior. More ages share out the same total, so that a finer grain does not raise the variances.
_LEAST_STEP = 1e-5
_PUBLISHED_AGES = 10


class Variances:
    """The variances of all chains, which the moves change in place."""

    def __init__(self, steps: Floats, counts: Floats) -> None:
        """Start from rough steps. `counts` is the number of amounts at each age."""
        ages, chains = steps.shape
        self._least = _LEAST_STEP * min(1, _PUBLISHED_AGES / ages)
        self._counts = counts[:, None]
        self._fenced = np.zeros((ages + 2, chains))  # with a row before the first age, and zeros after the last
        self.values = self._fenced[1:-1]
        self.values[:] = _from_steps(np.minimum(steps + self._least, 0.9))

    def move(self, squares: Floats, rng: np.random.Generator) -> None:
        """One round of moves. `squares` is the sum of the squared residuals at each age."""
        ages = len(self.values)
        for first in (0, 1):
            self._move_alternate_ages(first, squares, rng)
            start = int(rng.integers(ages - 1))
            self._scale_steps(slice(start, int(rng.integers(start, ages)) + 1), squares, rng)
        self._scale_steps(slice(int(rng.integers(ages - 1)), ages), squares, rng)

    def _move_alternate_ages(self, first: int, squares: Floats, rng: np.random.Generator) -> None:
        """Each variance walks on the log scale, reflected at the bounds that its two neighbours set."""
        before, now, after = (self._fenced[first + shift : len(self.values) + shift : 2] for shift in range(3))
        least = np.maximum(after + self._least, before - 1)
        most = np.minimum(before - self._least, after + 1)
        if first == 0:
            least[0], most[0] = after[0] + self._least, after[0] + 1
        counts = self._counts[first::2]
        stride = (2 * rng.random(now.shape) - 1) * np.minimum(
            (most - least) / (most + least), 3.5 / np.sqrt(counts + 13)
        )
        new = now * (1 + stride) / (1 - stride)
        new = np.maximum(new, least * least / new)
        new = np.minimum(new, most * most / new)
        gain = (1 - counts / 2) * np.log(new / now) - squares[first::2] / 2 * (1 / new - 1 / now)
        np.copyto(now, new, where=gain + rng.standard_exponential(now.shape) > 0)

    def _scale_steps(self, ages: slice, squares: Floats, rng: np.random.Generator) -> None:
        """A run of steps grows or shrinks together, which single moves do slowly because neighbours hem them in."""
        now = self.values
        steps = now - self._fenced[2:]
        stride = rng.standard_normal(now.shape[1]) * (3.5 / np.sqrt(self._counts[ages].sum() + 1))
        scale = stride + np.sqrt(1 + stride * stride)  # as likely as its inverse
        steps[ages] = self._least + (steps[ages] - self._least) * scale
        new = _from_steps(steps)
        misfit = (self._counts * np.log(new / now) + squares * (1 / new - 1 / now)).sum(axis=0) / 2
        gain = (ages.stop - ages.start) * np.log(scale) - misfit
        np.copyto(now, new, where=(gain + rng.standard_exponential(gain.size) > 0) & (steps.max(axis=0) < 1))


def _from_steps(steps: Floats) -> Floats:
    return np.cumsum(steps[::-1], axis=0)[::-1]
