"""Claims with their truncation points and limits, for fitting."""

from dataclasses import dataclass

import numpy as np

from aktuar_xl.cells.columns import Column, as_column, headings, pair_up, read_column
from aktuar_xl.cells.domains import POSITIVE
from aktuar_xl.cells.grid import Grid
from aktuar_xl.cells.observations import read_observations
from aktuar_xl.core.errors import BadInput, blaming
from aktuar_xl.core.fitting.sample import Sample
from aktuar_xl.core.fitting.sizes import ANY_SIGN
from aktuar_xl.core.types import Floats

_NO_LIMIT = frozenset({"na", "n/a", "none", "unlimited", "inf"})
_SAME_AMOUNT = 1e-12  # a claim worked out by a formula may miss its limit by a rounding error


@dataclass(frozen=True, eq=False)
class Claims:
    """The sample, with its cells for messages."""

    sample: Sample
    grid: Grid
    values: Floats

    def require_sizes(self, family: str) -> None:
        """Fail at the first claim that a family of sizes cannot give."""
        if family not in ANY_SIGN:
            least = "0 or more" if family == "exponential" else "above 0"
            with blaming("claims"):
                self.grid.refuse(
                    self.values < 0 if family == "exponential" else self.values <= 0,
                    f"Under {family} every claim is {least}: leave such cells out, and count only the rest as claims.",
                )

    def require_counts(self) -> None:
        with blaming("claims"):
            wrong = (self.values < 0) | (self.values > np.floor(self.values))
            self.grid.refuse(wrong, "To fit a claim count, enter whole numbers from 0 up.")


def read_limits(grid: Grid) -> Column | None:
    """A column of limits, in which a word such as "unlimited" is a blank. None where no claim has a limit."""
    if grid.others is not None:
        others = grid.others.copy()
        for row, column, content in grid.other_cells():
            if isinstance(content, str) and content.casefold() in _NO_LIMIT:
                others[row, column] = None
        grid = Grid(grid.numbers, others)
    return read_column(grid, POSITIVE) if (grid.filled & ~headings(grid)).any() else None


def read_claims(grid: Grid, truncation: Column | None, limits: Column | None) -> Claims:
    """`truncation` and `limits` each hold one number for all the claims, or one for each with a blank for none."""
    terms = {name: column for name, column in (("truncation", truncation), ("limits", limits)) if column}
    paired = {name: column for name, column in terms.items() if not column.grid.is_single}
    with blaming("claims"):
        values = read_observations(grid)
        given = ~np.isnan(values)
        by_claim = pair_up({"claims": as_column(grid, values), **paired}, tuple(paired)).values if paired else {}

        def in_place(name: str) -> Floats:
            placed = np.full(values.shape, np.nan)
            if name in terms:
                placed[given] = by_claim.get(name, terms[name].values[0])
            return placed

        floors, caps = in_place("truncation"), in_place("limits")
        slack = _SAME_AMOUNT * np.abs(values)
        grid.refuse(values < floors - slack, "That is below the truncation point: lower it, or leave the claim out.")
        grid.refuse(values > caps + slack, "That is above its limit: cap the claim at the limit, or raise the limit.")
        at_limit = (values >= caps - slack)[given]
        if at_limit.all():
            raise BadInput("every claim is at its limit, so no amount is known. Give some claims below their limits.")
    return Claims(Sample.of(values[given], at_limit, np.minimum(floors, values)[given]), grid, values)
