"""A book's results, for a terminal."""

import math
from collections.abc import Sequence

from aktuar_xl.cells.grid import to_cell
from aktuar_xl.files.tables import as_label

_DIGITS = 5  # that the typical figure shows at least


def as_text(rows: Sequence[Sequence[object]], labels: int) -> str:
    """Aligned columns. Each row has so many `labels`, then figures, and then its status and its note."""
    header, *body = rows
    figures = range(labels, len(header) - 2)
    sizes = sorted(abs(value) for row in body for c in figures if isinstance(value := to_cell(row[c]), float) and value)
    decimals = max(0, _DIGITS - 1 - math.floor(math.log10(sizes[len(sizes) // 2]))) if sizes else 0

    def show(column: int, value: object) -> str:
        cell = to_cell(value)
        if column in figures and isinstance(cell, float):
            return f"{cell:,.{decimals}f}"
        return "".join(letter if letter.isprintable() else " " for letter in as_label(cell))

    texts = [[show(column, value) for column, value in enumerate(row)] for row in rows]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    return "\n".join(
        "  ".join((text.rjust if c in figures else text.ljust)(widths[c]) for c, text in enumerate(row)).rstrip()
        for row in texts
    )
