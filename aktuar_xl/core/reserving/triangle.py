"""A run-off triangle, or a batch of them with one shape."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Self, TypeAlias

import numpy as np

from aktuar_xl.core.errors import NoAnswer
from aktuar_xl.core.types import Flags, Floats, Ints

MAX_SIDE = 600

Label: TypeAlias = float | str


def label_text(label: Label) -> str:
    return label if isinstance(label, str) else f"{label:.15g}"


def origin_starts(periods: Ints, stride: float) -> Ints:
    """When each origin begins, in steps of age after the oldest."""
    starts = np.ceil((periods - periods.max()) * stride - 1e-9).astype(np.intp)
    offsets: Ints = starts - starts.min()
    return offsets


def row_lengths(cells: Flags) -> Ints:
    """For each row, the number of columns up to its last marked cell."""
    lengths: Ints = np.maximum.reduce(cells * np.arange(1, cells.shape[-1] + 1), axis=-1)
    return lengths


def over_origins(values: Floats | Flags) -> Floats:
    """The sum of each column."""
    sums: Floats = np.add.reduce(values, axis=-2, dtype=np.float64)
    return sums


@dataclass(frozen=True, eq=False)
class Triangle:
    """Cumulative amounts by origin and age.

    Attributes:
        cumulative: Shaped (..., origins, ages), with NaN where unobserved. Any leading axes are a batch.
        origins: The label of each row.
        ages: The label of each column.
        periods: Each origin's place in time, the oldest being 0. They skip an origin that has no row, and fall
            where the newest origin comes first.
        stride: The steps of age in one origin period: 4 for years developed by quarter.
        periods_per_year: The steps of age in a year, where it is known.
        observed: Where there is an amount. This and the rest follow from `cumulative`.
        latest_age: The column of each origin's last amount, or -1 for an origin without any.
        latest: Each origin's last amount, or 0 for an origin without any.
        future: Shaped (..., origins, ages - 1): the steps from one age to the next that each origin has yet to take.
        paired: Shaped likewise: the steps with an amount at both ends.
    """

    cumulative: Floats
    origins: tuple[Label, ...]
    ages: tuple[Label, ...]
    periods: Ints
    stride: float = 1
    periods_per_year: int | None = None
    observed: Flags = field(init=False)
    latest_age: Ints = field(init=False)
    latest: Floats = field(init=False)
    future: Flags = field(init=False)
    paired: Flags = field(init=False)

    def __post_init__(self) -> None:
        observed, columns = ~np.isnan(self.cumulative), np.arange(self.cumulative.shape[-1])
        age = row_lengths(observed)[..., None] - 1
        vars(self).update(
            observed=observed,
            latest_age=age[..., 0],
            latest=np.add.reduce(np.where(columns == age, self.cumulative, 0.0), axis=-1),
            future=columns[:-1] >= age,
            paired=observed[..., :-1] & observed[..., 1:],
        )

    @staticmethod
    def of(cumulative: Floats) -> "Triangle":
        """Bare amounts, with consecutive origins and ages that are both numbered from 1."""
        origins, ages = (tuple(map(float, range(1, size + 1))) for size in cumulative.shape[-2:])
        return Triangle(cumulative, origins, ages, np.arange(len(origins)))

    @property
    def link_ratios(self) -> Floats:
        """Each amount over the one before it, with NaN where either is missing or the earlier one is zero."""
        earlier = self.cumulative[..., :-1]
        return self.cumulative[..., 1:] / np.where(earlier == 0, np.nan, earlier)

    @property
    def increments(self) -> Floats:
        """Each amount less the one before it, with NaN where either is missing."""
        return np.diff(self.cumulative, axis=-1, prepend=0.0)

    @property
    def changes(self) -> Floats:
        """Each amount less the last known one before it, which bridges holes."""
        known = np.maximum.accumulate(self.observed * np.arange(len(self.ages)), axis=-1)
        carried = np.nan_to_num(np.take_along_axis(self.cumulative, known, axis=-1))
        return np.where(self.observed, np.diff(carried, axis=-1, prepend=0.0), np.nan)

    @property
    def calendar(self) -> Ints:
        """Shaped (origins, ages): the diagonal of each cell, counted from the oldest origin's first."""
        return origin_starts(self.periods, self.stride)[:, None] + np.arange(len(self.ages))

    def step_name(self, step: int) -> str:
        """`from age 12 to 24`, for messages."""
        return f"from age {label_text(self.ages[step])} to {label_text(self.ages[step + 1])}"


@dataclass(frozen=True, eq=False)
class Outcome:
    """What a method gives for a batch. A triangle without an answer has NaN for its figures, and stops no other.

    Attributes:
        reasons: Why each such triangle has none, by its flat position in the batch. A lone triangle is at 0.
    """

    reasons: Mapping[int, str]

    def checked(self) -> Self:
        """This outcome, if every triangle has an answer."""
        if self.reasons:
            raise NoAnswer(self.reasons[min(self.reasons)], "triangle")
        return self


def explain(faults: Flags | np.bool_, reason: Callable[[int, int], str]) -> dict[int, str]:
    """A reason for each triangle with a fault, from its place in the batch and that of its first fault.

    Args:
        faults: Shaped (..., places), such as one flag for each step of age.
        reason: Puts one fault into words.
    """
    if not faults.any():
        return {}
    flat = faults.reshape(-1, faults.shape[-1])
    failed = np.flatnonzero(flat.any(axis=1))
    places = zip(failed.tolist(), flat[failed].argmax(axis=1).tolist(), strict=True)
    return {index: reason(index, place) for index, place in places}


def without_failures(figures: Floats, reasons: Mapping[int, str], batch: tuple[int, ...]) -> Floats:
    """Figures whose leading axes are `batch`, with NaN for each triangle that has a reason."""
    if not reasons:
        return figures
    failed = np.zeros(batch, dtype=bool)
    failed.flat[list(reasons)] = True
    return np.where(failed.reshape(batch + (1,) * (np.ndim(figures) - len(batch))), np.nan, figures)
