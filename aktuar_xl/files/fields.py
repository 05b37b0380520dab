"""Fields of text as numbers and dates. Their own column, or else the whole file, settles what is ambiguous."""

import datetime as dt
import functools
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TypeVar

from aktuar_xl.cells.dates import DateOrder, DateReading, read_date_text
from aktuar_xl.cells.grid import Cell, quoted, to_cell
from aktuar_xl.cells.numbers import DecimalMark, Reading, ambiguity, read_text
from aktuar_xl.core.errors import BadInput

_PLAIN_INTEGER = re.compile(r"-?(?:0|[1-9][0-9]{0,14})")
# A quick way for most amounts: one mark, which the digits round it show to be no separator of thousands.
_PLAIN_DECIMAL = re.compile(r"-?(?:[0-9]{1,15}[.,](?:[0-9]{1,2}|[0-9]{4,20})|(?:0|[1-9][0-9]{3,14})[.,][0-9]{3})")
_CODE = re.compile(r"0[0-9]+|[0-9]{16,}")  # a number would lose its first zero, or its last digits
_MONTH = re.compile(r"(?:0[1-9]|1[0-2])\.(?:19|20)[0-9]{2}|(?:19|20)[0-9]{2}\.(?:0[1-9]|1[0-2])")
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')  # how exports stop Excel from reading a code as a number
_MISSING = frozenset({"NA", "NaN", "nan", "NULL"})  # what R, pandas and databases write for a blank
_TRUTHS = dict.fromkeys(("TRUE", "PRAWDA", "WAHR"), True) | dict.fromkeys(("FALSE", "FAŁSZ", "FALSCH"), False)

_Choice = TypeVar("_Choice", DecimalMark, DateOrder)


@dataclass(frozen=True)
class Conventions:
    """How numbers and dates are written, where the user has said so or the text proves it."""

    decimal: DecimalMark | None = None
    dates: DateOrder | None = None


class Unreadable(BadInput):
    """A field that the conventions do not settle, or that goes against them."""

    def __init__(self, text: str, detail: str) -> None:
        super().__init__(detail)
        self.text = text


class Fields:
    """The distinct texts of a column, each read once."""

    def __init__(self, cells: Iterable[Cell]) -> None:
        texts = [cell for cell in dict.fromkeys(cells) if isinstance(cell, str) and cell]
        self._words: list[str] = []
        self._readings: dict[str, Reading | DateReading] = {}
        self._values: dict[Cell, Cell] = {"": None}
        self._first_with: dict[DecimalMark, str] = {}
        if all(map(_MONTH.fullmatch, texts)):
            self._words = texts  # as a number, 2020.10 would be the same as 2020.1
            return
        for text in texts:
            if _PLAIN_INTEGER.fullmatch(text):
                self._values[text] = float(text) + 0.0
            elif _PLAIN_DECIMAL.fullmatch(text):
                self._values[text] = float(text.replace(",", ".")) + 0.0
                self._first_with.setdefault("," if "," in text else ".", text)
            elif not _CODE.fullmatch(text) and (reading := read_text(text) or read_date_text(text)):
                self._readings[text] = reading
            else:
                self._words.append(text)

    @functools.cached_property
    def marks(self) -> set[DecimalMark]:
        """The decimal marks that some text proves."""
        marks = {r.mark for r in self._readings.values() if isinstance(r, Reading) and r.mark}
        return marks | set(self._first_with)

    @functools.cached_property
    def orders(self) -> set[DateOrder]:
        return {r.order for r in self._readings.values() if isinstance(r, DateReading) and r.order}

    def values(self, given: Conventions, elsewhere: Callable[[str], Conventions]) -> dict[Cell, Cell]:
        """What each text stands for. `elsewhere` gives what the rest of the file suggests for an ambiguous one."""
        for mark, text in self._first_with.items():
            if given.decimal not in (None, mark):
                raise _against(text, "--decimal")
        values = dict(self._values)
        for text, reading in self._readings.items():
            if isinstance(reading, Reading):
                values[text] = self._number(text, reading, given.decimal, elsewhere)
            else:
                values[text] = self._date(text, reading, given.dates, elsewhere)
        labels = not _MISSING.issuperset(self._words)
        for text in self._words:
            values[text] = _word(text) if labels else None
        if labels and len(self._words) >= len(values) - len(self._words) - 1 and "-" in values:
            values["-"] = "-"  # a zero only among numbers
        return values

    def _number(
        self, text: str, reading: Reading, given: DecimalMark | None, elsewhere: Callable[[str], Conventions]
    ) -> float:
        number = reading.value(given)
        if number is None and given:
            raise _against(text, "--decimal")
        if number is None and (mark := only(self.marks) if self.marks else elsewhere(text).decimal):
            number = reading.value(mark)
        if number is None:
            raise Unreadable(text, f"{ambiguity(text, reading)}. Give --decimal point or --decimal comma.")
        return number + 0.0

    def _date(
        self, text: str, reading: DateReading, given: DateOrder | None, elsewhere: Callable[[str], Conventions]
    ) -> dt.date:
        date = reading.value(given)
        if date is None and given:
            raise _against(text, "--dates")
        if date is None and (order := only(self.orders) if self.orders else elsewhere(text).dates):
            date = reading.value(order)
        if date is None:
            raise Unreadable(
                text, f"{quoted(text)} can mean {reading.dmy} or {reading.mdy}. Give --dates dmy or --dates mdy."
            )
        return date


def only(choices: set[_Choice]) -> _Choice | None:
    return next(iter(choices)) if len(choices) == 1 else None


def typed_value(text: str, name: str, given: Conventions) -> Cell:
    """A value on the command line, where a point is a decimal point. A leading apostrophe keeps it text."""
    if text.startswith("'"):
        return text[1:]
    text = text.strip()
    reading = read_text(text)
    if (
        reading
        and (number := reading.value(reading.mark or given.decimal or ("." if "." in text else None))) is not None
    ):
        return number if text != "-" and not _CODE.fullmatch(text) else text
    try:
        return text if text in _MISSING else Fields([text]).values(given, lambda _: given)[text]
    except Unreadable as error:
        raise BadInput(f"in --set {name}, {error.detail}") from None


def _word(text: str) -> Cell:
    if kept := _KEPT_AS_TEXT.fullmatch(text):
        return kept[1] or None
    return _TRUTHS.get(text.upper(), to_cell(text))


def _against(text: str, option: str) -> Unreadable:
    return Unreadable(text, f"{quoted(text)} does not agree with {option}. Correct the one or the other.")
