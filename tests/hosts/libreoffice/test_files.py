"""Workbooks opened in a real Calc, and saved from it."""

import datetime as dt
import io
import re
import zipfile

import openpyxl
import pytest
import xlsxwriter
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from openpyxl.workbook.defined_name import DefinedName

from aktuar_xl.cli import main
from aktuar_xl.hosts.calls import CATALOGUE
from aktuar_xl.hosts.excel.links import link_to_addin
from aktuar_xl.hosts.headless import recalculate
from tests.hosts.libreoffice.office import convert
from tests.hosts.support import payments

Z95, Z99 = pytest.approx(1.644854, abs=1e-6), pytest.approx(2.326348, abs=1e-6)
TEXT = 'gamma(mean=1.5, sd=2); "IBNR_CL(x)"'
EXPECTED = [[Z95, Z95], [Z99, Z99], [Z95, TEXT], [Z99, "#VALUE!"]]


def workbook(path, linked=True, password=None):
    """Each kind of call, with stale values. `linked` stores them as Excel does."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet, inputs = book.add_worksheet("Results"), book.add_worksheet("My inputs")
        inputs.write_column("A1", [0.05, 0.01, "oops"])
        book.define_name("Factor", "=SAFETY_FACTOR_NORMAL(MIN('My inputs'!$A$1,0.5))")
        formulas = {
            "A1": "=SAFETY_FACTOR_NORMAL('My inputs'!A1)",
            "A2": "=SAFETY_FACTOR_WH1(0,'My inputs'!A2,'My inputs'!B2)",
            "A3": "=Factor*1",
            "A4": "=A2",
            "B3": '=DIST_TEXT("Gamma","mean",1.5,"sd",2)&"; ""IBNR_CL(x)"""',
            "B4": "=SAFETY_FACTOR_NORMAL('My inputs'!A3)",
            "C1": "=AKTUAR_WHY(B4)",
        }
        for cell, formula in formulas.items():
            sheet.write_formula(cell, formula, None, -1)
        sheet.write_array_formula("B1:B2", "{=SAFETY_FACTOR_NORMAL('My inputs'!A1:A2)}", None, -1)
        sheet.write_formula("C2", "=SUM(SAFETY_FACTOR_WH1({0;0},{0.05,0.05}))/4", book.add_format({"bold": True}), -1)
        for cell in ("A2", "B1"):
            sheet.write_comment(cell, f"About {cell}")
        if password is not None:
            sheet.protect(password, {"format_cells": True, "insert_rows": True})
    path.write_bytes(link_to_addin(content.getvalue(), CATALOGUE) if linked else content.getvalue())
    return path


def assert_calculated(calc):
    assert calc.read("A1:B4") == EXPECTED
    assert 'holds the text "oops"' in calc.read("C1")
    assert calc.read("C2") == Z95


def assert_fit_for_excel_and_calc(path, tmp_path):
    book = openpyxl.load_workbook(path)
    assert [link.file_link.Target for link in book._external_links] == ["aktuar_xl.xlam"]
    assert re.fullmatch(r"=\[1\]!SAFETY_FACTOR_NORMAL\('My inputs'!A1\)", book["Results"]["A1"].value)
    assert book["Results"]["C1"].value == "=[1]!AKTUAR_WHY(B4)"
    assert [book["Results"][cell].comment.text for cell in ("A2", "B1")] == ["About A2", "About B1"]
    assert book["Results"]["C2"].font.bold
    assert book.defined_names["Factor"].attr_text.startswith("[1]!SAFETY_FACTOR_NORMAL(")
    changes = ["--set", "'My inputs'!A1=0.01", "--set", "'My inputs'!A3=0.05"]
    assert main(["calc", str(path), "-o", str(tmp_path / "again.xlsx"), *changes]) == 0
    values = openpyxl.load_workbook(tmp_path / "again.xlsx", data_only=True)["Results"]
    assert [values[cell].value for cell in ("A1", "B1", "A3", "B4")] == [Z99, Z99, Z99, Z95]


@pytest.mark.parametrize("linked", [False, True])
@pytest.mark.parametrize("read_only", [False, True])
def test_a_workbook_calculates_on_opening_and_follows_its_inputs(office, tmp_path, linked, read_only):
    office.open(workbook(tmp_path / "book.xlsx", linked), read_only)
    assert_calculated(office)
    assert not office.is_modified()
    assert office.formula("A1") == "=SAFETY_FACTOR_NORMAL($'My inputs'.A1)"
    if not read_only:
        office.fill("My inputs!A1", [[0.01]])
        assert [office.read(cell) for cell in ("A1", "B1", "A3")] == [Z99] * 3


def test_a_sheet_that_is_protected_calculates_and_stays_protected(office, tmp_path):
    office.open(workbook(tmp_path / "book.xlsx", password=""))
    assert_calculated(office)
    office.save_as(tmp_path / "saved.xlsx")
    protection = openpyxl.load_workbook(tmp_path / "saved.xlsx")["Results"].protection
    assert (protection.sheet, protection.insertRows, protection.deleteRows) == (True, False, True)


def test_under_a_password_an_array_shows_an_error_and_never_a_stale_value(office, tmp_path):
    office.open(workbook(tmp_path / "book.xlsx", password="secret"))
    assert office.read("A1") == Z95
    assert office.read("B1").startswith(("#", "Err:"))


def test_one_from_openpyxl_with_dates_from_1904(office, tmp_path):
    book = openpyxl.Workbook()
    book.epoch = CALENDAR_MAC_1904
    for row in zip(*payments(dt.date(1904, 1, 1)), strict=True):
        book.active.append([cell for (cell,) in row])
    book.defined_names["Paid"] = DefinedName(
        "Paid", attr_text="TRIANGLE_FROM_CLAIMS(Sheet!$A$1:$A$3,Sheet!$B$1:$B$3,Sheet!$C$1:$C$3)"
    )
    book.active["E1"], book.active["E2"] = "=INDEX(Paid,2,2)", "=INDEX(Paid,2,3)"
    book.save(tmp_path / "book.xlsx")
    office.open(tmp_path / "book.xlsx")
    assert office.read("E1:E2") == [[100], [130]]


def test_saved_as_xlsx_it_has_the_names_that_excel_expects(office, tmp_path):
    office.open(workbook(tmp_path / "book.xlsx"))
    office.save_as(tmp_path / "saved.xlsx")
    assert_fit_for_excel_and_calc(tmp_path / "saved.xlsx", tmp_path)
    office.fill("D1", [[1]])
    office.save()
    assert_fit_for_excel_and_calc(tmp_path / "saved.xlsx", tmp_path)
    office.open(tmp_path / "saved.xlsx")
    assert_calculated(office)


def test_a_copy_keeps_the_names_of_calc_and_still_calculates(office, tmp_path):
    office.open(workbook(tmp_path / "book.xlsx"))
    office.save_a_copy(tmp_path / "copy.xlsx")
    again = recalculate((tmp_path / "copy.xlsx").read_bytes(), {"'My inputs'!A1": 0.01, "'My inputs'!A3": "other"})
    assert (again.value("Results!A1"), again.value("Results!A3")) == (Z99, Z99)
    assert 'holds the text "other"' in again.value("Results!C1")
    office.open(tmp_path / "copy.xlsx")
    office.recalculate()
    assert_calculated(office)


def test_saved_as_ods_it_calculates_again(office, tmp_path):
    office.open(workbook(tmp_path / "book.xlsx"))
    office.save_as(tmp_path / "saved.ods")
    office.open(tmp_path / "saved.ods")
    office.recalculate()
    assert_calculated(office)


def test_a_workbook_without_our_calls_is_left_alone(office, tmp_path):
    book = openpyxl.Workbook()
    book.active.append([2, "=A1*2", '="IBNR_CL(A1)"'])
    book.save(tmp_path / "book.xlsx")
    office.open(tmp_path / "book.xlsx")
    assert office.read("A1:C1") == [[2, 4, "IBNR_CL(A1)"]]
    office.save()
    with zipfile.ZipFile(tmp_path / "book.xlsx") as archive:
        assert not any("externalLink" in name for name in archive.namelist())


def test_a_headless_conversion(new_profile, tmp_path):
    converted = convert(new_profile(), workbook(tmp_path / "book.xlsx"), "xlsx", tmp_path / "out")
    values = openpyxl.load_workbook(converted, data_only=True)["Results"]["A1:B4"]
    assert [[cell.value for cell in row] for row in values] == EXPECTED
    assert_fit_for_excel_and_calc(converted, tmp_path)
