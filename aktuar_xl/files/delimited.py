"""Splitting delimited text into fields."""

import csv
import io
import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

from aktuar_xl.cells.grid import quoted
from aktuar_xl.cells.numbers import DecimalMark, is_number_text, read_text
from aktuar_xl.core.errors import BadInput

_DELIMITERS = "\t;|,"  # a comma is the likeliest to be something else, so it comes last
_SAMPLE_LINES = 200
_END = "end"  # a last record of our own, which a quotation mark that is never closed would swallow
_DECLARATION = re.compile(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', re.IGNORECASE)


class Split(NamedTuple):
    """The fields of each record, and the line on which it starts. `delimiter` is None for a single column."""

    rows: list[list[str]]
    lines: list[int]
    delimiter: str | None


def split(text: str, delimiter: str | None, decimal: DecimalMark | None) -> Split:
    """Split by the delimiter that is given, else by the one that the file declares or plainly uses."""
    text = re.sub(r"\r+\n|\r", "\n", text) if "\r" in text else text
    if declared := _DECLARATION.match(text):
        text, delimiter = text[declared.end() :], delimiter or declared[1]
    delimiter = delimiter or _find_delimiter(text, decimal)
    if delimiter == " ":
        text = re.sub(r"(?m)^ +| +$", "", text.replace("\t", " "))
    rows, lines = [], [1]
    records = csv.reader(io.StringIO(f"{text}\n{_END}"), delimiter=delimiter or "\x1f", skipinitialspace=True)
    try:
        for fields in records:
            rows.append([field.strip() for field in fields])
            lines.append(records.line_num + 1)
    except csv.Error:
        rows.append([])
    if rows.pop() != [_END]:
        start = lines[len(rows)]
        raise BadInput(f"the field in line {start} has no end. Close its quotation mark, or check --delimiter.")
    return Split(rows, lines[: len(rows)], delimiter)


def _find_delimiter(text: str, decimal: DecimalMark | None) -> str | None:
    """The first that splits a fair share of the lines cleanly, or else the one that lays the most numbers bare."""
    lines = list(itertools.islice((line for line in io.StringIO(text) if line.strip()), _SAMPLE_LINES))
    samples = {delimiter: list(_leniently(lines, delimiter)) for delimiter in _DELIMITERS}
    splits = {delimiter: sum(len(row) > 1 for row in rows) for delimiter, rows in samples.items()}
    if splits[","] and _is_one_column(samples[","], lines, decimal):
        splits[","] = 0
    candidates = [delimiter for delimiter, count in splits.items() if count and 2 * count >= max(splits.values())]
    if len(candidates) < 2 or not _has_strays(samples[candidates[0]], candidates[1:]):
        return next(iter(candidates), None)
    below_titles = list(itertools.dropwhile(lambda line: candidates[0] not in line, lines))

    def numbers(delimiter: str) -> int:
        return sum(is_number_text(field) for row in _leniently(below_titles, delimiter) for field in row[:50])

    return max(candidates, key=numbers)


def _leniently(lines: list[str], delimiter: str) -> Iterator[list[str]]:
    try:
        yield from csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    except csv.Error:
        return


def _has_strays(rows: list[list[str]], others: list[str]) -> bool:
    """Whether many rows have a field that holds another delimiter and is no number, as they would if split wrongly."""

    def is_stray(field: str) -> bool:
        return any(other in field for other in others) and not is_number_text(field)

    return 2 * sum(any(map(is_stray, row)) for row in rows) >= len(rows)


def _is_one_column(rows: list[list[str]], lines: list[str], decimal: DecimalMark | None) -> bool:
    """Whether the commas lie inside numbers, as in the file that a Polish or German Excel saves of one column."""
    whole = [read_text(line) is not None for line in lines]
    if len(rows) != len(lines) or True not in whole:
        return False
    first = whole.index(True)
    data = list(zip(rows[first:], lines[first:], whole[first:], strict=True))
    if any(len(row) > 1 and not is_number for row, _, is_number in data):
        return False
    commas = [line.strip() for row, line, _ in data if len(row) > 1]
    header = rows[first - 1] if first else None
    if not commas or decimal == ",":
        return decimal == "," or header is None or len(header) == 1 or ", " in lines[first - 1]
    if header is not None:
        return len(header) == 1 or ", " in lines[first - 1]  # "Loss, PLN" is a heading, and "x,y" is two
    if any(re.search(r",0[0-9]|[0-9]\s[0-9]", line) for line in commas):
        return True
    raise BadInput(
        f"the line {quoted(commas[0])} can be one number or several. For one, give --decimal , and for several, "
        "--delimiter ,"
    )
