"""Triangles that give figures, but perhaps not the ones that were meant.

What holds for most of a book is a mistake in reading it, and stops it. What holds for a few segments is a caution.
"""

from collections.abc import Sequence

import numpy as np

from aktuar_xl.book.request import Request
from aktuar_xl.book.segments import Batch, Segments
from aktuar_xl.book.source import Source
from aktuar_xl.cells.triangles.reading import SIZES
from aktuar_xl.cells.triangles.shape import PLAINLY_INCREMENTS, share_kept
from aktuar_xl.core.errors import BadInput
from aktuar_xl.core.reserving.triangle import explain, label_text, origin_starts


def check_book(
    source: Source, segments: Segments, request: Request, batches: Sequence[Batch], is_listing: bool
) -> list[Batch]:
    """The batches, without the segments whose amounts cannot be worked with."""
    active, falling, complete, placed = np.zeros((4, segments.count), dtype=bool)
    usable = []
    for batch in batches:
        triangle = batch.triangle
        largest = np.fmax.reduce(np.abs(triangle.cumulative), axis=(1, 2))
        placed[batch.members], active[batch.members] = ~np.isnan(largest), largest > 0
        complete[batch.members] = ~(triangle.future.any(axis=-1) & (triangle.latest_age >= 0)).any(axis=-1)
        falling[batch.members] = share_kept(triangle) < PLAINLY_INCREMENTS
        extreme = (largest > 0) & ((largest < SIZES[0]) | (largest > SIZES[1]))
        reason = "the amounts are too far from 1 to work with. Check the units."
        segments.refuse(batch.members, dict.fromkeys(np.flatnonzero(extreme).tolist(), reason))
        fit = ~extreme & ~np.isnan(largest)
        _caution_gaps(segments, batch)
        usable.append(batch if fit.all() else batch[fit])

    when = "" if request.valuation is None else f" up to {source.option('valuation')}"
    for segment in np.flatnonzero(~placed).tolist():
        if segment not in segments.reasons:
            segments.reasons[segment].append(f"there are no amounts{when}.")
    if request.incremental is None and not is_listing:
        if 2 * falling.sum() > active.sum():
            raise BadInput(
                "the amounts look like increments: the latest are far below each origin's highest. "
                + source.say_the_form
            )
        segments.caution(np.flatnonzero(falling), "the amounts fall so far that they may be increments.")
    if request.valuation is None and not is_listing and 2 * (complete & active).sum() > active.sum():
        raise BadInput(
            "every origin has reached the last age, so nothing is left to reserve. If the table also holds later "
            f"development, say what was known with {source.option('valuation')}, such as the last origin year."
        )
    segments.caution(np.flatnonzero(complete & active), "every origin has reached the last age in its data.")
    segments.caution(np.flatnonzero(placed & ~active), "all the amounts are zero.")
    return [batch for batch in usable if batch.members.size]


def _caution_gaps(segments: Segments, batch: Batch) -> None:
    """A lost row, or one with a mistyped label, shows only as a gap in its triangle."""
    triangle = batch.triangle
    age = triangle.latest_age
    ends = np.where(age >= 0, origin_starts(triangle.periods, triangle.stride) + age, -1)
    short = (age >= 0) & (age < age.max(axis=-1, keepdims=True)) & (ends < ends.max(axis=-1, keepdims=True))
    gaps = {
        "lacks an amount before its latest, and the ratios beside it are left out.": triangle.observed.sum(axis=-1)
        <= age,
        "stops short of the latest diagonal, and is projected from its own last age.": short,
    }
    for text, origins in gaps.items():
        for place, origin in explain(origins, lambda _, row: label_text(triangle.origins[row])).items():
            segments.cautions[int(batch.members[place])].append(f"origin {origin} {text}")
    if (np.diff(np.sort(triangle.periods)) > 1).any():
        segments.caution(batch.members, "the origins skip periods.")
