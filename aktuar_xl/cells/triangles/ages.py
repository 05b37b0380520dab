"""Age labels, and the other words that head a row or a column of a triangle."""

import itertools
import re
from collections.abc import Sequence

from aktuar_xl.cells.grid import Cell
from aktuar_xl.cells.words import folded

STEPS = (1, 3, 6, 12)
LATEST_START = 366  # a year in days

_EARLIER = re.compile(r"prior|before|earlier|older|\bpre\b|wczesn|przed|starsz|vorjahr|fruher|alter|[<≤]")
_AGE = re.compile(r"(\D*?)(?:\d+ ?- ?)?(\d{1,4}(?:[.,]\d\d?)?)(\D*)", re.ASCII)
_UNITS = {
    1: re.compile(r"\b(?:m|mo|mos|mths?|months?|mon|monate?|mies\w*|mc|msc)\b"),
    3: re.compile(r"\b(?:d?q|qtrs?|quarters?|quartale?|kw|kwartal\w*)\b"),
    12: re.compile(r"\b(?:d?y|yrs?|years?|j|\w*jahre?|rok|lata?)\b"),
}


def is_earlier(cell: Cell) -> bool:
    """Whether a label stands for all earlier origins together, as "Prior" does."""
    return isinstance(cell, str) and _EARLIER.search(folded(cell[:80])) is not None


def age_of(cell: Cell) -> float | None:
    """The number in a label such as 12, "12 m", "Dev 3" or "12-24", where it is the end of the range."""
    if isinstance(cell, float):
        return cell
    match = _AGE.fullmatch(folded(cell)) if isinstance(cell, str) and len(cell) <= 40 else None
    return float(match[2].replace(",", ".")) if match else None


def steady_step(ages: Sequence[float]) -> float | None:
    """The one amount by which two or more ages rise, if there is one."""
    steps = {later - earlier for earlier, later in itertools.pairwise(ages)}
    return steps.pop() if len(steps) == 1 and min(steps) > 0 else None


def are_plain_ages(numbers: Sequence[float]) -> bool:
    """Whether numbers are ages on their own evidence: a constant 1, 3, 6 or 12 from no more than one step."""
    step = numbers[1] - numbers[0] if len(numbers) > 1 else 0
    return step in STEPS and 0 <= numbers[0] <= step and steady_step(numbers) == step


def may_be_ages(numbers: Sequence[float]) -> bool:
    """Whether numbers can be ages, in a row that the cell at its start marks as a header."""
    if not numbers or not 0 <= numbers[0] <= LATEST_START:
        return False
    steps = [later - earlier for earlier, later in itertools.pairwise(numbers)]
    if len(steps) > 1 and (step := steady_step(numbers)) and (step in STEPS or numbers[0] <= step):
        return True
    if not steps:
        return numbers[0] <= STEPS[-1]
    least = min(steps)
    return least in (0.25, 0.5, *STEPS) and all(step % least == 0 for step in steps) and numbers[0] <= 2 * least


def months_per_step(labels: Sequence[Cell], step: float) -> float | None:
    """The length of a step of age, where the labels tell. A bare step of 1 may be a month, a quarter or a year."""
    if isinstance(labels[-1], str):
        words = re.sub(r"[\d_]+", " ", folded(labels[-1]))
        if unit := next((months for months, pattern in _UNITS.items() if pattern.search(words)), None):
            return step * unit
    return step if step in (3, 6, 12) else step * 12 if step < 1 else None
