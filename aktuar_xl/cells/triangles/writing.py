"""Triangles and their figures, back into cells."""

from collections.abc import Mapping, Sequence

from aktuar_xl.cells.results import Block, Entry, Table, with_blanks
from aktuar_xl.cells.triangles.reading import SheetTriangle
from aktuar_xl.core.reserving.triangle import Label, Triangle
from aktuar_xl.core.types import Floats

_CORNER = "Origin"


def labelled(triangle: Triangle, values: Floats, headings: Sequence[Label] | None = None) -> Block:
    """Values by origin and age, under the ages or other headings and beside the origins. NaN is left blank."""
    rows = zip(triangle.origins, with_blanks(values), strict=True)
    return Block([[_CORNER, *(triangle.ages if headings is None else headings)], *([name, *row] for name, row in rows)])


def as_given(triangle: SheetTriangle, values: Floats, headings: Sequence[Label] | None = None) -> Block:
    """Values by origin and age: with labels if the range had any, and bare if it was."""
    layout = triangle.layout
    return labelled(triangle, values, headings) if layout.header or layout.side else Block(with_blanks(values))


def origin_table(triangle: Triangle, columns: Mapping[str, Floats], total: Mapping[str, Entry] | None = None) -> Table:
    """A row for each origin, which is empty for an origin without data, and the totals.

    Args:
        triangle: The origins.
        columns: A value for each of them, by heading.
        total: The totals that are not the sums of their columns.
    """
    known = (triangle.latest_age >= 0).tolist()
    shown = {
        heading: values if all(known) else [v if k else None for v, k in zip(values.tolist(), known, strict=True)]
        for heading, values in columns.items()
    }
    sums = {heading: float(values.sum()) for heading, values in columns.items()}
    return Table({_CORNER: triangle.origins, **shown}, {**sums, **(total or {})})


def reserve_table(
    triangle: Triangle,
    reserves: Floats,
    more: Mapping[str, Floats] | None = None,
    total: Mapping[str, Entry] | None = None,
) -> Table:
    """An `origin_table` that begins with Latest, Ultimate and IBNR."""
    columns = {"Latest": triangle.latest, "Ultimate": triangle.latest + reserves, "IBNR": reserves}
    return origin_table(triangle, {**columns, **(more or {})}, total)
