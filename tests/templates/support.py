"""Ways to fill a shipped template and to read what it then shows."""

import functools

from aktuar_xl.cells.grid import CellError
from aktuar_xl.hosts.headless import recalculate
from aktuar_xl.hosts.headless.report import cautions
from aktuar_xl.hosts.headless.settings import locate
from aktuar_xl.templates import TEMPLATES


def filled(name, **settings):
    """The template after a paste into each range. Whatever the data, no error value shows and no table is cropped."""
    calculated = recalculate(TEMPLATES[name].path.read_bytes(), settings)
    visible = [sheet for sheet in calculated.book.sheets.values() if sheet.name != "Calc"]
    errors = [s.address(at) for s in visible for at, value in s.values.items() if isinstance(value, CellError)]
    assert errors == []
    assert calculated.value("Status").startswith("Problem") or list(cautions(calculated)) == []
    return calculated


@functools.cache
def sample(name):
    return filled(name)


def assert_sound(calculated):
    assert calculated.failures == []
    assert calculated.value("Status").startswith("No problems found.")


def table(calculated, name):
    """A named table without its blank rows and columns."""
    rows = [row for row in calculated.rows(name) if any(cell not in (None, "") for cell in row)]
    width = max(column for row in rows for column, cell in enumerate(row, 1) if cell not in (None, ""))
    return [row[:width] for row in rows]


def is_blank(calculated, *names):
    return all(calculated.value(name) in (None, "") for name in names)


def beside(calculated, name):
    """The words next to a main result."""
    sheet, area = locate(calculated.book, name)
    return sheet.values[area.top, area.left + 1]
