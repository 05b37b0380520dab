"""From a template's code to the workbook that ships."""

import importlib
import io
import zipfile

from aktuar_xl.core.errors import NoAnswer
from aktuar_xl.hosts.calls import CATALOGUE
from aktuar_xl.hosts.excel.links import link_to_addin
from aktuar_xl.hosts.headless import Recalculated, recalculate
from aktuar_xl.templates.kit.book import CREATED, Book


def build(name: str) -> bytes:
    """A template with its sample data, real cached values and the link to the add-in."""
    book: Book = importlib.import_module(f"aktuar_xl.templates.{name}").lay_out()
    calculated = recalculate(link_to_addin(book.close(), CATALOGUE))
    if faults := [*map(str, calculated.failures), *_misplaced_columns(book, calculated)]:
        raise NoAnswer("\n".join([f"the {name} template does not calculate:", *faults]))
    return _without_timestamps(calculated.content)


def _misplaced_columns(book: Book, calculated: Recalculated) -> list[str]:
    """Visible cells read a table's columns by position, so a column that moved would show under the wrong heading."""
    return [
        f"{table.area}: the headings are {found}, and the template reads them as {table.headings}."
        for table in book.calc.tables
        if calculated.value(table.ok.address)
        and (found := tuple(calculated.rows(table.area.address)[0][: len(table.headings)])) != table.headings
    ]


def _without_timestamps(content: bytes) -> bytes:
    output = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(output, "w") as target:
        for name in source.namelist():
            member = zipfile.ZipInfo(name, CREATED.timetuple()[:6])
            member.create_system = 0
            target.writestr(member, source.read(name), zipfile.ZIP_DEFLATED, 9)
    return output.getvalue()
