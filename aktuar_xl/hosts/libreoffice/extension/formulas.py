"""Our calls in the text of a formula, as Calc's API writes it: `;` between arguments, and `$Sheet.A1`."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

SERVICE = "org.aktuar.xl.Functions"
JOB = "org.aktuar.xl.Binding"
WHY = "AKTUAR_WHY"
# Calc never calls an add-in whose argument holds an error, unless that argument is declared as a reference. Such an
# argument cannot be left out, so AKTUAR_WHY needs this second form.
WHY_CELL = "AKTUAR_WHY_CELL"

_QUOTED = r"'(?:[^']|'')*'"
_TOKEN = re.compile(
    rf""""(?:[^"]|"")*"
    | (?P<foreign> (?:\[\d+\]|{_QUOTED}|[\w.]+)! | _xludf\. | _xll\. )? (?P<word>[\w.]+) (?P<call>\()?
    | {_QUOTED} | (?P<mark>[(){{}};])""",
    re.VERBOSE | re.IGNORECASE,
)
_REFERENCE = re.compile(rf"(?:{_QUOTED}|[\w$.:])+")
_REFERRING_CALL = re.compile(r"(?:INDEX|OFFSET|INDIRECT)\(")


class Call(NamedTuple):
    """A call of one of our functions.

    Attributes:
        name: The function, in capitals.
        arguments: The text of each argument.
        start: Where its name starts in the formula, with any prefix.
        end: Where its name ends.
        known: Whether Calc has recognised it. Names from an .xlsx file load as unknown words in lower case.
    """

    name: str
    arguments: tuple[str, ...]
    start: int
    end: int
    known: bool


def calls(formula: str, names: Collection[str]) -> Iterator[Call]:
    """Each call of one of `names`, inner ones first. Calls into other add-ins and workbooks are not ours."""
    brackets: list[tuple[re.Match[str], list[int]]] = []
    for token in _TOKEN.finditer(formula):
        if token["call"] or token["mark"] in ("(", "{"):
            brackets.append((token, [token.end()]))
        elif token["mark"] and brackets:
            opening, starts = brackets[-1]
            starts.append(token.end())
            if token["mark"] == ";":
                continue
            brackets.pop()
            word, foreign = opening["word"] or "", (opening["foreign"] or "").lower()
            service, _, name = word.upper().rpartition(".")
            ours = not foreign or foreign[0] == "[" or foreign in ("_xludf.", "_xll.") or "aktuar_xl.xlam" in foreign
            if ours and name in names and service in ("", SERVICE.upper()):
                texts = tuple(formula[starts[n] : starts[n + 1] - 1].strip() for n in range(len(starts) - 1))
                arguments = () if texts == ("",) else texts
                yield Call(name, arguments, opening.start(), opening.end() - 1, not foreign and not word.islower())


def is_reference(argument: str) -> bool:
    """Whether an argument is written as a cell, a range or a name."""
    return _REFERENCE.fullmatch(argument) is not None and not argument[0].isdigit()


def bound(formula: str, names: Collection[str]) -> str:
    """The formula with each of our calls under the name that reaches the extension."""
    for call in sorted(calls(formula, names), key=lambda call: -call.start):
        refers = len(call.arguments) == 1 and (
            is_reference(call.arguments[0]) or _REFERRING_CALL.match(call.arguments[0])
        )
        name = WHY_CELL if call.name == WHY and refers else call.name
        if name != call.name or not call.known:
            formula = f"{formula[: call.start]}{SERVICE}.{name}{formula[call.end :]}"
    return formula


def with_names(formula: str, defined: Collection[str]) -> str:
    """The formula with defined names, which Calc had loaded as unknown words, spelt so that it finds them."""
    spellings = {name.lower(): name.upper() for name in defined}

    def respelt(token: re.Match[str]) -> str:
        if token["call"] or token["word"] not in spellings:
            return token[0]
        return (f"{token['foreign'][:-1]}." if token["foreign"] else "") + spellings[token["word"]]

    return _TOKEN.sub(respelt, formula) if spellings else formula
