"""What holds for every shipped workbook."""

import functools
import io
import re
import zipfile

import openpyxl
import pytest
from lxml import etree

from aktuar_xl.hosts.calls import CATALOGUE
from aktuar_xl.templates import TEMPLATES
from aktuar_xl.templates.building import build
from tests.support import ROOT

every_template = pytest.mark.parametrize("name", TEMPLATES)

NUMBER = re.compile(r"-?\d[\d,]*(?:\.\d+)?(?:[eE][-+]?\d+)?")
EXCEL_2016 = """
    ABS AND CHOOSE COLUMN CONCATENATE COUNT COUNTA COUNTBLANK COUNTIF ERROR.TYPE EXACT FIND FIXED IF IFERROR INDEX INT
    ISERROR ISNUMBER ISTEXT LEFT MATCH MAX MID MIN N NA NOT OR RANK ROUND ROW ROWS SEARCH SUBSTITUTE SUM SUMIF
    TRIM VALUE
"""


def parts(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


@functools.cache
def shipped(name):
    return parts(TEMPLATES[name].path.read_bytes())


@functools.cache
def opened(name):
    return openpyxl.load_workbook(TEMPLATES[name].path)


def layout_and_numbers(xml):
    """A part without its calculated numbers, those in fitted texts included, and those numbers."""
    root, numbers = etree.fromstring(xml), []
    has_arrays = root.find(".//{*}f[@t='array']") is not None
    for value in root.iter("{*}v"):
        cell = value.getparent()
        if cell.tag.endswith("}c") and cell.find("{*}f") is None and (cell.get("t") == "s" or not has_arrays):
            value.text = f"{float(value.text):.13g}"  # a constant, whose last digit may come from the C library
        else:
            numbers += [float(number.replace(",", "")) for number in NUMBER.findall(value.text or "")]
            value.text = NUMBER.sub("#", value.text or "")
    return etree.tostring(root), numbers


def test_the_folder_holds_the_templates_and_nothing_else():
    assert {path.name for path in (ROOT / "workbooks").glob("[!.~]*")} == {f"{name}.xlsx" for name in TEMPLATES}


@every_template
def test_the_shipped_file_is_what_the_code_builds(name):
    built, remedy = parts(build(name)), "Run `python -m aktuar_xl.templates`."
    assert list(built) == list(shipped(name)), remedy
    for part, xml in built.items():
        (layout, numbers), (old_layout, old_numbers) = map(layout_and_numbers, (xml, shipped(name)[part]))
        same_layout = layout == old_layout  # pytest would take minutes to show how they differ
        assert same_layout, f"{part} differs. {remedy}"
        # Another processor stops an iteration elsewhere, within the functions' own accuracy.
        assert numbers == pytest.approx(old_numbers, rel=1e-4, abs=1e-7), f"{part} differs. {remedy}"


@every_template
def test_it_opens_on_its_answer_with_real_values(name):
    book = openpyxl.load_workbook(TEMPLATES[name].path, data_only=True, read_only=True)
    try:
        assert book.active.title == "Summary"
        assert book["Summary"]["B3"].value.startswith("No problems found.")
        assert any(isinstance(cell.value, int | float) for (cell,) in book["Summary"]["C5:C6"])
    finally:
        book.close()
    assert b"fullCalcOnLoad" not in shipped(name)["xl/workbook.xml"]


@every_template
def test_its_formulas_suit_every_host_and_call_the_addin(name):
    assert b"aktuar_xl.xlam" in shipped(name)["xl/externalLinks/_rels/externalLink1.xml.rels"]
    allowed = {*EXCEL_2016.split(), *(f"[1]!{function}" for function in CATALOGUE)}
    sheets = [etree.fromstring(xml) for part, xml in shipped(name).items() if part.startswith("xl/worksheets/sheet")]
    for formula in {element.text for sheet in sheets for element in sheet.iter("{*}f", "{*}formula")}:
        assert len(formula) < 8192
        assert all(len(text) <= 257 for text in re.findall(r'"(?:[^"]|"")*"', formula))
        bare = re.sub(r'"[^"]*"', "", formula)
        assert set(re.findall(r"((?:\[1\]!)?[\w.]+)\(", bare)) <= allowed
        assert not re.search(r"\):|:INDEX", bare), "a range that ends in INDEX is recalculated on opening"


@every_template
def test_each_visible_sheet_is_set_up_to_be_read_and_printed(name):
    for sheet in opened(name):
        assert (sheet.sheet_state == "hidden") == (sheet.title == "Calc")
        assert sheet.title == "Calc" or (sheet.freeze_panes and sheet.print_area and not sheet.protection.sheet)


@every_template
def test_each_chart_has_a_title_and_titled_axes(name):
    charts = [etree.fromstring(xml) for part, xml in shipped(name).items() if part.startswith("xl/charts/chart")]
    assert charts or name == "selfcheck"
    assert all(len(list(chart.iter("{*}title"))) == 3 for chart in charts)


@every_template
def test_the_manual_lists_its_names_and_no_others(name):
    manual = (ROOT / "docs" / "templates.md").read_text(encoding="utf-8")
    section = manual.split(f"\n## {name}\n")[1].split("\n## ")[0]
    rows = re.findall(r"^\| (`.*?) \|", section, flags=re.MULTILINE)
    names = set(opened(name).defined_names)
    assert set(re.findall(r"`(\w+)`", " ".join(rows))) == names - {"Status"}
    assert not {defined.upper() for defined in names} & set(CATALOGUE)
    assert all({data, *others} <= names for data, others in TEMPLATES[name].companions.items())
