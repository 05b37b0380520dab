"""Numbers stored as text, the way people type them in English, Polish and German spreadsheets."""

import math
import re
import unicodedata
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from aktuar_xl.cells.grid import Grid, quoted
from aktuar_xl.core.errors import BadInput
from aktuar_xl.core.types import Flags, Floats

DecimalMark: TypeAlias = Literal[".", ","]

_MAX_LENGTH = 400
_TIDY = str.maketrans(dict.fromkeys("−–—‒‐‑", "-") | dict.fromkeys("'’\u200b\u2060", " "))
_CURRENCY = re.compile(
    r"^(?:US|CA|AU)\$|(?<![a-z])(?:zł|zl|pln|eur|euro|usd|gbp|chf|czk|kč|dkk|sek|nok)(?![a-z])", re.I
)
_SIGNED = re.compile(
    r"(?P<before>[+-]?) ?(?P<digits>[0-9.,][0-9., ]*?)(?:[eE](?P<power>[+-]?[0-9]{1,3}))? ?(?P<after>[%-]?)"
)
_DIGITS = {
    mark: re.compile(
        rf"(?P<whole>[0-9]*|[1-9][0-9]{{0,2}}(?:(?: [0-9]{{3}})+|(?:[{group}][0-9]{{3}})+))"
        rf"(?:[{mark}](?P<fraction>[0-9]+))?"
    )
    for mark, group in (".,", ",.")
}


@dataclass(frozen=True, slots=True)
class Reading:
    """What a text is worth under each decimal mark: None under a mark with which it is no number."""

    point: float | None
    comma: float | None

    @property
    def mark(self) -> DecimalMark | None:
        """The decimal mark that the text proves, if it does."""
        return "." if self.comma is None else "," if self.point is None else None

    def value(self, mark: DecimalMark | None) -> float | None:
        """The number under a mark. With none given, it is the only number that the text can be, if there is one."""
        mark = mark or self.mark
        if mark is None:
            return self.point if self.point == self.comma else None
        return self.point if mark == "." else self.comma


def read_text(text: str) -> Reading | None:
    """Both readings of a text, or None where it is no number under either mark."""
    if len(text) > _MAX_LENGTH:
        return None
    text = _without_currency(" ".join(text.translate(_TIDY).split()))
    if text == "-":
        return Reading(0.0, 0.0)
    bracketed = text.startswith("(") and text.endswith(")")
    text = text[1:-1].strip() if bracketed else text
    if text.endswith(",-") and text[-3:-2].isdigit():  # a German whole amount
        text = text[:-1] + "00"
    match = _SIGNED.fullmatch(text)
    if match is None or bracketed + bool(match["before"]) + (match["after"] == "-") > 1:
        return None
    sign = "-" if bracketed or "-" in (match["before"], match["after"]) else ""
    power = int(match["power"] or 0) - 2 * (match["after"] == "%")
    grouped = match["power"] is None and match["after"] != "%"  # nobody groups thousands in 1.234E+05 or 1.234%
    point, comma = (_value(sign, match["digits"], power, mark, grouped) for mark in ".,")
    return None if point is None and comma is None else Reading(point, comma)


def _without_currency(text: str) -> str:
    bare, found = _CURRENCY.subn(" ", text, count=1)
    if not found and (not text.isascii() or "$" in text):
        symbol = next((letter for letter in text if unicodedata.category(letter) == "Sc"), None)
        bare = text.replace(symbol, " ", 1) if symbol else text
    if bare == text:
        return text
    bare = " ".join(bare.split())
    splits_digits = len(re.findall(r"[0-9][0-9 ]*", bare)) != len(re.findall(r"[0-9][0-9 ]*", text))
    return text if splits_digits else bare


def _value(sign: str, digits: str, power: int, mark: str, grouped: bool) -> float | None:
    match = _DIGITS[mark].fullmatch(digits)
    if match is None or not (grouped or match["whole"].replace(" ", "").isdigit() or not match["whole"]):
        return None
    whole = match["whole"].replace(" ", "").replace(".", "").replace(",", "")
    number = float(f"{sign}{whole or 0}.{match['fraction'] or 0}e{power}")
    return number if math.isfinite(number) else None


def is_number_text(text: str) -> bool:
    return read_text(text) is not None


def ambiguity(text: str, reading: Reading) -> str:
    """The part of a message that offers both readings of a text such as "1,234"."""
    return f"{quoted(text)} can mean {reading.point:.15g} or {reading.comma:.15g}"


def read_numbers(grid: Grid, within: Flags | None = None) -> Floats:
    """The numbers of a grid, with NaN for blanks. All its texts together decide the decimal mark.

    Args:
        grid: The cells.
        within: The cells to read, where not all. The others come back as NaN.
    """
    values = grid.numbers if within is None else np.where(within, grid.numbers, np.nan)
    if grid.others is None:
        return values
    readings: dict[str, Reading] = {}
    texts: list[tuple[int, int, str]] = []
    proofs: dict[DecimalMark, tuple[int, int]] = {}
    for row, column, content in grid.other_cells(within):
        reading = (readings.get(content) or read_text(content)) if isinstance(content, str) else None
        if reading is None or not isinstance(content, str):
            blank = "" if grid.is_single else ", or leave the cell blank if it is unknown"
            raise BadInput(f"{grid.holds(row, column)}. Enter a number{blank}.")
        readings[content] = reading
        texts.append((row, column, content))
        if proved := reading.mark:
            proofs.setdefault(proved, (row, column))
    if len(proofs) > 1:
        raise BadInput(
            f"{grid.holds(*proofs['.'])}, but {grid.holds(*proofs[','])}. "
            "Use one decimal mark throughout, or enter them as numbers."
        )
    mark = next(iter(proofs), None)
    values = values.copy()
    for row, column, text in texts:
        number = readings[text].value(mark)
        if number is None:
            raise BadInput(
                f"in {grid.place(row, column)}, {ambiguity(text, readings[text])}, and no other cell shows the "
                "decimal mark. Enter it as a number, not as text."
            )
        values[row, column] = number
    return values
