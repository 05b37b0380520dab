"""A book in a file, with messages in the words of the command line."""

import re
from collections.abc import Sequence
from typing import Any

import pandas as pd

from aktuar_xl.book.source import Source
from aktuar_xl.cells.grid import Grid, to_grid
from aktuar_xl.files.tables import FileTable

_PLAIN_CODE = re.compile(r"0|[1-9][0-9]{0,14}")


class FileSource(Source):
    say_the_form = "Give --incremental, or --cumulative if they are not."

    def __init__(self, table: FileTable) -> None:
        self._table = table
        self._values: dict[int, pd.Series[Any]] = {}
        self._labels: dict[int, pd.Series[Any]] = {}

    @property
    def headings(self) -> Sequence[str]:
        return self._table.header

    def __len__(self) -> int:
        return len(self._table)

    def values(self, column: int) -> "pd.Series[Any]":
        if column not in self._values:
            cells = self._table.column(column)
            plain = set(map(type, cells)) <= {float, type(None)}
            self._values[column] = pd.Series(cells, dtype=float if plain else object)
        return self._values[column]

    def labels(self, column: int) -> "pd.Series[Any]":
        """As written. Only a code that a number spells in just the same way becomes one, so that it sorts like one."""
        if column not in self._labels:
            texts = self._table.labels(column)
            shown = {text: int(text) if _PLAIN_CODE.fullmatch(text) else text or None for text in set(texts)}
            self._labels[column] = pd.Series([shown[text] for text in texts], dtype=object)
        return self._labels[column]

    def grid(self) -> Grid:
        return to_grid(self._table.rows())

    def place(self, row: int) -> str:
        return f"line {self._table.line(row)}"

    def option(self, name: str) -> str:
        return f"--{name.replace('_', '-')}"
