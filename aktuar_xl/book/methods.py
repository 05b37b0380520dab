"""The deterministic methods, each one call for a whole batch."""

from collections.abc import Iterator

import numpy as np

from aktuar_xl.book.request import Request
from aktuar_xl.book.segments import Batch, Segments
from aktuar_xl.core.reserving.chain_ladder import Projection, chain_ladder
from aktuar_xl.core.reserving.expected_loss import bornhuetter_ferguson, cape_cod
from aktuar_xl.core.reserving.mack import mack
from aktuar_xl.core.reserving.one_year import one_year
from aktuar_xl.core.reserving.triangle import explain, label_text, without_failures
from aktuar_xl.core.types import Floats

_HEADINGS = {"mack": "SE", "one_year": "One-year SE", "bf": "BF IBNR", "cape_cod": "Cape Cod IBNR"}
_CELLS_AT_ONCE = 2**18  # which bounds the kernels' working memory


def method_figures(segments: Segments, batches: list[Batch], request: Request) -> dict[str, Floats]:
    """By heading, a figure for each segment, or NaN. The reasons for those go to `segments`."""
    headings = ["Latest", "Ultimate", "IBNR", *(_HEADINGS[name] for name in _HEADINGS if name in request.methods)]
    figures = {heading: np.full(segments.count, np.nan) for heading in headings}
    for whole in batches:
        size = max(1, _CELLS_AT_ONCE // whole.triangle.cumulative[0].size)
        for start in range(0, whole.members.size, size):
            batch = whole if size >= whole.members.size else whole[start : start + size]
            for heading, values in _figures(segments, batch, request):
                figures[heading][batch.members] = values
    return figures


def _figures(segments: Segments, batch: Batch, request: Request) -> Iterator[tuple[str, Floats]]:
    triangle = batch.triangle
    errors = mack(triangle) if "mack" in request.methods or "one_year" in request.methods else None
    projection = errors.projection if errors else chain_ladder(triangle)
    segments.refuse(batch.members, projection.reasons)
    _caution(segments, batch, projection)
    yield "Latest", triangle.latest.sum(axis=-1)
    yield "Ultimate", projection.ultimate.sum(axis=-1)
    yield "IBNR", projection.reserves.sum(axis=-1)
    if errors:
        segments.refuse(batch.members, errors.reasons, "No standard error")
        if "mack" in request.methods:
            yield _HEADINGS["mack"], errors.total_se
        if "one_year" in request.methods:
            yield _HEADINGS["one_year"], one_year(errors).total_se
    if request.needs_premiums and batch.premiums is not None:
        yield from _expected_loss(segments, batch, batch.premiums, projection, request)


def _caution(segments: Segments, batch: Batch, projection: Projection) -> None:
    latest = batch.triangle.latest
    young = (latest != 0).any(axis=-1) & projection.assumed.any(axis=-1) & np.isfinite(projection.ultimate[:, 0])
    segments.caution(batch.members[young], "no origin with business has reached the last ages, so their factors are 1.")


def _expected_loss(
    segments: Segments, batch: Batch, premiums: Floats, projection: Projection, request: Request
) -> Iterator[tuple[str, Floats]]:
    triangle = batch.triangle
    premiums = np.where(triangle.latest_age < 0, 0.0, premiums)  # an origin after the valuation
    lacking = explain(
        ~(np.isfinite(premiums) & (premiums >= 0)),
        lambda _, row: f"origin {label_text(triangle.origins[row])} needs one premium, of 0 or more.",
    )
    premiums = np.nan_to_num(premiums, posinf=0, neginf=0)
    results = {}
    if request.loss_ratio is not None:
        results["bf"] = bornhuetter_ferguson(projection, premiums, np.full(premiums.shape, request.loss_ratio))
    if "cape_cod" in request.methods:
        results["cape_cod"] = cape_cod(projection, premiums)
    for name, result in results.items():
        reasons = {**result.reasons, **lacking}
        segments.refuse(batch.members, reasons, f"No {_HEADINGS[name]}")
        yield _HEADINGS[name], without_failures(result.reserves.sum(axis=-1), reasons, batch.members.shape)
