"""The values that a numeric argument may take."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from aktuar_xl.cells.grid import Grid
from aktuar_xl.core.types import Flags, Floats

MAX_SIMULATIONS = 1_000_000


@dataclass(frozen=True)
class Domain:
    """A set of numbers.

    Attributes:
        words: What completes the sentence "Enter ...".
        allows: Marks the values that belong to the set.
        whole: Whether a function receives its members as `int`.
    """

    words: str
    allows: Callable[[Floats], Flags]
    whole: bool = False

    def check(self, grid: Grid, values: Floats) -> Floats:
        """Pass on the values of a grid, or fail at the first that is neither blank nor allowed."""
        grid.refuse(~(self.allows(values) | np.isnan(values)), f"Enter {self.words}.")
        return values


def whole_numbers(least: int, most: int) -> Domain:
    return Domain(
        f"a whole number from {least:,} to the limit of {most:,}",
        lambda x: (x >= least) & (x <= most) & (x == np.floor(x)),
        whole=True,
    )


ANY = Domain("a number", np.isfinite)
POSITIVE = Domain("a number above 0", lambda x: x > 0)
NON_NEGATIVE = Domain("a number that is 0 or more", lambda x: x >= 0)
FRACTION = Domain("a number from 0 to 1", lambda x: (x >= 0) & (x <= 1))
LEVEL = Domain("a confidence level between 0 and 1, such as 0.95 or 95%", lambda x: (x > 0) & (x < 1))
TAIL = Domain(
    "a tail probability above 0 and at most 0.5, such as 0.05 for a confidence level of 95%",
    lambda x: (x > 0) & (x <= 0.5),
)
RATE = Domain("a rate above -1, such as 0.1 or 10%", lambda x: x > -1)
SIMULATIONS = whole_numbers(1, MAX_SIMULATIONS)
SEED = whole_numbers(0, 2**53)
