"""The public contract, as a list of facts. A release may add facts, and may never lose one.

    python -m tests.promises.contract

adds the new facts to `contract.txt`, and new functions to `every_function.xlsx`. It removes nothing.
"""

import argparse
import inspect
import io
from pathlib import Path

import openpyxl
import pandas as pd
from openpyxl.utils import get_column_letter

import aktuar_xl
from aktuar_xl import cli
from aktuar_xl import functions as fx
from aktuar_xl.cells import spec_text
from aktuar_xl.cells.losses import LOSS_FAMILIES
from aktuar_xl.core.dependence.copulas import COPULA_FAMILIES
from aktuar_xl.core.distributions.counts import COUNT_FAMILIES
from aktuar_xl.core.reserving.models.families import MODELS
from aktuar_xl.files.atomic import write_atomically
from aktuar_xl.hosts.calls import CATALOGUE
from aktuar_xl.hosts.excel.links import ADDIN_NAME, CALC_ALIASES, CALC_PREFIX, link_to_addin
from aktuar_xl.templates import TEMPLATES
from aktuar_xl.templates.kit.formulas import literal

SNAPSHOT = Path(__file__).with_name("contract.txt")
WORKBOOK = Path(__file__).with_name("every_function.xlsx")


def facts():
    yield from (f"stored name {name}" for name in (ADDIN_NAME, CALC_PREFIX, *CALC_ALIASES))
    for part in (_functions, _texts, _python, _commands, _templates):
        yield from part()


def promised():
    return SNAPSHOT.read_text(encoding="utf-8").splitlines()


def _arguments(name, function):
    """The count of required arguments is a fact too, so that no new one can be required."""
    parameters = inspect.signature(function).parameters.values()
    yield f"{name} needs {sum(parameter.default is parameter.empty for parameter in parameters)} arguments"
    for place, parameter in enumerate(parameters, 1):
        where = "keyword" if parameter.kind is parameter.KEYWORD_ONLY else f"argument {place}"
        default = "" if parameter.default is parameter.empty else f" = {parameter.default!r}"
        yield f"{name} {where}: {parameter.name}{default}"


def _functions():
    for name, function in CATALOGUE.items():
        yield f"{name} returns a {function.returns}"
        yield from _arguments(name, getattr(fx, name))
        yield from (f"{name} {p.name} may be {choice}" for p in function.parameters for choice in p.choices)
        if function.returns == "table":
            headings = function(function.example.arguments)[0]
            yield from (f"{name} column {place}: {heading}" for place, heading in enumerate(headings, 1))
    for name in ("IBNR_TESTS", "PREMIUM_STUDY", "SAFETY_TABLE", "SAMPLE_STUDY"):
        _, *rows = CATALOGUE[name](CATALOGUE[name].example.arguments)
        yield from (f"{name} row {place}: {row[0]}" for place, row in enumerate(rows, 1))
    # The reserving template reads the length of a period from this finding.
    findings = fx.TRIANGLE_CHECK([["Year", 12, 24], [2020, 100, 150], [2021, 110, None]])
    yield from (f"TRIANGLE_CHECK says {row[0]}: {row[3]}" for row in findings if "periods_per_year" in row[3])
    yield from (f"AKTUAR_HELP() column {place}: {heading}" for place, heading in enumerate(fx.AKTUAR_HELP()[0], 1))


def _texts():
    for families in (LOSS_FAMILIES, COUNT_FAMILIES, COPULA_FAMILIES, MODELS):
        for family, forms in families.items():
            yield from (f"text {spec_text.usage(family, {family: (form,)})}" for form in forms if family != "mix")


def _python():
    yield from (f"python aktuar_xl.{name}" for name in aktuar_xl.__all__)
    yield from _arguments("reserve_book", aktuar_xl.reserve_book)
    origins, lags = zip(
        *((origin, lag) for origin in range(2020, 2024) for lag in range(1, 2025 - origin)), strict=True
    )
    paid = [100 * lag**0.5 + origin * lag % 7 for origin, lag in zip(origins, lags, strict=True)]
    book = pd.DataFrame({"origin": origins, "lag": lags, "paid": paid, "premium": 300})
    methods = ["chain_ladder", "mack", "one_year", "bf", "cape_cod"]
    table = aktuar_xl.reserve_book(book, premium="premium", methods=methods, loss_ratio=0.7, model="mack")
    yield from (f"reserve_book column {heading}" for heading in table.columns)


def _commands():
    (commands,) = (action for action in cli.build_parser()._actions if isinstance(action, argparse._SubParsersAction))
    for command, parser in commands.choices.items():
        yield f"aktuar-xl {command} needs {sum(action.required for action in parser._actions)} arguments"
        for place, action in enumerate((action for action in parser._actions if not action.option_strings), 1):
            yield f"aktuar-xl {command} argument {place}: {action.metavar or action.dest}"
        for action in parser._actions:
            for flag in action.option_strings if action.dest != "help" else ():
                yield f"aktuar-xl {command} {flag}" + (f" = {action.default!r}" if action.default else "")
                yield from (f"aktuar-xl {command} {flag} may be {choice}" for choice in action.choices or ())


def _templates():
    for name, template in TEMPLATES.items():
        book = openpyxl.load_workbook(io.BytesIO(template.path.read_bytes()), read_only=True)
        yield from (f"template {name} has the name {defined}" for defined in book.defined_names)


def _add_calls(book):
    """A row on `Calls` for each function that has none: its name, its example as a formula, and what that must give."""
    calls, ranges, placed = book["Calls"], book["Ranges"], {}

    def argument(value):
        if not isinstance(value, list | tuple):
            return "" if value is None else literal(value)
        if repr(value) not in placed:
            rows, top = [row if isinstance(row, list | tuple) else [row] for row in value], ranges.max_row + 2
            for down, row in enumerate(rows):
                for across, cell in enumerate(row, 1):
                    ranges.cell(top + down, across, cell)
            corner = f"{get_column_letter(max(map(len, rows)))}{top + len(rows) - 1}"
            placed[repr(value)] = f"Ranges!A{top}:{corner}"
        return placed[repr(value)]

    missing = sorted(CATALOGUE.keys() - {cell.value for cell in calls["A"]})
    for name in missing:
        example = CATALOGUE[name].example
        formula, expect = f"{name}({','.join(map(argument, example.arguments))})", example.expect
        if example.at:
            formula = f"INDEX({formula},{example.at[0] + 1},{example.at[1] + 1})"
        if name == "AKTUAR_VERSION":
            formula, expect = f"ISTEXT({formula})", True
        calls.append([name, f"={formula}", expect, example.rel])
    return missing


def main():
    lines = dict.fromkeys([*facts(), *promised()])
    write_atomically(SNAPSHOT, "".join(f"{line}\n" for line in lines).encode())
    book, content = openpyxl.load_workbook(WORKBOOK), io.BytesIO()
    if _add_calls(book):
        book.save(content)
        write_atomically(WORKBOOK, link_to_addin(content.getvalue(), CATALOGUE))


if __name__ == "__main__":
    main()
