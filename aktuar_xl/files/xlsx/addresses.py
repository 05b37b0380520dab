"""Cells and rectangles, and their addresses in A1 style. Rows and columns count from 1."""

import functools
import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

LAST_ROW, LAST_COLUMN = 1_048_576, 16_384

Position: TypeAlias = tuple[int, int]

_CORNER = re.compile(r"(?:\$?([A-Za-z]{1,3}))?(?:\$?([0-9]{1,7}))?")
_PLAIN_SHEET = re.compile(r"(?![A-Za-z]{1,3}[0-9]+$)[^\W\d]\w*")


class Area(NamedTuple):
    """A rectangle of cells, with both ends included."""

    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def at(cls, corner: Position, rows: int = 1, columns: int = 1) -> "Area":
        return cls(*corner, corner[0] + rows - 1, corner[1] + columns - 1)

    @property
    def corner(self) -> Position:
        return self.top, self.left

    @property
    def shape(self) -> tuple[int, int]:
        return self.bottom - self.top + 1, self.right - self.left + 1

    @property
    def size(self) -> int:
        return (self.bottom - self.top + 1) * (self.right - self.left + 1)

    @property
    def rows(self) -> range:
        return range(self.top, self.bottom + 1)

    @property
    def columns(self) -> range:
        return range(self.left, self.right + 1)

    def positions(self) -> Iterator[Position]:
        return itertools.product(self.rows, self.columns)

    def holds(self, position: Position) -> bool:
        return self.top <= position[0] <= self.bottom and self.left <= position[1] <= self.right

    def overlap(self, other: "Area") -> "Area | None":
        top, left = max(self.top, other.top), max(self.left, other.left)
        bottom, right = min(self.bottom, other.bottom), min(self.right, other.right)
        return Area(top, left, bottom, right) if top <= bottom and left <= right else None

    def __str__(self) -> str:
        start = f"{letters(self.left)}{self.top}"
        return start if self.size == 1 else f"{start}:{letters(self.right)}{self.bottom}"


WHOLE_SHEET = Area(1, 1, LAST_ROW, LAST_COLUMN)


@functools.cache
def letters(column: int) -> str:
    return letters((column - 1) // 26) + chr(65 + (column - 1) % 26) if column else ""


@functools.lru_cache(LAST_COLUMN)
def column_number(name: str) -> int:
    return functools.reduce(lambda number, letter: number * 26 + ord(letter) - 64, name.upper(), 0)


def read_position(address: str) -> Position:
    """The `r` attribute of a cell. It raises ValueError on anything else."""
    name = address.rstrip("0123456789")
    position = int(address[len(name) :]), column_number(name)
    if not (name.isalpha() and WHOLE_SHEET.holds(position)):
        raise ValueError(f"{address} is no cell")
    return position


def read_area(text: str) -> Area | None:
    """`B2`, `$B$2:C9`, `B:C` or `2:9`, or None for any other text."""
    corners = [match.groups() for part in text.split(":") if (match := _CORNER.fullmatch(part))]
    if not 0 < len(corners) == text.count(":") + 1 <= 2:
        return None
    (left, top), (right, bottom) = corners[0], corners[-1]
    if bool(left) != bool(right) or bool(top) != bool(bottom) or bool(left) + bool(top) + len(corners) < 3:
        return None
    rows = sorted((int(top), int(bottom))) if top else (1, LAST_ROW)
    columns = sorted((column_number(left), column_number(right))) if left else (1, LAST_COLUMN)
    if rows[0] < 1 or rows[1] > LAST_ROW or columns[1] > LAST_COLUMN:
        return None
    return Area(rows[0], columns[0], rows[1], columns[1])


def address(sheet: str, area: Area) -> str:
    """`Sheet!B2:C9`, with the sheet in apostrophes where a formula needs them."""
    return f"{sheet if _PLAIN_SHEET.fullmatch(sheet) else in_apostrophes(sheet)}!{area}"


def in_apostrophes(sheet: str) -> str:
    return "'" + sheet.replace("'", "''") + "'"


def split_address(text: str) -> tuple[str | None, str]:
    """The sheet of `'My sheet'!B2` without its apostrophes, or None where there is none, and the rest."""
    if quoted := re.match(r"'((?:[^']|'')+)'!", text):
        return quoted[1].replace("''", "'"), text[quoted.end() :]
    if plain := re.match(r"((?:\[[^\]]*\])?[^!\[#]*)!", text):
        return plain[1], text[plain.end() :]
    return None, text
