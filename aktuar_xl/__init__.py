"""Spreadsheet functions for non-life actuaries.

Public: the names in `__all__`, the upper-case names in `aktuar_xl.functions` and `aktuar_xl.udfs`, and the
`aktuar-xl` command. Every other module and name is private, and may change in any release.
"""

from aktuar_xl._version import __version__
from aktuar_xl.core.errors import AktuarError

__all__ = ["AktuarError", "__version__"]
