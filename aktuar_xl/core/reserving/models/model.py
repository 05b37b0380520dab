"""What every reserve model is, and how those that simulate share their draws."""

import dataclasses
from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import ClassVar

import numpy as np

from aktuar_xl.core.cache import CACHE, fingerprint
from aktuar_xl.core.errors import BadInput, NoAnswer
from aktuar_xl.core.reserving.models.distribution import TOTAL, Draws, ReserveDistribution
from aktuar_xl.core.reserving.triangle import Triangle, label_text
from aktuar_xl.core.types import Flags, Floats

MAX_DRAWS = 40_000_000  # origins times simulations, which bounds the memory
LESS_WORK = "Ask for fewer draws, or use a coarser triangle."

_BATCH_VALUES = 2**15  # small enough for the working arrays to stay in the processor's cache


class ReserveModel(ABC):
    """A model of what is still to be paid. Models are frozen values, and equal ones give equal results."""

    uses_premiums: ClassVar[bool] = False

    @abstractmethod
    def distribution(self, triangle: Triangle, premiums: Floats | None, n_sims: int, seed: int) -> ReserveDistribution:
        """The reserves of one triangle. `premiums` are by origin, with NaN where unknown."""


class SimulatedModel(ReserveModel):
    """A model that is known by its draws."""

    @abstractmethod
    def simulate(self, triangle: Triangle, premiums: Floats | None, out: Floats, rng: np.random.Generator) -> None:
        """Fill `out`, which holds zeros by origin and draw, with reserves. The oldest origin comes first."""

    def distribution(self, triangle: Triangle, premiums: Floats | None, n_sims: int, seed: int) -> ReserveDistribution:
        origins = len(triangle.origins)
        if origins * n_sims > MAX_DRAWS:
            raise BadInput(
                f"{n_sims:,} draws for each of {origins} origins pass the limit of {MAX_DRAWS:,} values. {LESS_WORK}",
                "n_sims",
            )
        premiums = premiums if self.uses_premiums else None
        data = (triangle.cumulative, triangle.periods.astype(np.float64), premiums)
        key = (self, *map(fingerprint, data), n_sims, seed)
        return Draws(CACHE.fetch(key, lambda: self._draws(triangle, premiums, n_sims, seed)))

    def _draws(self, triangle: Triangle, premiums: Floats | None, n_sims: int, seed: int) -> Floats:
        """The rows are put in order of time first, so that their order in the sheet changes no draw."""
        order = np.argsort(triangle.periods)
        ordered = dataclasses.replace(
            triangle,
            cumulative=triangle.cumulative[order],
            origins=tuple(triangle.origins[row] for row in order),
            periods=triangle.periods[order],
        )
        draws = np.zeros((order.size + 1, n_sims))
        self.simulate(
            ordered, None if premiums is None else premiums[order], draws[:TOTAL], np.random.default_rng(seed)
        )
        draws[TOTAL] = draws[:TOTAL].sum(axis=0)
        if not np.isfinite(draws[TOTAL]).all():
            raise NoAnswer(
                "some simulated reserves are too large to hold. Look for outliers, or use another model.", "triangle"
            )
        if (np.diff(order) < 0).any():
            draws[order] = draws[:TOTAL].copy()
        return draws


def batches(out: Floats) -> Iterator[Floats]:
    """Views of a few draws at a time, so that the working memory does not grow with their number."""
    origins, n_sims = out.shape
    size = max(256, _BATCH_VALUES // origins)
    return (out[:, start : start + size] for start in range(0, n_sims, size))


def require_premiums(triangle: Triangle, premiums: Floats, needed: Flags) -> None:
    """Fail at the first origin that needs a premium above 0 and has none."""
    if (lacking := needed & ~(premiums > 0)).any():
        raise BadInput(
            f"origin {label_text(triangle.origins[lacking.argmax()])} has claims, but no premium above 0. "
            "Give it one, or leave out the premiums altogether.",
            "premiums",
        )
