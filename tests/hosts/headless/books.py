"""Small workbooks, as the programs that users have would write them."""

import io
import re
import zipfile

import openpyxl
import xlsxwriter

from aktuar_xl.hosts.headless import recalculate

STALE = 999.0
# The factors are 1.5 and 1.1, so the reserve is 300 * 0.1 + 400 * 0.65.
TRIANGLE = [["Origin", 12, 24, 36], [2021, 100, 150, 165], [2022, 200, 300, None], [2023, 400, None, None]]
RESERVE = 290


def book(cells, names=None, finish=None, **options):
    """`cells` go on the sheet S, or on the one that they name. Every formula is saved with a stale result.

    `{=...}` is a fixed array formula, `#=...` is one that spills, and a list of rows fills cells from its address on.
    """
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True, **options}) as workbook:
        workbook.add_worksheet("S")
        for address, content in cells.items():
            name, _, cell = address.rpartition("!")
            sheet = workbook.get_worksheet_by_name(name or "S") or workbook.add_worksheet(name)
            area = cell if ":" in cell else f"{cell}:{cell}"
            if isinstance(content, list):
                top, left = xlsxwriter.utility.xl_cell_to_rowcol(cell)
                for offset, row in enumerate(content):
                    sheet.write_row(top + offset, left, row)
            elif str(content).startswith("{="):
                sheet.write_array_formula(area, content, None, STALE)
            elif str(content).startswith("#="):
                sheet.write_dynamic_array_formula(area, content[1:], None, STALE)
            elif str(content).startswith("="):
                sheet.write_formula(cell, content, None, STALE)
            else:
                sheet.write(cell, content)
        for name, formula in (names or {}).items():
            workbook.define_name(name, f"={formula}")
        if finish:
            finish(workbook, workbook.get_worksheet_by_name("S"))
    return output.getvalue()


def parts(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def packed(members):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return output.getvalue()


def with_rows(content, xml):
    """The workbook with this XML as the cells of its first sheet."""
    members, part = parts(content), "xl/worksheets/sheet1.xml"
    data = f"<sheetData>{xml}</sheetData>"
    members[part] = re.sub(
        "<sheetData.*(</sheetData>|<sheetData/>)|<sheetData/>", lambda _: data, members[part].decode()
    )
    return packed(members)


def saved(content, area, sheet="S", formulas=False):
    """What another library reads in a file."""
    cells = openpyxl.load_workbook(io.BytesIO(content), data_only=not formulas)[sheet][area]
    return [[cell.value for cell in row] for row in cells] if ":" in area else cells.value


def sound(content, settings=None):
    calculated = recalculate(content, settings)
    assert not calculated.failures
    return calculated
