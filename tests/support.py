"""What the tests share: the optional reference data, and ways to read a result."""

import csv
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"


def shared_path(name):
    """A file of the reference data, which may not be redistributed. The test is skipped where it is absent."""
    path = SHARED / "data" / name
    if not path.exists():
        pytest.skip(f"{name} is not ours to redistribute, and ../shared is absent")
    return path


def _cell(text):
    try:
        return float(text)
    except ValueError:
        return text or None


def shared_rows(name):
    """A file of the reference data as cells, header included."""
    with shared_path(name).open(encoding="utf-8", newline="") as file:
        return [[_cell(text) for text in row] for row in csv.reader(file)]


def shared_column(name, heading):
    return column(shared_rows(name), heading)


def column(table, heading):
    """The values under a heading, without the Total row."""
    index = table[0].index(heading)
    return [row[index] for row in table[1:] if row[0] != "Total"]


def entry(table, label, heading):
    """The cell in the row with this label, under this heading."""
    return next(row for row in table[1:] if row[0] == label)[table[0].index(heading)]


def record(table):
    """A table of one row, by heading."""
    headings, values = table
    return dict(zip(headings, values, strict=True))


def flat(rows):
    return [value for row in rows for value in row]
