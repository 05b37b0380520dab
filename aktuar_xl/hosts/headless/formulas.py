"""A formula as a tree of calls. Operators stay in a flat list, since the engine applies their precedence."""

import functools
import re
from typing import Literal, NamedTuple, TypeAlias

import formualizer as fz

from aktuar_xl.files.xlsx.addresses import LAST_COLUMN, LAST_ROW, column_number, letters, read_area

_MAX_DEPTH = 100  # Excel allows 64 levels of calls
_MAX_LENGTH = 32_768  # and 8,192 letters, before the prefixes that a file adds
_NOT_A_FORMULA = "it cannot be read as a formula in English syntax"
_SKIPPED_OR_AREA = re.compile(
    r"""'(?:[^']|'')*' | \[(?:'.|[^\]])*\]
    | (?<![\w.$\\]) (?: \$?[A-Z]{1,3}\$?[0-9]+ | \$?[A-Z]{1,3}:\$?[A-Z]{1,3} | \$?[0-9]+:\$?[0-9]+ ) (?![\w.$!\[])""",
    re.VERBOSE | re.IGNORECASE,
)


class Unsupported(Exception):
    """A formula, or a part of one, that cannot be calculated here. The text says why."""


class Atom(NamedTuple):
    """One token, or a whole array constant. A "reference" is an address, a defined name or a part of a table."""

    kind: Literal["reference", "literal", "array", "operator"]
    text: str


class Call(NamedTuple):
    """A call, or plain brackets where the name is empty. A skipped argument is an empty expression."""

    name: str
    arguments: "tuple[Expression, ...]"


Expression: TypeAlias = tuple[Atom | Call, ...]


@functools.lru_cache(4096)
def parse(formula: str) -> Expression:
    """The tree of a formula that has no equals sign."""
    names: list[str] = []
    levels: list[list[list[Atom | Call]]] = [[[]]]
    constant: list[str] = []
    for token in _tokens(formula):
        kind, text, items = str(token.token_type), token.value, levels[-1][-1]
        if constant or kind == "Array":
            constant.append(text)
            if text == "}":
                items.append(Atom("array", "".join(constant)))
                constant.clear()
        elif kind in ("Func", "Paren") and text != ")":
            names.append(text[:-1])
            levels.append([[]])
            if len(names) > _MAX_DEPTH:
                raise Unsupported("its brackets are nested too deeply")
        elif text == ")" and names:
            arguments = levels.pop()
            levels[-1][-1].append(Call(names.pop(), () if arguments == [[]] else tuple(map(tuple, arguments))))
        elif text == ",":
            levels[-1].append([])
        elif kind == "Operand":
            items.append(Atom("reference" if str(token.subtype) == "Range" else "literal", text))
        elif kind != "Whitespace":
            if not kind.startswith("Op"):
                raise Unsupported(_NOT_A_FORMULA)
            items.append(Atom("operator", text if text.strip() else " "))
    if names or constant:
        raise Unsupported("a bracket is not closed")
    parts = tuple(map(tuple, levels[0]))  # a defined name may be a union with no brackets round it
    return parts[0] if len(parts) == 1 else (Call("", parts),)


def _tokens(formula: str) -> list[fz.Token]:
    if len(formula) > _MAX_LENGTH:
        raise Unsupported("it is longer than Excel allows")
    try:
        return fz.tokenize("=" + formula).tokens()
    except (fz.TokenizerError, ValueError):
        raise Unsupported(_NOT_A_FORMULA) from None


def moved(reference: str, rows: int, columns: int) -> str:
    """A reference as it reads when its formula is copied so far down and across. It wraps round the sheet's edge."""

    def part(found: re.Match[str]) -> str:
        if found[0].startswith("$"):
            return found[0]
        if found[0].isdigit():
            return str((int(found[0]) + rows - 1) % LAST_ROW + 1)
        return letters((column_number(found[0]) + columns - 1) % LAST_COLUMN + 1)

    def area(found: re.Match[str]) -> str:
        return re.sub(r"\$?(?:[A-Za-z]+|[0-9]+)", part, found[0]) if read_area(found[0]) else found[0]

    return _SKIPPED_OR_AREA.sub(area, reference) if rows or columns else reference


def copied(formula: str, rows: int, columns: int) -> str:
    """A whole formula, with each reference moved."""
    return "".join(moved(t.value, rows, columns) if str(t.subtype) == "Range" else t.value for t in _tokens(formula))
