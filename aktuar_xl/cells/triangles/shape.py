"""Amounts that would give a reserve, but plainly are not the triangle that was meant."""

import numpy as np

from aktuar_xl.cells.triangles.layout import Layout
from aktuar_xl.core.errors import BadInput
from aktuar_xl.core.reserving.triangle import Triangle
from aktuar_xl.core.types import Floats, Ints

PLAINLY_INCREMENTS = 0.6


def share_kept(triangle: Triangle) -> Floats:
    """The latest amounts over the row maxima, for origins with two ages or more. Cumulative amounts keep about 1."""
    developed = triangle.latest_age > 0
    peaks = np.fmax.reduce(triangle.cumulative, axis=-1, initial=0.0).sum(axis=-1, where=developed)
    kept = np.maximum(triangle.latest, 0.0).sum(axis=-1, where=developed)
    shares: Floats = np.divide(kept, peaks, out=np.ones_like(peaks), where=peaks > 0)
    return shares


def refuse_increments(triangle: Triangle) -> None:
    falls = np.count_nonzero(triangle.cumulative > triangle.latest[:, None])
    if falls and (share := share_kept(triangle)) < PLAINLY_INCREMENTS:
        raise BadInput(
            f"the amounts look like increments: the latest add up to {share:.0%} of each origin's highest. Set "
            "incremental to TRUE, or to FALSE if they are cumulative."
        )


def refuse_misshapen(layout: Layout, amounts: Floats, reach: Ints, periods: Ints, incremental: bool) -> None:
    """Fail at rows that are aligned by calendar period, or at a row or column that belongs to something else."""
    lengths = reach.tolist()
    while lengths and not lengths[-1]:
        lengths.pop()
    if len(lengths) < 3 or amounts.shape[1] != len(layout.columns) or periods[-1] < periods[0]:
        return
    if lengths[-1] > 2:
        _refuse_filled_corner(layout, amounts[: len(lengths), : max(lengths)], lengths)
    if lengths != sorted(lengths, reverse=True) and not (layout.side and layout.side.timeline):
        _refuse_stray_rows(layout, lengths, incremental)


def _refuse_filled_corner(layout: Layout, amounts: Floats, lengths: list[int]) -> None:
    """The youngest origin has an amount far to the right, and nothing just before it."""
    sheet, row, width = layout.sheet, layout.rows[len(lengths) - 1], amounts.shape[1]
    business = np.abs(amounts) > 0
    starts = business.argmax(axis=1)
    if min(lengths) == width and (np.diff(starts) >= 0).all() and starts[-1] > starts[-2] > starts[-3]:
        raise sheet.problem(row, layout.columns[0], "Each origin starts further right. Align them all by age.")
    last = lengths[-1] - 1
    after_nothing = business[-1, last] and not business[-2:, last - 1].any() and min(lengths[-3:]) == width
    after_a_gap = np.isnan(amounts[:, 1:last]).all(axis=0).any() and np.isnan(amounts[-1, last - 1])
    if layout.header is None and (after_nothing or after_a_gap):
        remedy = "This column lies beyond the latest diagonal. Leave it out of the range."
        raise sheet.problem(row, layout.columns[last], remedy)


def _refuse_stray_rows(layout: Layout, lengths: list[int], incremental: bool) -> None:
    """Without origin labels only its length shows that a row is a title, a row of factors, or another triangle."""
    used = [place for place, length in enumerate(lengths) if length]
    strays = [
        place
        for second, above, place in zip(used, used[1:], used[2:], strict=False)
        if lengths[used[0]] >= lengths[place] > lengths[second] > lengths[above]
        and (place == used[-1] or (not incremental and (place > above + 1 or lengths[above] == 1)))
    ]
    lone_top = lengths[0] == 1 and (lengths[1] == 0 or lengths[1] >= lengths[2] > 1)
    if lone_top and (layout.side or not incremental):
        strays.insert(0, 0)
    if strays:
        raise layout.sheet.problem(
            layout.rows[strays[0]],
            layout.columns[lengths[strays[0]] - 1],
            "This row does not fit the diagonal of the others. Leave it out of the range, or label the origins.",
        )
