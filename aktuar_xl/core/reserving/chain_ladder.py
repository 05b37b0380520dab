"""The chain ladder: each origin's latest amount, carried to ultimate by the development factors."""

from dataclasses import dataclass

import numpy as np

from aktuar_xl.core.reserving.factors import ALL_BY_VOLUME, Development, Selection, develop
from aktuar_xl.core.reserving.triangle import Outcome, Triangle, explain, without_failures
from aktuar_xl.core.types import Flags, Floats

_NO_FACTOR = (
    "no development factor can be estimated, since no origin has an amount other than zero with a later one beside "
    "it. Select a triangle with two ages or more, and with some business before its latest diagonal."
)


@dataclass(frozen=True, eq=False)
class Projection(Outcome):
    """A triangle carried to ultimate.

    Attributes:
        triangle: What was projected.
        development: The estimates, before any selected factor replaced one.
        factors: The factors used, shaped (..., ages - 1). One that no origin needs may be NaN.
        assumed: Which of them are 1 only by convention.
        tail: The factor from the last age to ultimate.
        expected: Shaped (..., origins, ages): the expected amounts from each origin's latest age on. Earlier ages
            repeat the latest amount.
        ultimate: Shaped (..., origins), with the tail.
    """

    triangle: Triangle
    development: Development
    factors: Floats
    assumed: Flags
    tail: float
    expected: Floats
    ultimate: Floats

    @property
    def reserves(self) -> Floats:
        """Ultimate less latest, by origin."""
        return self.ultimate - self.triangle.latest

    @property
    def square(self) -> Floats:
        """The observed amounts and the expected ones after them. Holes, and origins without data, stay NaN."""
        age = self.triangle.latest_age[..., None]
        return np.where(
            (np.arange(len(self.triangle.ages)) > age) & (age >= 0), self.expected, self.triangle.cumulative
        )


def chain_ladder(
    triangle: Triangle, selection: Selection = ALL_BY_VOLUME, selected: Floats | None = None, tail: float = 1.0
) -> Projection:
    """Project a triangle, or a batch of them.

    Args:
        triangle: The cumulative amounts.
        selection: How the factors are estimated.
        selected: Factors to use in place of the estimates, with NaN to keep one.
        tail: The factor from the last age to ultimate.
    """
    development = develop(triangle, selection)
    factors, assumed = development.factors, development.outside
    if selected is not None:
        factors, assumed = np.where(np.isnan(selected), factors, selected), assumed & np.isnan(selected)
    latest = triangle.latest[..., None]
    live = latest != 0
    needed = triangle.future & live
    expected = np.concatenate((latest, np.where(needed, factors[..., None, :], 1.0)), axis=-1).cumprod(axis=-1)

    reasons = missing_factors(triangle, factors, assumed, live[..., 0])
    ultimate = without_failures(expected[..., -1] * tail, reasons, factors.shape[:-1])
    return Projection(reasons, triangle, development, factors, assumed, tail, expected, ultimate)


def missing_factors(triangle: Triangle, factors: Floats, assumed: Flags, live: Flags) -> dict[int, str]:
    """The reason for each triangle whose `live` origins need a factor that it lacks, or that has no factor at all."""
    undefined = np.isnan(factors)
    lacking = undefined | assumed
    if lacking.size and not np.count_nonzero(lacking):
        return {}
    return explain(
        undefined & (triangle.future & live[..., None]).any(axis=-2),
        lambda _, step: (
            f"there is no factor {triangle.step_name(step)}, which a later origin needs: no ratio is left at that "
            "age, or the amounts that it starts from add up to zero. Select a factor for it, or use more data."
        ),
    ) | explain(lacking.all(axis=-1, keepdims=True) & live.any(axis=-1, keepdims=True), lambda *_: _NO_FACTOR)
