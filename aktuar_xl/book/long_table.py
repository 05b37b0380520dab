"""A book from a long table: a row for each segment, origin and age."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from aktuar_xl.book.clock import SLACK, refuse_stray_end
from aktuar_xl.book.placing import Places, place_rows
from aktuar_xl.book.request import Request
from aktuar_xl.book.segments import Batch, Segments, rows_by_group
from aktuar_xl.book.source import Source, numbers
from aktuar_xl.core.errors import BadInput
from aktuar_xl.core.reserving.triangle import MAX_SIDE, Triangle, explain, label_text
from aktuar_xl.core.types import Flags, Floats, Ints

_LONG_AFTER = 2  # origin periods


def read_long_table(
    source: Source,
    segments: Segments,
    request: Request,
    origin: int,
    development: int,
    amount: int,
    premium: int | None,
) -> list[Batch]:
    """A missing row is unobserved among cumulative amounts, and no payment among increments up to the valuation."""
    if request.incremental is None and "incr" in source.headings[amount].casefold():
        raise BadInput(
            f"by their heading, {source.name(amount)}, the amounts look like increments. {source.say_the_form}"
        )
    timed_by = "valuation" if request.valuation is not None else "incremental" if request.incremental else None
    places = place_rows(source, segments, origin, development, timed_by and source.option(timed_by))
    ends = places.ends(places.ages)[places.origin, places.age]
    amounts, unreadable = numbers(source, amount)
    used = places.used
    if request.valuation is None:
        valuation = math.inf
    else:
        valuation = places.clock.time_of(request.valuation, source.option("valuation"))
        used = used & (ends <= valuation + SLACK)
    segments.refuse_rows(
        used & unreadable, lambda row: f"{source.holds(row, amount)}. Enter a number, or leave it blank if unknown."
    )
    used = used & ~np.isnan(amounts)
    segments.notes.append(_describe(places, bool(request.incremental)))

    ages, age, known = places.ages, places.age, None
    if request.incremental and used.any():
        ages, age = _even_ages(source, segments, places, development, used)
        if request.valuation is None:
            refuse_stray_end(source, development, ends, used, _LONG_AFTER)
        last = float(ends[used].max())
        if last + places.step * places.unit <= valuation + SLACK < math.inf:
            raise BadInput(
                f"{source.option('valuation')} is later than every row, so its last periods would be read as without "
                "payments. Give an earlier one, or add a row with 0 for the last period."
            )
        known = places.ends(ages) <= last + SLACK
    table = _Rows(places, ages, age, amounts, None if premium is None else numbers(source, premium)[0], known)
    return list(_batches(source, segments, table, np.flatnonzero(used & segments.sound_rows)))


@dataclass(frozen=True, eq=False)
class _Rows:
    """A long table, read. `known` is for increments: by origin and age, the cells up to the valuation."""

    places: Places
    ages: Floats
    age: Ints
    amounts: Floats
    premiums: Floats | None
    known: Flags | None


def _describe(places: Places, incremental: bool) -> str:
    first, last = map(label_text, (places.origins[0], places.origins[-1]))
    stride = 1 / (places.step * places.unit)
    return (
        f"The amounts are {'increments' if incremental else 'cumulative'}, for origins {first} to {last} and ages "
        f"{places.ages[0]:g} to {places.ages[-1]:g}, with {stride:g} in each origin period."
        + (" Age 0 is the first period of development." if places.ages[0] == 0 else "")
    )


def _even_ages(source: Source, segments: Segments, places: Places, column: int, used: Flags) -> tuple[Floats, Ints]:
    """All the ages from the first to the last, since a table of increments has no row for one without payments."""
    steps = ((places.ages - places.ages[0]) / places.step)[places.age]
    age = np.round(steps).astype(np.intp)
    uneven = (np.abs(steps - age) > SLACK) | (age >= MAX_SIDE)
    segments.refuse_rows(
        used & uneven, lambda row: f"{source.holds(row, column)}. Enter one of the even ages that the others have."
    )
    return places.ages[0] + places.step * np.arange(age[used & ~uneven].max(initial=0) + 1), age


def _batches(source: Source, segments: Segments, table: _Rows, rows: Ints) -> Iterator[Batch]:
    """Each segment keeps to its own origins and ages, so that its figures do not depend on the other segments."""
    origins = len(table.places.origins)
    segments.make_room(segments.count * (origins + table.ages.size) // 8)
    present = np.zeros((segments.count, origins + table.ages.size), dtype=bool)
    present[segments.of_row[rows], table.places.origin[rows]] = True
    present[segments.of_row[rows], origins + table.age[rows]] = True
    if table.known is not None:
        present[:, origins:] = table.known[present[:, :origins].argmax(axis=1)]
    shapes: dict[bytes, int] = {}
    shape = np.array([shapes.setdefault(marks.tobytes(), len(shapes)) for marks in present])
    for own in rows_by_group(shape[segments.of_row], rows):
        members = np.flatnonzero(shape == shape[segments.of_row[own[0]]])
        has_origin, has_age = np.split(present[members[0]], [origins])
        if max(has_origin.sum(), has_age.sum()) > MAX_SIDE:
            reason = f"the triangle would pass the limit of {MAX_SIDE} by {MAX_SIDE}. Use longer periods."
            segments.refuse(members, dict.fromkeys(range(members.size), reason))
        else:
            yield _batch(source, segments, table, own, members, has_origin, has_age)


def _batch(
    source: Source, segments: Segments, table: _Rows, rows: Ints, members: Ints, has_origin: Flags, has_age: Flags
) -> Batch:
    places = table.places
    shape = (members.size, int(has_origin.sum()), int(has_age.sum()))
    segments.make_room(math.prod(shape))
    member = np.empty(segments.count, dtype=np.intp)
    member[members] = np.arange(members.size)
    cells = member[segments.of_row[rows]] * shape[1] + (has_origin.cumsum() - 1)[places.origin[rows]]
    cells = cells * shape[2] + (has_age.cumsum() - 1)[table.age[rows]]
    counts = np.bincount(cells, minlength=math.prod(shape)).reshape(shape)
    repeats = counts.max() > 1

    def add_up(values: Floats) -> Floats:
        # Added in order of size, the sums are the same to the last bit whatever the order of the rows.
        order = np.argsort(values) if repeats else slice(None)
        return np.bincount(cells[order], values[order], counts.size).astype(np.float64, copy=False).reshape(shape)

    sums = add_up(table.amounts[rows])
    if table.known is None:
        cumulative = np.where(counts > 0, sums, np.nan)
    else:
        cumulative = np.where(table.known[has_origin][:, has_age], sums.cumsum(axis=-1), np.nan)
    ages, periods = table.ages[has_age], places.periods[has_origin]
    stride = round(1 / (places.unit * (float(np.diff(ages).min()) if ages.size > 1 else places.step)), 9)
    per_year = 12 * stride / places.clock.months
    triangle = Triangle(
        cumulative,
        tuple(label for label, has in zip(places.origins, has_origin.tolist(), strict=True) if has),
        tuple(ages.tolist()),
        periods - periods[0],
        stride,
        int(per_year) if per_year.is_integer() else None,
    )
    premiums = (
        None
        if table.premiums is None
        else _by_origin(add_up(np.nan_to_num(table.premiums[rows])), add_up(1.0 - np.isnan(table.premiums[rows])))
    )
    batch = Batch(members, triangle, premiums)
    if repeats and table.known is None:
        return _check_repeats(source, segments, batch, counts, add_up(table.amounts[rows] ** 2))
    return batch


def _by_origin(premiums: Floats, given: Floats) -> Floats:
    """An origin's premium may stand at each of its ages or at one. It is NaN if there is none, or if they differ."""
    stated = np.where(premiums != 0, premiums, np.nan)
    least, most = np.fmin.reduce(stated, axis=-1), np.fmax.reduce(stated, axis=-1)
    return np.where(given.any(axis=-1) & ~(most - least > 1e-9 * np.abs(most)), np.nan_to_num(most), np.nan)


def _check_repeats(source: Source, segments: Segments, batch: Batch, counts: Ints, squares: Floats) -> Batch:
    """Cumulative amounts of parts add up only if every part has every age, and if they are not one row twice."""
    triangle, most = batch.triangle, counts.max(axis=-1, keepdims=True)
    remedy = f"Remove any duplicates, or name the column that tells the rows apart with {source.option('by')}."
    several = (counts > 1) & (squares > 0)
    differing = several & (counts * squares > (1 + 1e-12) * triangle.cumulative**2)
    copies = several.any(axis=-1) & ~differing.any(axis=-1).any(axis=-1, keepdims=True)
    reasons = explain(
        copies, lambda _, row: f"origin {label_text(triangle.origins[row])} has the same row more than once. {remedy}"
    ) | explain(
        ((counts > 0) & (counts < most)).any(axis=-1),
        lambda _, row: (
            f"origin {label_text(triangle.origins[row])} has more rows at some ages than at others. {remedy}"
        ),
    )
    segments.refuse(batch.members, reasons)
    sound = ~np.isin(np.arange(batch.members.size), list(reasons))
    for count in np.unique(parts := most.max(axis=(-2, -1))).tolist():
        if count > 1:
            text = f"up to {count:,} rows were added up in each cell. To keep them apart, use {source.option('by')}."
            segments.caution(batch.members[sound & (parts == count)], text)
    return batch[sound]
