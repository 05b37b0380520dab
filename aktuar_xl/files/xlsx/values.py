"""What a cell holds, and how a workbook spells text and dates."""

import datetime as dt
import functools
import re
from typing import TypeAlias

from aktuar_xl.cells.grid import CellError

Value: TypeAlias = float | str | bool | CellError | None

DAYS_TO_1904 = 1462
MAX_TEXT = 32_767

_ESCAPED = re.compile(r"_x([0-9A-Fa-f]{4})_")
_TO_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_LITERALS = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|general', re.IGNORECASE)
_EPOCH = dt.datetime(1899, 12, 30)
_MARCH_1900 = 61  # Excel counts a 29 February 1900, so earlier serials are one day out
_LAST_SERIAL = 2_958_465


def unescape(text: str) -> str:
    """Undo the `_x000D_` notation, in which workbooks store the letters that XML cannot."""
    if "_x" not in text:
        return text
    units = _ESCAPED.sub(lambda found: chr(int(found[1], 16)), text)
    return units.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def escape(text: str) -> str:
    return _TO_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)


def format_codes(number_format: str) -> str:
    """The section of a number format for positive numbers, without its colours, spacing and quoted text."""
    return _LITERALS.sub("", number_format).partition(";")[0]


@functools.lru_cache(1024)
def shows_date(number_format: str) -> bool:
    codes = format_codes(number_format).lower()
    return "d" in codes or "y" in codes or ("m" in codes and "h" not in codes and "s" not in codes)


def to_serial(moment: dt.date, from_1904: bool) -> float:
    if not isinstance(moment, dt.datetime):
        moment = dt.datetime.combine(moment, dt.time())
    serial = (moment.replace(tzinfo=None) - _EPOCH) / dt.timedelta(days=1)
    return serial - (DAYS_TO_1904 if from_1904 else serial < _MARCH_1900)


def to_date(serial: float, from_1904: bool) -> dt.date | None:
    """The day of a serial number, if it has one."""
    serial += DAYS_TO_1904 * from_1904
    return _EPOCH.date() + dt.timedelta(int(serial) + (serial < _MARCH_1900)) if 1 <= serial <= _LAST_SERIAL else None
