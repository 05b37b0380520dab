import datetime as dt
import io
import re

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from aktuar_xl.core.errors import BadInput
from aktuar_xl.files.xlsx import package
from aktuar_xl.hosts.headless import recalculate
from tests.hosts.headless.books import RESERVE, TRIANGLE, book, packed, parts, saved, sound, with_rows

SHEET = "xl/worksheets/sheet1.xml"
GRID = book(
    {"A1": [[9] * 5] * 6, "G1": "=IBNR_CL(Triangle)", "Other!A1": 1}, {"Triangle": "S!$A$1:$E$6", "Rate": "0.05"}
)


def test_a_block_replaces_all_that_the_range_held():
    content = sound(GRID, {"triangle": TRIANGLE}).content
    assert saved(content, "G1") == pytest.approx(RESERVE)
    assert saved(content, "A1:E6") == [*([*row, None] for row in TRIANGLE), [None] * 5, [None] * 5]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"Triangle": [[1] * 6]}, r"Triangle has 6 by 5 cells \(S!A1:E6\), and the data have 1 by 6"),
        ({"Triangle": [[1]] * 7}, "the data have 7 by 1"),
        ({"Triangle": 1}, "this is one value"),
        ({"Triangel": 1}, "Its names include Triangle"),
        ({"Nowhere!A1": 1}, "Its sheets are S, Other"),
        ({"A1": 1}, "several sheets"),
        ({"S!A1": "x" * 40_000}, "a cell holds 32,767"),
    ],
)
def test_a_setting_that_does_not_fit_is_refused(settings, message):
    with pytest.raises(BadInput, match=message):
        recalculate(GRID, settings)


def test_a_part_of_an_array_cannot_be_set():
    with pytest.raises(BadInput, match="part of the array formula in A1:A2"):
        recalculate(book({"A1:A2": "{={1;2}}"}), {"A2": 1})


def test_a_name_for_a_constant_can_be_set():
    content = sound(book({"A1": "=Rate*100"}, {"Rate": "0.05"}), {"rate": 0.25}).content
    assert saved(content, "A1") == 25
    assert sound(content).value("A1") == 25


@given(st.text(min_size=1) | st.sampled_from(["=1+1", "@x", " a ", "_x000D_", "a\r\nb", "<&>", "#N/A", "\x00"]))
def test_text_stays_the_same_text(text):
    content = sound(book({"B1": "=A1"}), {"A1": text}).content
    assert parts(content)[SHEET].count(b"<f>") == 1
    assert sound(content).rows("A1:B1") == [[text, text]]


def test_new_cells_keep_the_style_of_their_column_and_old_ones_their_own():
    def style(workbook, sheet):
        sheet.set_column("A:A", 12, workbook.add_format({"num_format": "yyyy-mm-dd"}))
        sheet.write("B2", 1, workbook.add_format({"num_format": "0.0%"}))

    content = sound(book({}, finish=style), {"A1": dt.date(2024, 2, 29), "B2": 0.5, "C3": True}).content
    sheet = openpyxl.load_workbook(io.BytesIO(content))["S"]
    assert (sheet["A1"].value, sheet["B2"].number_format, sheet["C3"].value) == (dt.datetime(2024, 2, 29), "0.0%", True)
    assert b'<dimension ref="A1:C3"/>' in parts(content)[SHEET]


def test_only_values_change_and_charts_get_the_new_ones():
    def decorate(workbook, sheet):
        chart = workbook.add_chart({"type": "line"})
        chart.add_series({"name": "=S!$C$1", "categories": "=S!$A$1:$A$3", "values": "=S!$B$1:$B$3"})
        sheet.insert_chart("E1", chart)
        sheet.data_validation("A1", {"validate": "list", "source": [1, 2]})
        sheet.conditional_format("B1:B3", {"type": "data_bar", "data_bar_2010": True})
        sheet.write_comment("A2", "mine")

    cells = {"A1": [[1], [2], [3]], "B1:B3": "{=A1:A2*10}", "C1": '="a"&"b"'}
    before = parts(book(cells, finish=decorate)) | {"xl/vbaProject.bin": bytes(range(256))}
    after = parts(sound(packed(before)).content)
    assert list(after) == list(before)
    assert {name for name in before if before[name] != after[name]} == {SHEET, "xl/charts/chart1.xml"}
    without_values = re.compile(rb'<v>.*?</v>| t="(?:str|e)"| spans="[^"]*"')
    assert without_values.sub(b"", after[SHEET]) == without_values.sub(b"", before[SHEET])
    points = re.findall(rb"<c:v>(.*?)</c:v>", after["xl/charts/chart1.xml"])
    assert points == [b"ab", b"1", b"2", b"3", b"10", b"20", b"#N/A"]


def test_the_calculation_chain_goes_when_a_formula_does():
    members = parts(book({"A1": "=1+1"})) | {"xl/calcChain.xml": b"<calcChain/>"}
    relation = b'<Relationship Id="x" Type="http://x/calcChain" Target="calcChain.xml"/></Relationships>'
    members["xl/_rels/workbook.xml.rels"] = members["xl/_rels/workbook.xml.rels"].replace(b"</Relationships>", relation)
    override = b'<Override PartName="/xl/calcChain.xml" ContentType="x"/></Types>'
    members["[Content_Types].xml"] = members["[Content_Types].xml"].replace(b"</Types>", override)
    assert "xl/calcChain.xml" in parts(sound(packed(members)).content)
    after = parts(sound(packed(members), {"A1": 5}).content)
    assert not any("calcChain" in name or b"calcChain" in content for name, content in after.items())


@pytest.mark.parametrize(
    "respell",
    [
        lambda xml: re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x=").encode(),
        lambda xml: re.sub(r' r="\w+"', "", xml).encode(),
        lambda xml: xml.replace('"', "'").replace("<c ", "\n  <c\n").encode(),
        lambda xml: xml.replace("UTF-8", "UTF-16").encode("utf-16"),
        lambda xml: xml.replace("<f>A1*2</f>", '<f><![CDATA[A1*2]]></f><!-- <c r="B1"/> -->').encode(),
        lambda xml: xml.replace("<v>4</v>", "<is><r><t>4</t></r></is>").replace('"A1"', '"A1" t="inlineStr"').encode(),
    ],
    ids=["prefixes", "no addresses", "apostrophes", "UTF-16", "CDATA", "inline text"],
)
def test_xml_may_be_spelt_in_any_valid_way(respell):
    members = parts(book({"A1": 4, "B1": "=A1*2"}))
    members[SHEET] = respell(members[SHEET].decode())
    assert saved(sound(packed(members), {"A2": 1}).content, "B1") == 8


OLE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"a,b\n1,2\n", "not an .xlsx"),
        (OLE, "old .xls"),
        (OLE + "EncryptedPackage".encode("utf-16-le"), "encrypted"),
        (GRID[: len(GRID) // 2], "cut short"),
        (packed({"mimetype": "application/vnd.oasis.opendocument.spreadsheet"}), "not an .xlsx"),
        (packed({name: content for name, content in parts(GRID).items() if name != SHEET}), "damaged"),
        (with_rows(GRID, "<row><c><v>x</v></c></row>"), "damaged"),
        (with_rows(GRID, "<row><c>"), "damaged"),
        (packed(parts(GRID) | {SHEET: '<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>'}), "document type"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_is_no_sound_workbook_gets_one_clear_line(content, message):
    with pytest.raises(BadInput, match=message):
        recalculate(content)


def test_the_unpacked_size_is_limited_before_anything_is_unpacked():
    entry = GRID.index(b"PK\x01\x02")
    claiming = GRID[: entry + 24] + package.MAX_UNPACKED.to_bytes(4, "little") + GRID[entry + 28 :]
    with pytest.raises(BadInput, match="the limit is 1 GiB"):
        recalculate(claiming)


def outcome(content):
    try:
        return recalculate(content).content
    except BadInput as error:
        return str(error)


@given(st.integers(0, len(GRID) - 1), st.integers(0, 255))
def test_a_damaged_archive_is_read_or_refused(position, byte):
    assert outcome(GRID[:position] + bytes([byte]) + GRID[position + 1 :])


@given(st.sampled_from([name for name in parts(GRID) if "theme" not in name]), st.integers(0), st.data())
def test_a_damaged_part_is_read_or_refused(name, position, data):
    members = parts(GRID)
    values = list(re.finditer(rb'(?<==")[^"]*|(?<=>)[^<>\n]+', members[name]))
    found = values[position % len(values)]
    value = data.draw(st.sampled_from([b"", b"-1", b"x", b"99999999999", b"A0", b"../..", b"1e999", b"s"]))
    assert outcome(packed(members | {name: members[name][: found.start()] + value + members[name][found.end() :]}))
