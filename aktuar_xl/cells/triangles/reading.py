"""From the amounts as typed to a cumulative triangle: the future, increments, and the length of a period."""

import math
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from aktuar_xl.cells.kinds import Whole
from aktuar_xl.cells.triangles.ages import months_per_step, steady_step
from aktuar_xl.cells.triangles.diagonal import Diagonal, fit_diagonal
from aktuar_xl.cells.triangles.layout import Layout, check_size, find_layout, no_amounts
from aktuar_xl.cells.triangles.origins import as_label
from aktuar_xl.cells.triangles.shape import refuse_increments, refuse_misshapen, refuse_stray_zeros
from aktuar_xl.core.errors import BadInput, blaming
from aktuar_xl.core.reserving.triangle import MAX_SIDE, Label, Triangle, row_lengths
from aktuar_xl.core.types import Floats, Ints

TriangleRange = Annotated[Layout, Whole("a triangle, with origins down and ages across", find_layout)]

SIZES = (1e-60, 1e60)  # the regression average squares amounts, and Mack's rule squares sigma²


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
        largest = np.fmax.reduce(np.abs(layout.amounts), axis=None)
        if math.isnan(largest):
            raise no_amounts()
        if largest and not SIZES[0] < largest < SIZES[1]:
            raise BadInput(f"the largest amount is {largest:.3g}, too far from 1 to work with. Check the units.")
        ages, timeline = _ages(layout, bool(incremental)), layout.timeline
        periods = np.array(timeline.periods) if timeline else _bare_periods(ages.amounts)
        stated = timeline.months / ages.months if timeline and timeline.months and ages.months else None
        amounts, diagonal = _observed(layout, ages.amounts, periods, stated, bool(incremental))

        size, width = _extent(amounts)
        check_size(size, width)
        amounts, periods = amounts[:size, :width], periods[:size]
        triangle = SheetTriangle(
            amounts.cumsum(axis=1) if incremental else amounts,
            timeline.labels[:size] if timeline else _numbered(size),
            tuple(ages.labels[:width]),
            periods - min(periods.tolist()),
            diagonal.stride,
            _periods_per_year(layout, ages, diagonal.stride, stated),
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


def _observed(
    layout: Layout, amounts: Floats, periods: Ints, stated: float | None, incremental: bool
) -> tuple[Floats, Diagonal]:
    """The amounts with NaN for all that is unobserved, and with 0 for each blank increment before the diagonal."""
    filled = ~np.isnan(amounts)
    reach = row_lengths(filled)
    youngest, width = int(np.where(reach > 0, periods, -1).argmax()), max(reach.tolist())
    zero_corner = reach[youngest] == width > 1 and amounts[youngest, width - 1] == 0
    if zero_corner and (cleared := _without_zero_future(layout, amounts, periods, stated, youngest, incremental)):
        amounts, diagonal = cleared
        return (_paid(layout, amounts, diagonal) if incremental else amounts), diagonal
    refuse_misshapen(layout, amounts, reach, periods, incremental)
    diagonal = fit_diagonal(reach, periods, width, stated, youngest)
    if not incremental and np.count_nonzero(amounts == 0):
        refuse_stray_zeros(layout, amounts, reach, diagonal)
    return (_paid(layout, amounts, diagonal) if incremental else amounts), diagonal


def _without_zero_future(
    layout: Layout, amounts: Floats, periods: Ints, stated: float | None, youngest: int, incremental: bool
) -> tuple[Floats, Diagonal] | None:
    """Blank the zeros beyond the diagonal that the other amounts draw, as formulas leave them."""
    business = np.nan_to_num(amounts) != 0
    reach, columns = row_lengths(business), np.arange(amounts.shape[1])
    diagonal = fit_diagonal(reach, periods, amounts.shape[1], stated, youngest)
    lengths = diagonal.lengths if reach.any() else periods[youngest] - periods + 1
    if lengths[youngest] < 1:
        on_diagonal = (lengths > 0) & (lengths <= reach.max())
        if incremental and 2 * (reach == lengths)[on_diagonal].sum() <= on_diagonal.sum():
            raise BadInput(
                "zeros fill the future, and so many increments are zero that the latest diagonal cannot be found. "
                "Leave the future blank."
            )
        layout.sheet.note("Caution", "The youngest origins hold only zeros, and lie beyond the latest diagonal.")
    last = int(reach.max())
    if not incremental and last and (business[:, last - 1] & (lengths > last)).any():
        lengths = np.minimum(lengths, last)  # columns of zeros beyond a trapezoid
    future = columns >= lengths[:, None]
    if not (future & (amounts == 0)).any():
        return None
    layout.sheet.note("Info", "Zeros fill the future, and were read as unobserved.")
    amounts = np.where(future, np.nan, amounts)
    refuse_misshapen(layout, amounts, reach, periods, incremental)
    return amounts, Diagonal(diagonal.stride, lengths)


def _paid(layout: Layout, increments: Floats, diagonal: Diagonal) -> Floats:
    unpaid = np.isnan(increments) & (np.arange(increments.shape[1]) < diagonal.lengths[:, None])
    if unpaid.any():
        row, column = divmod(int(unpaid.argmax()), unpaid.shape[1])
        layout.sheet.note(
            "Caution",
            f"Blank increments on or before the latest diagonal were read as no payment: {unpaid.sum():,} in all.",
            layout.rows[row],
            layout.columns[column] if len(layout.columns) == unpaid.shape[1] else None,
        )
    return np.where(unpaid, 0.0, increments)


def _periods_per_year(layout: Layout, ages: _Ages, stride: float, stated: float | None) -> int | None:
    """The steps of age in a year, unless the labels are silent, or at odds with the shape."""
    origin_months = layout.timeline and layout.timeline.months
    months = ages.months or (origin_months / stride if origin_months else None)
    if not months or not ages.even or stated not in (None, stride) or not (12 / months).is_integer():
        return None
    return int(12 / months)
