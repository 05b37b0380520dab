"""What must hold for every declaration."""

import inspect
import pickle
import re

import pytest

from aktuar_xl import AktuarError
from aktuar_xl import functions as fx
from aktuar_xl.cells.grid import CellError
from aktuar_xl.cells.kinds import Unread
from aktuar_xl.hosts.calls import CATALOGUE

every_function = pytest.mark.parametrize("function", CATALOGUE.values(), ids=CATALOGUE)


@every_function
def test_example_gives_its_independent_value(function):
    example = function.example
    result = getattr(fx, function.name)(*example.arguments)
    value = result if example.at is None else result[example.at[0]][example.at[1]]
    is_text = isinstance(example.expect, str)
    assert value == (example.expect if is_text else pytest.approx(example.expect, rel=example.rel, abs=0))
    assert example.source


@every_function
def test_result_is_plain_cells(function):
    result = function(function.example.arguments)
    assert type(result) is {"number": float, "text": str}.get(function.returns, list)
    if isinstance(result, list):
        assert len({len(row) for row in result}) == 1
        assert {type(value) for row in result for value in row} <= {float, str}


@every_function
def test_keywords_and_blanks_change_nothing(function):
    public = getattr(fx, function.name)
    names = list(inspect.signature(public).parameters)
    arguments = function.example.arguments
    expected = public(*arguments)
    assert public(**dict(zip(names, arguments, strict=False))) == expected
    assert public(*arguments, *[""] * (len(names) - len(arguments))) == expected


@every_function
def test_an_error_value_in_any_argument_is_an_error_that_names_it(function):
    for index, parameter in enumerate(function.parameters):
        if not isinstance(parameter.kind, Unread):
            values = [*function.example.arguments, *[None] * len(function.parameters)][: len(function.parameters)]
            values[index] = CellError("#N/A")
            with pytest.raises(AktuarError, match=f"{function.name}, {parameter.name}: .*#N/A"):
                function(values)


@every_function
def test_help_fits_the_function_wizard(function):
    for text in [function.summary, *(parameter.help for parameter in function.parameters)]:
        assert 0 < len(text) <= 255
        assert text.isascii()
        assert text.endswith(".")


@every_function
def test_name_cannot_be_taken_for_a_cell(function):
    assert re.fullmatch(r"[A-Z]+(_[A-Z0-9]+)+", function.name)


def test_functions_can_be_sent_to_other_processes():
    assert pickle.loads(pickle.dumps(fx.SAFETY_FACTOR_WH1)) is fx.SAFETY_FACTOR_WH1


def test_only_worksheet_functions_are_public():
    assert [name for name in dir(fx) if not name.startswith("_")] == list(CATALOGUE)
