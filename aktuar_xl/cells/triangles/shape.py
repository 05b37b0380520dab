"""Amounts that would give a reserve, but plainly are not the triangle that was meant."""

import numpy as np

from aktuar_xl.cells.triangles.diagonal import Diagonal
from aktuar_xl.cells.triangles.layout import Layout
from aktuar_xl.core.errors import BadInput
from aktuar_xl.core.reserving.triangle import Triangle, row_lengths
from aktuar_xl.core.types import Floats, Ints

PLAINLY_INCREMENTS = 0.6


def share_kept(triangle: Triangle) -> float:
    """The latest amounts over the row maxima, for origins with two ages or more. Cumulative amounts keep about 1."""
    developed = triangle.latest_age > 0
    peak = float(np.fmax.reduce(triangle.cumulative, axis=1, initial=0.0) @ developed)
    return float(np.maximum(triangle.latest, 0) @ developed) / peak if peak > 0 else 1.0


def refuse_increments(triangle: Triangle) -> None:
    if (share := share_kept(triangle)) < PLAINLY_INCREMENTS:
        raise BadInput(
            f"the amounts look like increments: the latest add up to {share:.0%} of each origin's highest. Set "
            "incremental to TRUE, or to FALSE if they are cumulative."
        )


def refuse_misshapen(layout: Layout, amounts: Floats, reach: Ints, periods: Ints, incremental: bool) -> None:
    """Fail at rows that are aligned by calendar period, or at a row or column that belongs to something else."""
    sheet, rows, columns = layout.sheet, layout.rows, layout.columns
    lengths = reach.tolist()
    width = max(lengths)
    if len(rows) < 3 or amounts.shape[1] != len(columns):
        return
    if lengths[-1] == width and periods[-1] > periods[0]:
        starts = np.isnan(amounts).argmin(axis=1)
        if min(lengths) == width and (np.diff(starts) >= 0).all() and starts[-1] > starts[-2] > starts[-3]:
            raise sheet.problem(rows[-1], columns[0], "Each origin starts further right. Align them all by age.")
        before = np.nan_to_num(amounts[-2:, max(width - 2, 0)])
        if layout.header is None and min(lengths[-3:]) == width > 2 and not before.any() and amounts[-1, width - 1]:
            raise sheet.problem(
                rows[-1], columns[width - 1], "This column lies beyond the latest diagonal. Leave it out of the range."
            )
    if layout.side is None and lengths != sorted(lengths, reverse=True) and periods[-1] > periods[0]:
        used = [place for place, length in enumerate(lengths) if length]
        for second, above, place in zip(used, used[1:], used[2:], strict=False):
            restarts = place == used[-1] or (not incremental and (place > above + 1 or lengths[above] == 1))
            if restarts and lengths[place] > lengths[second] > lengths[above] and lengths[used[0]] >= lengths[place]:
                raise sheet.problem(
                    rows[place],
                    columns[lengths[place] - 1],
                    "This row runs past the older origins above it. Leave it out of the range, or label the origins.",
                )


def refuse_stray_zeros(layout: Layout, amounts: Floats, reach: Ints, diagonal: Diagonal) -> None:
    """Fail where zeros fill part of the future: an origin's amount would be read as having fallen to nothing."""
    business = row_lengths(np.nan_to_num(amounts) != 0)
    fallen = (business > 0) & (business < reach)
    if not fallen.any() or not (sound := (reach > 0) & ~fallen & (reach < reach.max())).any():
        return
    lead = reach - diagonal.lengths  # 0 for the rows that reach furthest
    if (stray := fallen & (lead > lead[sound].max())).any():
        row = int(stray.argmax())
        raise layout.sheet.problem(
            layout.rows[row],
            layout.columns[int(reach[row]) - 1],
            "It lies beyond the latest diagonal of the other origins. Clear it, or fill the whole future with zeros.",
        )
