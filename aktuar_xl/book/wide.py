"""A book from triangles as a sheet has them: one, or several above each other with their segment beside each row."""

import dataclasses
from collections.abc import Iterator

import numpy as np

from aktuar_xl.book.clock import SLACK, Clock, elapsed
from aktuar_xl.book.request import Request
from aktuar_xl.book.roles import Roles, no_triangle
from aktuar_xl.book.segments import Batch, Segments, rows_by_group, stack
from aktuar_xl.book.source import Source, as_cell, numbers
from aktuar_xl.cells.grid import Grid, to_grid
from aktuar_xl.cells.triangles.ages import age_of, steady_step
from aktuar_xl.cells.triangles.layout import find_layout
from aktuar_xl.cells.triangles.origins import read_timeline
from aktuar_xl.cells.triangles.reading import SheetTriangle, read_triangle
from aktuar_xl.core.errors import BadInput
from aktuar_xl.core.reserving.triangle import Triangle
from aktuar_xl.core.types import Floats, Ints


def read_triangles(source: Source, segments: Segments, request: Request, roles: Roles) -> list[Batch]:
    """Each is read just as a worksheet function reads it. Whether they are increments is judged later, for them all."""
    premiums = None if roles.premium is None else numbers(source, roles.premium)[0]

    def triangles() -> Iterator[tuple[int, Triangle, Floats | None]]:
        for rows, grid in _grids(source, segments, roles):
            segment = segments.of_row[rows[:1]]
            try:
                grid.refuse_errors()
                triangle = read_triangle(find_layout(grid), bool(request.incremental))
            except BadInput as error:
                if segments.count == 1:
                    raise BadInput(f"{error.detail} {no_triangle(source)}") from None
                segments.refuse(segment, {0: error.detail}, "Counting the header and this segment's rows")
                continue
            for finding in triangle.layout.sheet.findings:
                if finding.severity == "Caution":
                    places = [f"{n} {at}" for n, at in (("row", finding.row), ("column", finding.column)) if at]
                    segments.caution(segment, ": ".join(filter(None, [", ".join(places), finding.message])))
            segments.make_room(triangle.cumulative.size)
            own_rows = rows[np.array(triangle.layout.rows[: len(triangle.origins)]) - 1] if premiums is not None else []
            valued = triangle if request.valuation is None else _valued(triangle, source, request)
            yield int(segment[0]), valued, None if premiums is None else premiums[own_rows]

    return stack(triangles())


def _grids(source: Source, segments: Segments, roles: Roles) -> Iterator[tuple[Ints, Grid]]:
    """The rows of each segment, and their cells under the header, without the columns that have other uses."""
    rows = np.arange(max(len(source), 1))
    if not roles.by and roles.premium is None:
        yield rows, source.grid()
        return
    columns = [column for column in range(len(source.headings)) if column not in (*roles.by, roles.premium)]
    header = [source.headings[column] for column in columns]
    cells = [[as_cell(value) for value in source.values(column).tolist()] for column in columns]
    for own in rows_by_group(segments.of_row, rows):
        yield own, to_grid([header, *([column[row] for column in cells] for row in own.tolist())])


def _valued(triangle: SheetTriangle, source: Source, request: Request) -> Triangle:
    """Without the cells that end after the valuation."""
    option = source.option("valuation")
    ages = [age for label in triangle.ages if (age := age_of(label)) is not None]
    timeline, step = read_timeline(triangle.origins), steady_step(ages)
    if timeline is None or step is None or len(ages) < len(triangle.ages):
        raise BadInput(f"{option} needs origins that are periods, and even ages. Leave the future blank instead.")
    clock = Clock(triangle.origins, timeline)
    unit = clock.age_unit(triangle.ages, step) or clock.plain_unit(
        triangle.observed, np.arange(len(ages)), step, option
    )
    ends = triangle.periods[:, None] + elapsed(np.array(ages), step, unit)
    known = ends <= clock.time_of(request.valuation, option) + SLACK
    return dataclasses.replace(
        triangle, cumulative=np.where(known, triangle.cumulative, np.nan), stride=1 / unit / step
    )
