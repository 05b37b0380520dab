"""The worksheet functions, for Python: `functions.IBNR_CL(rows)` is the very function behind `=IBNR_CL(range)`.

The upper-case names are public. The modules beside this file declare them, a family in each, and are private. They are
imported on demand, so that a first result does not wait for them all.
"""

import importlib as _importlib
import typing as _typing

from aktuar_xl.functions import _catalogue


def __getattr__(name: str) -> _typing.Any:
    if name == "__all__":
        return list(_catalogue.declared())
    if name.isupper() and (function := _catalogue.find(name)):
        module = _importlib.import_module(function.body.__module__)  # waits, if another thread is still importing it
        return globals().setdefault(name, getattr(module, name))
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *_catalogue.declared()})
