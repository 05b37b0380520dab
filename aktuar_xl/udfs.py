"""The worksheet functions as an ordinary xlwings UDF module: put `aktuar_xl.udfs` under "UDF Modules".

xlwings writes the VBA on this route, and cannot give error values: a failure is text that starts with the error's
name. The upper-case names are public.
"""

import typing as _typing

from aktuar_xl.hosts.calls import CATALOGUE as _CATALOGUE
from aktuar_xl.hosts.excel.stock import declare as _declare

globals().update({_name: _declare(_function) for _name, _function in _CATALOGUE.items()})

__all__ = list(_CATALOGUE)

if _typing.TYPE_CHECKING:

    def __getattr__(name: str) -> _typing.Callable[..., _typing.Any]: ...
