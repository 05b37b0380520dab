"""`aktuar-xl calc`: recalculate a workbook without Excel."""

import argparse
from pathlib import Path

from aktuar_xl.commands import Subparsers
from aktuar_xl.commands._outcome import conclude
from aktuar_xl.commands._reading import add_reading_options, add_set_option, read_settings
from aktuar_xl.core.errors import BadInput

_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xltx", ".xltm")


def add_commands(subparsers: Subparsers) -> None:
    parser = subparsers.add_parser(
        "calc",
        help="recalculate a workbook without Excel",
        description="Recalculate a workbook without Excel, and print its main results or save it.",
    )
    parser.add_argument("book", type=Path, metavar="BOOK", help="an .xlsx or .xlsm workbook")
    parser.add_argument("-o", "--output", type=Path, metavar="OUT", help="save the workbook with its new values here")
    add_set_option(parser)
    add_reading_options(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    from aktuar_xl.files.atomic import write_atomically
    from aktuar_xl.files.opening import about_file, read_bytes
    from aktuar_xl.hosts.headless import recalculate
    from aktuar_xl.hosts.headless.report import report

    book, output = options.book, options.output
    if output and book.suffix.lower() in _WORKBOOK_SUFFIXES and output.suffix.lower() != book.suffix.lower():
        raise BadInput(
            f"cannot write {output}: Excel would not open it. End its name in {book.suffix}, as {book} does."
        )
    settings = read_settings(options)
    with about_file(book):
        calculated = recalculate(read_bytes(book), settings)
        content = calculated.content if output else None
    if content is None:
        print("\n".join(report(calculated)), flush=True)
    else:
        write_atomically(output, content)
        print(f"Wrote {output}", flush=True)
    return conclude(calculated)
