"""The catalogue: one declaration for each worksheet function, from which every host is served."""

import functools
import importlib
import inspect
import pkgutil
import re
import typing
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, TypeAlias

from aktuar_xl.cells.calling import Parameter, call
from aktuar_xl.cells.kinds import Kind, Whole
from aktuar_xl.cells.options import either, read_flag, read_option
from aktuar_xl.cells.results import Block, Result, Table
from aktuar_xl.core.errors import AktuarError, BadInput
from aktuar_xl.functions._failures import FAILURES

Category: TypeAlias = Literal["Losses", "Pricing", "Reserves", "Ruin", "Dependence", "About"]
Returns: TypeAlias = Literal["number", "text", "table", "block"]

CATEGORIES: tuple[Category, ...] = typing.get_args(Category)


@dataclass(frozen=True)
class Example:
    """A call with a known result. Every host's tests run it, and the self-check workbook shows it.

    Attributes:
        arguments: Values as cells hold them: a range is a list of rows, and None is a skipped argument.
        expect: The result, or one cell of it. It comes from `source`, never from running the function.
        source: The paper, closed form, peer or independent method that gives `expect`.
        at: The row and column of that cell, counted from 0 with the header row, in a result that has several.
        rel: The relative tolerance for a number.
    """

    arguments: tuple[object, ...]
    expect: float | str
    source: str
    at: tuple[int, int] | None = None
    rel: float = 1e-9


@dataclass(frozen=True)
class WorksheetFunction:
    """A declaration. Its annotations and help are read on first use, which keeps the import quick."""

    name: str
    category: Category
    example: Example
    body: Callable[..., Any]

    @functools.cached_property
    def summary(self) -> str:
        """The first paragraph of the help, which the function wizard shows."""
        return self._paragraphs[0]

    @functools.cached_property
    def notes(self) -> tuple[str, ...]:
        """The further paragraphs, for the reference page."""
        return self._paragraphs[1:]

    @functools.cached_property
    def parameters(self) -> tuple[Parameter, ...]:
        entries = re.findall(r"^    (\w+): (.*(?:\n        .*)*)", self._help[2], flags=re.MULTILINE)
        helps = {name: " ".join(text.split()) for name, text in entries}
        return tuple(
            Parameter(name, _kind(parameter.annotation), parameter.default, helps[name])
            for name, parameter in inspect.signature(self.body).parameters.items()
        )

    @functools.cached_property
    def returns(self) -> Returns:
        """What the function gives. A "number" becomes a block when a range stands for a one-number argument."""
        kinds: dict[object, Returns] = {str: "text", Table: "table", Block: "block"}
        return kinds.get(self.body.__annotations__["return"], "number")

    @property
    def usage(self) -> str:
        """`NAME(required, [optional])`."""
        return f"{self.name}({', '.join(p.name if p.required else f'[{p.name}]' for p in self.parameters)})"

    def __call__(self, values: Sequence[object], caller: str | None = None) -> Result:
        """Calculate from positional values. `caller` names the calling cell, where the host can tell."""
        parameters = self.parameters
        try:
            if len(values) > len(parameters):
                raise BadInput(f"there are {len(values)} arguments, which is too many. Write {self.usage}.")
            padded = [*values, *[None] * (len(parameters) - len(values))]
            result = call(self.body, parameters, padded, self.returns == "number")
        except AktuarError as error:
            error.function = self.name
            FAILURES.record(error, caller)
            raise
        FAILURES.clear(caller)
        return result

    @property
    def _help(self) -> tuple[str, str, str]:
        return inspect.cleandoc(self.body.__doc__ or "").partition("\nArgs:\n")

    @property
    def _paragraphs(self) -> tuple[str, ...]:
        return tuple(" ".join(paragraph.split()) for paragraph in self._help[0].strip().split("\n\n"))


_DECLARED: dict[str, WorksheetFunction] = {}


def find(name: str) -> WorksheetFunction | None:
    """A declaration. The modules beside this one are imported in turn, until one has made it."""
    for module in pkgutil.iter_modules([str(Path(__file__).parent)]):
        if name in _DECLARED:
            break
        importlib.import_module(f"{__package__}.{module.name}")
    return _DECLARED.get(name)


@functools.cache
def declared() -> Mapping[str, WorksheetFunction]:
    """Every declaration, by name."""
    find("")
    return dict(sorted(_DECLARED.items()))


def listed() -> list[WorksheetFunction]:
    """The functions by category, and by name within each."""
    return sorted(declared().values(), key=lambda function: CATEGORIES.index(function.category))


def worksheet_function(*, category: Category, example: Example) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Declare a worksheet function. The annotations say how each argument is read, and the docstring is the help.

    The decorated name is the function that Python users call, with cell values, by position or by keyword.
    """

    def declare(body: Callable[..., Any]) -> Callable[..., Any]:
        function = _DECLARED[body.__name__] = WorksheetFunction(body.__name__, category, example, body)
        names = body.__code__.co_varnames[: body.__code__.co_argcount]

        def public(*values: object, **named: object) -> Result:
            if not named:
                return function(values)
            if unknown := [name for name in named if name not in names[len(values) :]]:
                raise TypeError(f"{function.usage} got an unexpected or repeated argument {unknown[0]!r}")
            return function([*values, *map(named.get, names[len(values) :])])

        functools.update_wrapper(public, body, assigned=("__name__", "__qualname__", "__doc__"))
        public.__module__ = "aktuar_xl.functions"
        # The body's annotations describe what it receives, not what callers pass.
        plain = [p.replace(annotation=p.empty) for p in inspect.signature(body).parameters.values()]
        public.__dict__["__signature__"] = inspect.Signature(plain)
        return public

    return declare


def _kind(annotation: Any) -> Kind:
    arguments = typing.get_args(annotation)
    if typing.get_origin(annotation) is typing.Annotated:
        kind: Kind = arguments[1]
        return kind
    if type(None) in arguments:
        return _kind(arguments[0])
    if annotation is bool:
        return Whole("TRUE or FALSE", read_flag)
    if typing.get_origin(annotation) is Literal:
        return Whole(either(arguments), lambda grid: read_option(grid, arguments), arguments)
    raise TypeError(f"{annotation!r} does not say how to read a cell; see aktuar_xl.cells.kinds")
