import io
import zipfile

import openpyxl
import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree
from openpyxl.packaging.relationship import Relationship
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.workbook.external_link.external import ExternalBook, ExternalLink

from aktuar_xl.hosts.excel.links import link_to_addin

NAMES = {"IBNR_CL", "IBNR_CL_TABLE", "DIST_TEXT"}


def saved(*formulas, links=(), defined=None):
    book = openpyxl.Workbook()
    book.active.append(formulas)
    for target in links:
        link = ExternalLink(externalBook=ExternalBook(id="rId1"))
        link.file_link = Relationship(type="externalLinkPath", Target=target, TargetMode="External", Id="rId1")
        book._external_links.append(link)
    if defined:
        book.defined_names["Reserve"] = DefinedName("Reserve", attr_text=defined)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def linked(content):
    return openpyxl.load_workbook(io.BytesIO(link_to_addin(content, NAMES)))


def edited(content, old, new):
    output = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(output, "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new) if "worksheets" in name else source.read(name))
    return output.getvalue()


@pytest.mark.parametrize(
    "call",
    [
        "IBNR_CL",
        "ibnr_cl",
        "_xludf.IBNR_CL",
        "ORG.AKTUAR.XL.FUNCTIONS.IBNR_CL",
        "aktuar_xl.xlam!IBNR_CL",
        r"'C:\Users\O''Neil\XLSTART\aktuar_xl.xlam'!IBNR_CL",
    ],
)
def test_each_spelling_of_a_call_gets_the_link(call):
    book = linked(saved(f"='My sheet'!B1+{call}(B2:C3)"))
    assert book.active["A1"].value == "='My sheet'!B1+[1]!IBNR_CL(B2:C3)"
    (link,) = book._external_links
    assert (link.file_link.Target, link.file_link.Type.rpartition("/")[2]) == ("aktuar_xl.xlam", "xlStartup")
    assert [name.name for name in link.externalBook.definedNames] == ["IBNR_CL"]


@pytest.mark.parametrize(
    "formula",
    [
        '="say ""IBNR_CL(x)"" twice"',
        "='IBNR_CL(1)'!A1",
        "=MY_IBNR_CL(A1)+my.IBNR_CL(A1)+IBNR_CL2(A1)+IBNR_CL",
        "=other.xlam!IBNR_CL(A1)",
        "=SUM(Table1[[#All],[IBNR_CL(net)]])",
        "IBNR_CL(A1) is text",
    ],
)
def test_a_workbook_without_our_calls_is_unchanged(formula):
    content = saved(formula)
    assert link_to_addin(content, NAMES) == content


@given(st.text("\"'[]!()&<> ,IBNR_CL", max_size=12), st.booleans())
def test_strings_stay_as_they_are(noise, escaped):
    string = '"' + f"{noise}IBNR_CL({noise}".replace('"', '""') + '"'
    content = saved(f"=DIST_TEXT({string},IBNR_CL(A2))")
    if escaped:  # as LibreOffice writes quotes
        text = etree.fromstring(zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet1.xml")).find(".//{*}f")
        raw = etree.tostring(text).partition(b">")[2].rpartition(b"<")[0]
        content = edited(content, raw, raw.replace(b'"', b"&quot;").replace(b"'", b"&apos;"))
    assert linked(content).active["A1"].value == f"=[1]!DIST_TEXT({string},[1]!IBNR_CL(A2))"


def test_links_to_other_workbooks_keep_their_numbers():
    book = linked(saved("=[1]Data!A1+[1]!IBNR_CL(A2)+IBNR_CL(A2)", links=["other.xlsm"], defined="IBNR_CL_TABLE(A2)"))
    assert book.active["A1"].value == "=[1]Data!A1+[1]!IBNR_CL(A2)+[2]!IBNR_CL(A2)"
    assert book.defined_names["Reserve"].attr_text == "[2]!IBNR_CL_TABLE(A2)"
    assert [link.file_link.Target for link in book._external_links] == ["other.xlsm", "aktuar_xl.xlam"]


def test_a_link_to_a_colleagues_copy_is_reused():
    book = linked(saved("=[1]!IBNR_CL(A2)&DIST_TEXT(A2)", links=["file:///C:/Users/ola/aktuar_xl.xlam", "other.xlsx"]))
    assert book.active["A1"].value == "=[1]!IBNR_CL(A2)&[1]!DIST_TEXT(A2)"
    assert [link.file_link.Target for link in book._external_links] == ["aktuar_xl.xlam", "other.xlsx"]


def test_linking_twice_changes_nothing_and_the_parts_are_declared_in_order():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        book.add_worksheet().write_array_formula("A1:B2", "{=IBNR_CL_TABLE(Triangle)}")
        book.define_name("Triangle", "=Sheet1!$D$1:$F$3")
    once = link_to_addin(content.getvalue(), NAMES)
    assert link_to_addin(once, NAMES) == once
    with zipfile.ZipFile(io.BytesIO(once)) as archive:
        order = [etree.QName(child).localname for child in etree.fromstring(archive.read("xl/workbook.xml"))]
        assert b"/xl/externalLinks/externalLink1.xml" in archive.read("[Content_Types].xml")
    assert order[order.index("sheets") :][:3] == ["sheets", "externalReferences", "definedNames"]
