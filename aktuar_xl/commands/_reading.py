"""The options of every command that reads users' files, and the reading itself."""

import argparse
import os
import re
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from aktuar_xl.core.errors import BadInput

if TYPE_CHECKING:
    from aktuar_xl.cells.numbers import DecimalMark
    from aktuar_xl.files.tables import FileTable, ReadOptions
    from aktuar_xl.hosts.headless import Setting

_DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "\\t": "\t", "space": " "}
_DECIMAL_MARKS: "dict[str, DecimalMark]" = {"point": ".", "comma": ",", ".": ".", ",": ","}


def add_set_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        dest="settings",
        metavar="NAME=VALUE",
        help="fill a defined name or Sheet!A1 with a value, or with the data of a file as NAME=@FILE; may be repeated",
    )


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading files", "Each is needed only where a file leaves it open.")
    group.add_argument("--encoding", metavar="NAME", help="such as utf-8, utf-16, windows-1250 or windows-1252")
    group.add_argument("--delimiter", type=_delimiter, metavar="CHAR", help="comma, semicolon, tab, space, or any sign")
    group.add_argument("--decimal", choices=_DECIMAL_MARKS, metavar="MARK", help="the decimal mark: point or comma")
    group.add_argument("--dates", type=str.lower, choices=("dmy", "mdy"), help="the order in dates such as 01/02/2024")
    group.add_argument("--sheet", metavar="NAME", help="the sheet of an .xlsx file that has the data")


def read_file(path: Path, options: argparse.Namespace) -> "FileTable":
    """The table in a file, read as the options say. Any caution about it is printed."""
    from aktuar_xl.files.tables import read_table

    table = read_table(path, _read_options(options))
    if table.caution:
        note(f"{path}: {table.caution}")
    return table


def read_settings(options: argparse.Namespace) -> "dict[str, Setting]":
    """Each `--set`, in the order given, for `recalculate`."""
    from aktuar_xl.files.fields import typed_value

    settings: dict[str, Setting] = {}
    for setting in options.settings:
        target, text = _split_setting(setting)
        settings.pop(target, None)
        if text.startswith("@"):
            settings[target] = read_file(Path(os.path.expanduser(text[1:])), options).rows()  # noqa: PTH111
        else:
            settings[target] = typed_value(text, target, _read_options(options))
    return settings


def note(text: str) -> None:
    print(f"Note: {text}", file=sys.stderr)


def _read_options(options: argparse.Namespace) -> "ReadOptions":
    from aktuar_xl.files.tables import ReadOptions

    decimal = _DECIMAL_MARKS[options.decimal] if options.decimal else None
    return ReadOptions(decimal, options.dates, options.encoding, options.delimiter, options.sheet)


def _split_setting(setting: str) -> tuple[str, str]:
    """A sheet's name may hold an equals sign too, inside apostrophes."""
    parts = re.fullmatch(r"((?:'[^']*')*[^=]*)=(.*)", setting, re.DOTALL)
    if parts is None or not parts[1].strip() or parts[2] == "@":
        raise BadInput(f"--set {setting} is incomplete. Write --set NAME=VALUE, or --set NAME=@FILE.")
    return parts[1].strip(), parts[2]


def _delimiter(text: str) -> str:
    delimiter = _DELIMITERS.get(text.lower(), text)
    if len(delimiter) != 1 or delimiter in '"\r\n':
        raise argparse.ArgumentTypeError("give comma, semicolon, tab, space, or one sign")
    return delimiter
