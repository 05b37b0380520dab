"""From the amounts as typed to a cumulative triangle, with its origins and ages placed in time."""

import math
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from aktuar_xl.cells.kinds import Whole
from aktuar_xl.cells.triangles.ages import months_per_step, steady_step
from aktuar_xl.cells.triangles.future import observed_amounts
from aktuar_xl.cells.triangles.layout import Layout, check_size, find_layout, no_amounts
from aktuar_xl.cells.triangles.origins import as_label
from aktuar_xl.cells.triangles.shape import refuse_increments
from aktuar_xl.core import budget
from aktuar_xl.core.errors import BadInput, blaming
from aktuar_xl.core.reserving.triangle import MAX_SIDE, Label, Triangle, row_lengths
from aktuar_xl.core.types import Floats, Ints

TriangleRange = Annotated[Layout, Whole("a triangle, with origins down and ages across", find_layout)]

SIZES = (1e-60, 1e60)  # the regression average squares amounts, and Mack's rule squares sigma²
_READING_OPERATIONS = 5e5  # with those for each cell, they cover any one deterministic method too


@dataclass(frozen=True, eq=False, kw_only=True)
class SheetTriangle(Triangle):
    """A triangle that knows the range it came from. Its origins are the first rows of `layout`, in their order."""

    layout: Layout
    incremental: bool


@dataclass(frozen=True, eq=False)
class _Ages:
    """The columns of amounts with their labels, and the months in a step between them where the labels tell."""

    amounts: Floats
    labels: list[Label]
    months: float | None = None
    even: bool = True


def read_triangle(layout: Layout, incremental: bool | None = None) -> SheetTriangle:
    """The cumulative triangle in a range. With `incremental` omitted, amounts that plainly are increments fail."""
    with blaming("triangle"):
        budget.spend(_READING_OPERATIONS + 150 * layout.amounts.size, "Pass smaller ranges for the other arguments.")
        largest = np.fmax.reduce(np.abs(layout.amounts), axis=None)
        if math.isnan(largest):
            raise no_amounts()
        if largest and not SIZES[0] < largest < SIZES[1]:
            raise BadInput(f"the largest amount is {largest:.3g}, too far from 1 to work with. Check the units.")
        ages, timeline = _ages(layout, bool(incremental)), layout.timeline
        periods = np.array(timeline.periods) if timeline else _bare_periods(ages.amounts)
        stated = timeline.months / ages.months if timeline and timeline.months and ages.months else None
        amounts, stride = observed_amounts(layout, ages.amounts, periods, stated, incremental)

        size, width = _extent(amounts)
        check_size(size, width)
        amounts, periods = amounts[:size, :width], periods[:size]
        triangle = SheetTriangle(
            amounts.cumsum(axis=1) if incremental else amounts,
            timeline.labels[:size] if timeline else _numbered(size),
            tuple(ages.labels[:width]),
            periods - min(periods.tolist()),
            stride,
            _periods_per_year(layout, ages, stride, stated),
            layout=layout,
            incremental=bool(incremental),
        )
        if incremental is None:
            refuse_increments(triangle)
        return triangle


def _extent(amounts: Floats) -> tuple[int, int]:
    """The rows and columns up to the last amount."""
    size, width = amounts.shape
    if math.isnan(amounts[-1, 0] + amounts[0, -1]):
        lengths = row_lengths(~np.isnan(amounts))
        size, width = int(lengths.nonzero()[0][-1]) + 1, int(lengths.max())
    return size, width


def _numbered(size: int) -> tuple[Label, ...]:
    return tuple(map(float, range(1, size + 1)))


def _ages(layout: Layout, incremental: bool) -> _Ages:
    header, sheet = layout.header, layout.sheet
    if header is None:
        return _Ages(layout.amounts, list(_numbered(len(layout.columns))))
    cells = sheet.row(header.row, header.columns)
    labels = [as_label(cell) for cell in cells]
    if (step := steady_step(header.ages)) or len(labels) == 1:
        return _Ages(layout.amounts, labels, step and months_per_step(cells, step))
    step = float(np.diff(header.ages).min())
    places = (np.array(header.ages) - header.ages[0]) / step
    if not incremental or (places % 1).any() or places[-1] >= MAX_SIDE:
        if incremental:
            raise sheet.problem(header.row, header.columns[0], "These ages are uneven. Enter cumulative amounts.")
        sheet.note("Caution", "The ages are uneven. Each column counts as one period.", header.row)
        return _Ages(layout.amounts, labels, even=False)
    # A pivot table has no column for an age at which nothing was ever paid.
    sheet.note("Caution", "Some ages have no column, and were read as ages without payments.", header.row)
    amounts = np.full((len(layout.rows), int(places[-1]) + 1), np.nan)
    amounts[:, places.astype(np.intp)] = layout.amounts
    labels = [header.ages[0] + step * place for place in range(amounts.shape[1])]
    return _Ages(amounts, labels, months_per_step(cells, step))


def _bare_periods(amounts: Floats) -> Ints:
    """Unlabelled origins follow one another from the oldest, unless the rows plainly lengthen downwards."""
    periods = np.arange(len(amounts))
    if len(amounts) > 2 and amounts[-1, -1] == amounts[-1, -1] != 0:
        lengths = row_lengths(~np.isnan(amounts) & (amounts != 0))
        if (np.diff(lengths) >= 0).all() and 0 < lengths[0] < lengths[1] < lengths[2]:
            return periods[::-1]
    return periods


def _periods_per_year(layout: Layout, ages: _Ages, stride: float, stated: float | None) -> int | None:
    """The steps of age in a year, unless the labels are silent, or at odds with the shape."""
    origin_months = layout.timeline and layout.timeline.months
    months = ages.months or (origin_months / stride if origin_months else None)
    if not months or not ages.even or stated not in (None, stride) or not (12 / months).is_integer():
        return None
    return int(12 / months)
