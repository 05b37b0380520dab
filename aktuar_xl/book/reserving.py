"""From a table to a row of figures for each of its segments."""

import dataclasses
from collections.abc import Hashable, Mapping, Sequence
from concurrent.futures import Executor

import numpy as np
import pandas as pd

from aktuar_xl.book.checks import check_book
from aktuar_xl.book.listing import read_listing
from aktuar_xl.book.long_table import read_long_table
from aktuar_xl.book.methods import method_figures
from aktuar_xl.book.request import Request, read_request
from aktuar_xl.book.roles import Roles, find_roles
from aktuar_xl.book.segments import Batch, Segments
from aktuar_xl.book.simulation import Progress, model_figures
from aktuar_xl.book.source import FrameSource, Source
from aktuar_xl.book.wide import read_triangles
from aktuar_xl.cells.kinds import DEFAULT_SEED, DEFAULT_SIMULATIONS
from aktuar_xl.cells.results import out_of_range
from aktuar_xl.core.errors import AktuarError, BadInput
from aktuar_xl.core.types import Floats


def reserve_book(
    data: pd.DataFrame,
    by: Hashable | Sequence[Hashable] | None = None,
    *,
    origin: Hashable | None = None,
    development: Hashable | None = None,
    payment_date: Hashable | None = None,
    amount: Hashable | None = None,
    premium: Hashable | None = None,
    valuation: object = None,
    incremental: bool | None = None,
    grain: str | None = None,
    methods: str | Sequence[str] | None = None,
    loss_ratio: float | None = None,
    model: str | None = None,
    levels: float | Sequence[float] | None = None,
    n_sims: int = DEFAULT_SIMULATIONS,
    seed: int = DEFAULT_SEED,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> pd.DataFrame:
    """Reserve every segment of a book. One that fails gets its reason in its row, and stops no other.

    Columns with common names need not be named. The result's `attrs["notes"]` says how the table was read.

    Args:
        data: A triangle, a long table with a row for each origin and age, or a listing of payments.
        by: The column or columns that tell the segments apart. Without any, the whole table is one.
        origin: The column of origin periods, or of the claims' dates in a listing.
        development: In a long table, the column of ages or of calendar periods.
        payment_date: In a listing, the column of payment dates.
        amount: The column of amounts.
        premium: The column of premiums. The methods bf and cape_cod need one; a model uses one only if it is named.
        valuation: A year, a date, or a period written like the origins. Anything later is left out.
        incremental: Whether the amounts of a triangle or a long table are increments. If omitted they are cumulative,
            and plain increments are an error.
        grain: For a listing: year (the default), half, quarter or month.
        methods: Any of chain_ladder (always given), mack, one_year, bf and cape_cod. By default the first three.
        loss_ratio: The expected loss ratio, for bf.
        model: A model for the distribution of each total reserve, such as csr or bootstrap.
        levels: The levels of its quantiles. By default 0.75, 0.95 and 0.995.
        n_sims: The number of simulations for each segment.
        seed: Fixes the random draws.
        executor: Runs the simulations, and is left running. By default, a local process for each core.
        progress: Called with the number of segments simulated so far, and the number in all.

    Returns:
        A row for each segment, in the order of their labels: the columns of `by`, the figures, Status and Note.

    Raises:
        AktuarError: If the table as a whole, or an argument, cannot be read.
    """
    given = dict(locals())
    try:
        if not isinstance(data, pd.DataFrame):
            raise BadInput(f"this is a {type(data).__name__}. Pass a pandas DataFrame.", "data")
        if executor is not None and not isinstance(executor, Executor):
            raise BadInput("pass a concurrent.futures.Executor, such as a Dask client's get_executor().", "executor")
        return reserve_source(FrameSource(data), given, executor, progress)
    except AktuarError as error:
        error.function = "reserve_book"
        raise


def reserve_source(
    source: Source, given: Mapping[str, object], executor: Executor | None, progress: Progress | None
) -> pd.DataFrame:
    """The work of `reserve_book`, on any source. `given` has the values of its other arguments, by name."""
    request = read_request(source, given)
    if not len(source) or not source.headings:
        raise BadInput("the table has no rows under its header. Check that it is the right one.")
    roles = find_roles(source, request.by, request.columns, request.needs_premiums)
    segments = Segments(source, roles.by)
    with np.errstate(all="ignore"):
        batches = _read(source, segments, request, roles)
        batches = check_book(source, segments, request, batches, roles.payment_date is not None)
        figures = method_figures(segments, batches, request)
    if request.model:
        figures |= model_figures(segments, batches, request, request.model, executor, progress)
    return _table(segments, figures)


def _read(source: Source, segments: Segments, request: Request, roles: Roles) -> list[Batch]:
    used = {role.replace("_", " "): column for role, column in dataclasses.asdict(roles).items() if role != "by"}
    columns = "".join(f", {role} {source.name(column)}" for role, column in used.items() if column is not None)
    origin, development, payment_date, amount = roles.origin, roles.development, roles.payment_date, roles.amount
    if origin is not None and amount is not None and payment_date is not None:
        segments.notes.append(f"Read as a listing of payments{columns}.")
        return read_listing(source, segments, request, origin, payment_date, amount)
    if request.grain:
        raise BadInput(f"{source.option('grain')} is only for a listing of payments. Leave it out.")
    if origin is not None and amount is not None and development is not None:
        segments.notes.append(f"Read as a long table{columns}.")
        return read_long_table(source, segments, request, origin, development, amount, roles.premium)
    form = "increments" if request.incremental else "cumulative amounts"
    segments.notes.append(f"Read as {'triangles' if roles.by else 'a triangle'} of {form}{columns}.")
    return read_triangles(source, segments, request, roles)


def _table(segments: Segments, figures: Mapping[str, Floats]) -> pd.DataFrame:
    values = np.array(list(figures.values())) + 0.0  # adding zero turns -0.0 into 0.0
    lacking = ~np.isfinite(values)
    values[lacking] = np.nan
    for segment in np.flatnonzero(lacking.any(axis=0)).tolist():
        if segment not in segments.reasons:
            segments.reasons[segment].append(out_of_range().detail)
    status, notes = ["OK"] * segments.count, [""] * segments.count
    failed = lacking[1:].all(axis=0)  # Latest is no result
    for segment in {*segments.reasons, *segments.cautions}:
        reasons = segments.reasons.get(segment, [])
        status[segment] = "Failed" if failed[segment] else "Partial" if reasons else "Caution"
        notes[segment] = " ".join(text[0].upper() + text[1:] for text in [*reasons, *segments.cautions[segment]])
    columns = {**dict(zip(figures, values, strict=True)), "Status": status, "Note": notes}
    if clash := next((heading for heading in segments.labels if heading in columns), None):
        raise BadInput(f'the results have a column "{clash}" of their own. Rename the one in the table.')
    table = pd.DataFrame(segments.labels | columns)
    table.attrs["notes"] = segments.notes
    return table
