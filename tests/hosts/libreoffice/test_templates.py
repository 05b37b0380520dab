"""The shipped workbooks in a real Calc, against the headless engine."""

import io

import openpyxl
import pytest

from aktuar_xl.hosts.headless import recalculate
from tests.support import ROOT

TEMPLATES = sorted((ROOT / "workbooks").glob("*.xlsx"))
EDITS = {"Tail": 1.05, "Loading": 0.35, "Level": 0.9, "Eps": 0.01, "Grain": "half"}


def differences(calc, content):
    """The cells of a calculated file that Calc shows otherwise. An error matches any error."""
    shown, found = calc.sheets(), []
    book = openpyxl.load_workbook(io.BytesIO(content), data_only=True, read_only=True)
    for sheet in book:
        for cell in (cell for row in sheet.iter_rows() for cell in row if cell.value is not None):
            theirs, ours = shown[sheet.title][cell.row - 1][cell.column - 1], cell.value
            if cell.data_type == "e":
                same = str(theirs).startswith(("#", "Err:"))
            elif cell.is_date:
                same = theirs == openpyxl.utils.datetime.to_excel(ours)
            else:
                same = theirs == (ours if isinstance(ours, str) else pytest.approx(float(ours), rel=1e-9, abs=1e-9))
            if not same:
                found.append((sheet.title, cell.coordinate, ours, theirs))
    return found


def test_the_self_check_has_no_failures_after_a_hard_recalculation(office):
    office.open(ROOT / "workbooks" / "selfcheck.xlsx", read_only=True)
    office.recalculate()
    assert office.read("Failures") == 0


@pytest.mark.parametrize("template", TEMPLATES, ids=lambda path: path.stem)
def test_a_template_gives_what_calc_gives_before_and_after_an_edit(office, template, tmp_path):
    content = template.read_bytes()
    (tmp_path / template.name).write_bytes(content)
    office.open(tmp_path / template.name)
    before = recalculate(content).content
    assert differences(office, before) == []
    if template.stem != "selfcheck":  # it has no inputs
        name = next(name for name in EDITS if name in office.names())
        office.fill(name, [[EDITS[name]]])
        assert differences(office, before) != []
        assert differences(office, recalculate(content, {name: EDITS[name]}).content) == []
