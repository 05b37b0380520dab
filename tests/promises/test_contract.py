"""What was released keeps working. Never edit the snapshot or the workbook to make these pass."""

import openpyxl
import pytest

from aktuar_xl.hosts.headless import recalculate
from tests.promises import contract


def test_no_promise_is_broken():
    facts = set(contract.facts())
    assert contract.promised()
    assert [line for line in contract.promised() if line not in facts] == []


def test_the_stored_workbook_calls_every_promised_function_and_keeps_its_results():
    rows = openpyxl.load_workbook(contract.WORKBOOK)["Calls"].max_row
    result = recalculate(contract.WORKBOOK.read_bytes())
    checks = result.rows(f"Calls!A2:D{rows}")
    assert not result.failures
    assert {name for name, *_ in checks} == {line.split()[0] for line in contract.promised() if " returns a " in line}
    for name, value, expected, tolerance in checks:
        if isinstance(expected, float):
            assert value == pytest.approx(expected, rel=tolerance, abs=0), name
        else:
            assert value == (expected or ""), name
