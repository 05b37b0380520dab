"""The text that names a distribution or a model: `gamma(mean=4, sd=6)`. It is parsed, never evaluated.

Users store this text in their cells, so whatever is read today must read the same in every later release.

    spec      = name [ "(" [ parameter { separator parameter } ] ")" ]
    parameter = [ name "=" ] ( number | spec )
    separator = ";" | a comma that no digit follows
"""

import difflib
import functools
import inspect
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import TypeVar

from aktuar_xl.cells.grid import quoted
from aktuar_xl.cells.numbers import DecimalMark, Reading, ambiguity, read_text
from aktuar_xl.cells.options import either, find_name
from aktuar_xl.core.errors import BadInput
from aktuar_xl.core.families import Families

T = TypeVar("T")

MAX_LENGTH = 4000
MAX_DEPTH = 8

_TOKEN = re.compile(r"[()=;]|,(?![0-9])|(?:[^()=;,]|,(?=[0-9]))+")
_NAME = re.compile(r"[^\W\d][\w \-]*")
_PUNCTUATION = frozenset("()=;,")
_THREE_DECIMALS = re.compile(r"-?[1-9][0-9]{0,2}\.[0-9]{3}")


@dataclass(frozen=True)
class Spec:
    """A family's name and its parameters, as written. A parameter without a name has the name ""."""

    family: str
    parameters: Mapping[str, "float | Spec"]

    def __str__(self) -> str:
        """The text at full precision, with decimal points."""
        parts = [
            f"{name}{'=' if name else ''}{value if isinstance(value, Spec) else _number_text(value)}"
            for name, value in self.parameters.items()
        ]
        return f"{self.family}({', '.join(parts)})" if parts else self.family


def _number_text(value: float) -> str:
    text = repr(float(value) + 0.0).removesuffix(".0")
    return text + "0" if _THREE_DECIMALS.fullmatch(text) else text  # nobody can take 1.1250 for a thousand and more


def parse(text: str) -> Spec:
    """Read the text, in either decimal style."""
    if len(text) > MAX_LENGTH:
        raise BadInput(f"the text has {len(text):,} characters, and the limit is {MAX_LENGTH:,}. Shorten it.")
    tokens = [token for token in (" ".join(found.split()) for found in _TOKEN.findall(text)) if token]
    parser = _Parser(text, tokens)
    spec = parser.spec(1)
    if parser.peek():
        raise parser.expected("the end of the text")
    return spec


class _Parser:
    def __init__(self, text: str, tokens: list[str]) -> None:
        self._text = text
        self._tokens = tokens
        self._at = 0
        self._readings = {token: reading for token in tokens if (reading := _reading(token))}
        self._mark = self._decimal_mark()

    def peek(self, ahead: int = 0) -> str:
        return self._tokens[self._at + ahead] if self._at + ahead < len(self._tokens) else ""

    def expected(self, what: str) -> BadInput:
        found = quoted(self.peek()) if self.peek() else "its end"
        return BadInput(
            f"{quoted(self._text)} has {found} where {what} should be. Write it like gamma(mean=4, sd=6), "
            "or like gamma(mean=4,5; sd=6) with decimal commas."
        )

    def spec(self, depth: int) -> Spec:
        if depth > MAX_DEPTH:
            raise BadInput(f"the text is nested deeper than the limit of {MAX_DEPTH}. Simplify it.")
        family = self._name()
        parameters: dict[str, float | Spec] = {}
        if self._skip("(") and not self._skip(")"):
            for name, value in self._parameters(depth):
                if name in parameters:
                    problem = (
                        f"gives {name} twice. Give it once" if name else "has several values with no name. Name them"
                    )
                    raise BadInput(f"{quoted(self._text)} {problem}, as in gamma(mean=4, sd=6).")
                parameters[name] = value
        return Spec(family, parameters)

    def _parameters(self, depth: int) -> Iterator[tuple[str, "float | Spec"]]:
        while True:
            name = ""
            if self.peek(1) == "=":
                name = self._name()
                self._skip("=")
            if self.peek() in self._readings:
                yield name, self._number()
            elif _NAME.fullmatch(self.peek()):
                yield name, self.spec(depth + 1)
            else:
                raise self.expected("a number")
            if self._skip(")"):
                return
            if not (self._skip(",") or self._skip(";")):
                raise self.expected("a closing bracket or a separator")

    def _skip(self, token: str) -> bool:
        found = self.peek() == token
        self._at += found
        return found

    def _name(self) -> str:
        name = self.peek()
        if not _NAME.fullmatch(name):
            raise self.expected("a name")
        self._at += 1
        return name

    def _number(self) -> float:
        token = self.peek()
        self._at += 1
        reading = self._readings[token]
        value = reading.value(self._mark)
        if value is None:
            value = self._by_convention(token, reading)
        return value

    def _decimal_mark(self) -> DecimalMark | None:
        proofs = {reading.mark: token for token, reading in self._readings.items() if reading.mark}
        if len(proofs) > 1:
            raise BadInput(
                f"the text holds both {quoted(proofs['.'])} and {quoted(proofs[','])}. Use one decimal mark."
            )
        return next(iter(proofs), None)

    def _by_convention(self, token: str, reading: Reading) -> float:
        """Settle "1.234" or "1,234" by the separators, where no other number shows the decimal mark."""
        commas, semicolons = "," in self._tokens, ";" in self._tokens
        if "," in token and semicolons and not commas:
            value = reading.comma
        elif "." in token and not semicolons and (commas or not token.endswith("0")):
            value = reading.point  # alone, 250.000 or 1.500 is more likely a German amount
        else:
            value = None
        if value is None:
            raise BadInput(f"{ambiguity(token, reading)}. Write it without a thousands mark, or with a fourth decimal.")
        return value


def _reading(token: str) -> Reading | None:
    return read_text(token) if token not in _PUNCTUATION and any(map(str.isdigit, token)) else None


@functools.cache
def _signature(form: Callable[..., object]) -> tuple[tuple[str, ...], frozenset[str]]:
    """The names of a form's parameters, and those of them that are required."""
    parameters = inspect.signature(form).parameters
    return tuple(parameters), frozenset(name for name, p in parameters.items() if p.default is p.empty)


def usage(family: str, families: Families[object]) -> str:
    """The ways to write a family: `exponential(mean=...) or exponential(rate=...)`."""
    forms = [", ".join(f"{name}=..." for name in _signature(form)[0]) for form in families[family]]
    return either([f"{family}({form})" if form else family for form in forms])


def find_family(name: str, families: Families[object], what: str) -> str:
    """The family that a name spells. `what` says what kind of thing it should be, such as "copula"."""
    if family := find_name(name, families):
        return family
    close = difflib.get_close_matches(name.casefold(), list(families), n=2, cutoff=0.75)
    raise BadInput(f"{quoted(name)} is no {what}. Use {either(close or list(families))}.")


def match(spec: Spec, families: Families[T], what: str) -> tuple[Spec, Callable[..., T]]:
    """The spec under the family's own names, and the form that takes those parameters."""
    family = find_family(spec.family, families, what)
    forms = families[family]
    for form in forms:
        names, required = _signature(form)
        sole = names[0] if len(forms) == len(names) == 1 else ""
        given = {find_name(name or sole, names) or "": value for name, value in spec.parameters.items()}
        if "" not in given and len(given) == len(spec.parameters) and required <= given.keys():
            return Spec(family, given), form
    written = ", ".join(name or "a value with no name" for name in spec.parameters) or "no parameters"
    raise BadInput(f"{family} was given {written}. Write {usage(family, families)}.")


def number(spec: Spec, name: str) -> float:
    """A parameter that must be a number."""
    value = spec.parameters[name]
    if isinstance(value, Spec):
        raise BadInput(f"in {spec.family}, {name} is {quoted(str(value))}. Give a number.")
    return value


def construct(family: str, form: Callable[..., T], /, *values: object, **named: object) -> T:
    """Call a form, and name the family in any complaint about its parameters."""
    try:
        return form(*values, **named)
    except BadInput as error:
        raise BadInput(f"in {family}, {error.detail}") from None


def build(spec: Spec, families: Families[T], what: str) -> T:
    """The member of one of the families that a spec with numeric parameters names."""
    spec, form = match(spec, families, what)
    return construct(spec.family, form, **{name: number(spec, name) for name in spec.parameters})
