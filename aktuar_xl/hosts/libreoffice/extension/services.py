"""The two UNO services: the add-in with a method for each function, and the job that runs on loading and saving."""

from __future__ import annotations

import contextlib
import json
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import uno
import unohelper
from com.sun.star.task import XJob

from .binding import bind_on_load
from .calculator import Calculator
from .client import Client, NoReply
from .formulas import JOB, SERVICE, WHY_CELL
from .saving import converted_file, has_our_calls, saved_file

_SETTINGS = json.loads(Path(__file__).with_name("settings.json").read_text(encoding="utf-8"))
_client = Client(_SETTINGS["command"], _SETTINGS["seconds"])
_calculator = Calculator(_client, _SETTINGS["functions"])


class _Service(unohelper.Base):  # type: ignore[misc]
    def __init__(self, context: object) -> None:
        super().__init__()


class _Job(_Service, XJob):  # type: ignore[misc]
    def execute(self, arguments: Sequence[Any]) -> None:
        environment = {entry.Name: entry.Value for entry in next(a.Value for a in arguments if a.Name == "Environment")}
        document, event = environment["Model"], environment["EventName"]
        if event == "OnLoadFinished":
            bind_on_load(document, _SETTINGS["functions"])
            return
        path = (converted_file if event == "OnCopyToDone" else saved_file)(document.getURL())
        if path and has_our_calls(path, _SETTINGS["functions"]):
            with contextlib.suppress(NoReply):  # the file is sound as Calc wrote it
                _client.ask(json.dumps({"link": str(path)}))


def _method(name: str, gives_rows: bool) -> Callable[..., object]:
    def method(self: object, document: Any, *values: object) -> object:
        result = _calculator.call(name, document, values)
        return ((result,),) if gives_rows and not isinstance(result, tuple) else result

    return method


def implementations() -> Any:
    """What LibreOffice's loader asks a component for."""
    methods = {name: _method(name, function["rows"]) for name, function in _SETTINGS["functions"].items()}
    methods[WHY_CELL] = lambda self, document, area: _calculator.why(document, area)
    module, _, name = SERVICE.rpartition(".")
    helper = unohelper.ImplementationHelper()
    add_in = type(name, (_Service, uno.getClass(f"{module}.X{name}")), methods)
    helper.addImplementation(add_in, SERVICE, (SERVICE, "com.sun.star.sheet.AddIn"))
    helper.addImplementation(_Job, JOB, (JOB,))
    return helper
