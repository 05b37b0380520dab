"""The worksheet functions, for Python: `functions.IBNR_CL(rows)` is the very function behind `=IBNR_CL(range)`.

The upper-case names are public. The modules beside this file declare them, a family in each, and are private.
"""

import importlib as _importlib
import pkgutil as _pkgutil
import typing as _typing

from aktuar_xl.functions._catalogue import DECLARED as _DECLARED

for _module in _pkgutil.iter_modules(__path__):
    _importlib.import_module(f"{__name__}.{_module.name}")

globals().update({_name: _function.body.__globals__[_name] for _name, _function in _DECLARED.items()})

__all__ = sorted(_DECLARED)

if _typing.TYPE_CHECKING:

    def __getattr__(name: str) -> _typing.Callable[..., _typing.Any]: ...
