"""The copies of their data that charts keep. Previews, and programs that do not calculate, draw from these."""

import re
from collections.abc import Iterator

from lxml import etree

from aktuar_xl.cells.grid import CellError
from aktuar_xl.files.xlsx.addresses import Area
from aktuar_xl.files.xlsx.book import Book
from aktuar_xl.files.xlsx.package import Element, serialise
from aktuar_xl.files.xlsx.patching import stored
from aktuar_xl.files.xlsx.sheets import within
from aktuar_xl.hosts.headless.references import Range, find_range

_CHART = re.compile(r"xl/charts/chart[0-9]*\.xml")


def refreshed_charts(book: Book) -> Iterator[tuple[str, bytes]]:
    """The chart parts whose data have changed, with the new values."""
    for part in filter(_CHART.fullmatch, book.package):
        root = book.package.parse(part)
        before = serialise(root)
        for reference in list(root.iter("{*}numRef", "{*}strRef", "{*}multiLvlStrRef")):
            _refresh(book, reference)
        if (after := serialise(root)) != before:
            yield part, after


def _refresh(book: Book, reference: Element) -> None:
    formula = reference.find("{*}f")
    if formula is None:
        return
    namespace, tag = reference.tag.removesuffix("Ref").split("}")
    namespace += "}"
    cache = reference.find(f"{namespace}{tag}Cache")
    found = find_range(book, formula.text or "")
    if found is None or (tag != "multiLvlStr" and 1 not in found.area.shape):
        return  # a calculated name, or another workbook, of which the copy may be all that there is
    if cache is None:
        cache = etree.SubElement(reference, f"{namespace}{tag}Cache")
        formula.addnext(cache)
    for child in list(cache):
        if not child.tag.endswith("}formatCode"):
            cache.remove(child)
    sheet, area = found
    down = area.shape[0] >= area.shape[1]
    etree.SubElement(cache, f"{namespace}ptCount", val=str(max(area.shape)))
    if tag != "multiLvlStr":
        _add_points(cache, namespace, found, numeric=tag == "num")
        return
    for line in reversed(area.columns if down else area.rows):  # the innermost level comes first
        level = Area(area.top, line, area.bottom, line) if down else Area(line, area.left, line, area.right)
        _add_points(etree.SubElement(cache, f"{namespace}lvl"), namespace, Range(sheet, level), numeric=False)


def _add_points(cache: Element, namespace: str, line: Range, numeric: bool) -> None:
    for row, column in sorted(within(line.sheet.values, line.area)):
        value = line.sheet.values[row, column]
        if value is not None and (not numeric or type(value) in (float, CellError)):
            point = etree.SubElement(cache, f"{namespace}pt", idx=str(row - line.area.top + column - line.area.left))
            etree.SubElement(point, f"{namespace}v").text = stored(value)
