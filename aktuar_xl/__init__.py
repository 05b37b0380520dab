"""Spreadsheet functions for non-life actuaries.

Public: the names in `__all__`, the upper-case names in `aktuar_xl.functions` and `aktuar_xl.udfs`, and the
`aktuar-xl` command. Every other module and name is private, and may change in any release.
"""

import typing as _typing

from aktuar_xl._version import __version__
from aktuar_xl.core.errors import AktuarError

__all__ = ["AktuarError", "__version__", "reserve_book"]

if _typing.TYPE_CHECKING:
    from aktuar_xl.book.reserving import reserve_book
else:

    def __getattr__(name: str) -> object:
        """`reserve_book` needs pandas, which the first cell of a spreadsheet should not wait for."""
        if name != "reserve_book":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from aktuar_xl.book.reserving import reserve_book

        return reserve_book

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
