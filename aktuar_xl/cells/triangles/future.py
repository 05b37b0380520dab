"""Which cells are future: zeros that formulas leave there, and blanks that only mean "nothing paid"."""

import numpy as np

from aktuar_xl.cells.triangles.diagonal import Diagonal, Frame, fit_diagonal
from aktuar_xl.cells.triangles.layout import Layout
from aktuar_xl.cells.triangles.shape import refuse_misshapen
from aktuar_xl.core.reserving.triangle import row_lengths
from aktuar_xl.core.types import Flags, Floats, Ints

_WELL_MARKED = 0.8
_DENSE = 0.9


def observed_amounts(
    layout: Layout, amounts: Floats, periods: Ints, stated: float | None, incremental: bool | None
) -> tuple[Floats, float]:
    """The amounts with NaN for all that is unobserved and 0 for each blank increment before that, and the stride.

    Args:
        layout: The range, for messages.
        amounts: As typed, with a column for every age.
        periods: Each origin's place in time.
        stated: The stride that the labels imply, if they do.
        incremental: As the caller gave it.
    """
    reach = row_lengths(~np.isnan(amounts))
    if not incremental and _is_staircase(amounts, reach, periods):
        return amounts, 1
    youngest, width = int(np.where(reach, periods, -1).argmax()), max(reach.tolist())
    frame = Frame(periods, width, stated, youngest)
    if reach[youngest] == width > 1 and amounts[youngest, width - 1] == 0:
        diagonal = _diagonal_among_zeros(layout, amounts, frame, incremental)
        future = np.arange(amounts.shape[1]) >= diagonal.lengths[:, None]
        if (future & (amounts == 0)).any():
            layout.sheet.note("Info", "Zeros fill the future, and were read as unobserved.")
            amounts = np.where(future, np.nan, amounts)
            reach = row_lengths(~np.isnan(amounts))
            if incremental is None:
                _refuse_unclear_zeros(layout, amounts, reach)
    else:
        diagonal = fit_diagonal(reach, frame)
        if np.count_nonzero(amounts == 0):
            _refuse_stray_zeros(layout, amounts, reach, frame, bool(incremental))
        if incremental:
            diagonal = _taking_in(layout, amounts, diagonal, int(periods.argmax()), True)
    refuse_misshapen(layout, amounts, reach, periods, bool(incremental))
    return (_with_nothing_paid(layout, amounts, diagonal) if incremental else amounts), diagonal.stride


def _is_staircase(amounts: Floats, reach: Ints, periods: Ints) -> bool:
    """Whether this is the usual triangle, each origin one age shorter than the last, in which nothing is in doubt."""
    size = len(amounts)
    in_step = reach.tolist() == list(range(size, 0, -1)) and periods.tolist() == list(range(size))
    return in_step and size > 1 and not np.count_nonzero(amounts == 0)


def _business(amounts: Floats) -> Ints:
    """For each origin, the number of columns up to its last amount other than zero."""
    return row_lengths(np.abs(amounts) > 0)


def _diagonal_among_zeros(layout: Layout, amounts: Floats, frame: Frame, incremental: bool | None) -> Diagonal:
    reach = _business(amounts)
    last = int(reach.max())
    diagonal = _taking_in(layout, amounts, fit_diagonal(reach, frame), frame.youngest, bool(incremental))
    if not incremental and last and (diagonal.lengths[reach == last] > last).all() and (reach == last).sum() > 1:
        return Diagonal(diagonal.stride, np.minimum(diagonal.lengths, last))  # columns of zeros beyond a trapezoid
    return diagonal


def _is_well_marked(diagonal: Diagonal, reach: Ints, width: int) -> bool:
    """Whether nearly all of a diagonal's cells hold an amount, so that it cannot be a chance line in sparse data."""
    on_it = (diagonal.lengths > 0) & (diagonal.lengths <= width)
    return int((reach == diagonal.lengths)[on_it].sum()) >= max(3, _WELL_MARKED * on_it.sum())


def _taking_in(layout: Layout, amounts: Floats, diagonal: Diagonal, youngest: int, incremental: bool) -> Diagonal:
    """Rows with nothing in them may lie beyond the diagonal. They are padding if it is well marked, else origins."""
    short = 1 - int(diagonal.lengths[youngest])
    if short <= 0:
        return diagonal
    reach = _business(amounts)
    width = int(reach.max())
    if _is_well_marked(diagonal, reach, width):
        before = np.arange(width) < diagonal.lengths[:, None]
        if incremental and (np.abs(amounts[:, :width][before]) > 0).mean() < _DENSE:
            raise layout.sheet.problem(
                layout.rows[youngest],
                layout.columns[0],
                "This origin may be padding, or the latest diagonal may have no payments. Leave out rows of padding, "
                "or enter each increment up to the diagonal, zeros too, and leave the future blank.",
            )
        message = "Nothing lies beyond the latest diagonal of the amounts, so the empty rows there were left out."
        layout.sheet.note("Caution", message, layout.rows[youngest])
        return diagonal
    message = "The latest diagonal holds only zeros or blanks. It was taken to start at this, the youngest origin."
    layout.sheet.note("Caution", message, layout.rows[youngest])
    return Diagonal(diagonal.stride, diagonal.lengths + short)


def _refuse_at_last_zero(layout: Layout, reach: Ints, wrong: Flags, remedy: str) -> None:
    if wrong.any():
        row = int(wrong.argmax())
        raise layout.sheet.problem(layout.rows[row], layout.columns[int(reach[row]) - 1], remedy)


def _refuse_unclear_zeros(layout: Layout, amounts: Floats, reach: Ints) -> None:
    """Among zeros that fill the future, an amount that fell to nothing looks just like an origin that stops short."""
    business = _business(amounts)
    _refuse_at_last_zero(
        layout,
        reach,
        (business > 0) & (business < reach),
        "Zeros fill the future, so this one may be an amount or unobserved. Leave the future blank, or set "
        "incremental to FALSE if the amount fell to zero, or to TRUE for increments.",
    )


def _refuse_stray_zeros(layout: Layout, amounts: Floats, reach: Ints, frame: Frame, incremental: bool) -> None:
    """Fail where zeros fill a part of the future, since they would be read as data."""
    business = _business(amounts)
    trailing = business < reach
    if not trailing.any() or amounts.shape[1] != len(layout.columns):
        return
    doubtful = trailing if incremental else trailing & (business > 0)
    firm = np.where(doubtful, business, reach)
    diagonal = fit_diagonal(firm, frame)
    beyond = doubtful & (reach > diagonal.lengths)
    followed = (reach > 0) & (reach <= diagonal.lengths) & (reach < frame.width)
    if followed.any() and _is_well_marked(diagonal, firm, frame.width):
        remedy = "It lies beyond the latest diagonal of the others. Clear it, or fill the whole future with zeros."
        _refuse_at_last_zero(layout, reach, beyond, remedy)


def _with_nothing_paid(layout: Layout, increments: Floats, diagonal: Diagonal) -> Floats:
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
