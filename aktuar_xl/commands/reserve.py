"""`aktuar-xl reserve`: reserve a whole book from a file."""

import argparse
import collections
import contextlib
import sys
from collections.abc import Sequence
from pathlib import Path
from time import monotonic

from aktuar_xl.commands import Subparsers
from aktuar_xl.commands._reading import add_reading_options, note, read_file
from aktuar_xl.core.errors import BadInput

_EXAMPLES = """examples:
  aktuar-xl reserve triangle.csv --model csr
  aktuar-xl reserve book.csv --by line company --valuation 2024 -o reserves.xlsx
  aktuar-xl reserve payments.csv --by line --grain quarter --valuation 2024-12-31

The exit status is 0 if every segment has all its figures, 1 if some lack any, and 2 if none has any."""
_MOST_JOBS = 256


def add_commands(subparsers: Subparsers) -> None:
    parser = subparsers.add_parser(
        "reserve",
        help="reserve a whole book from a file",
        description="Reserve each segment of a book, and give a row for each with its reserve, errors and status.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("file", type=Path, metavar="FILE", help="a triangle, a long table or a listing of payments")
    parser.add_argument(
        "--by", metavar="COLUMN", help="the columns that tell the segments apart", nargs="+", action="extend"
    )
    parser.add_argument("-o", "--output", type=Path, metavar="OUT", help="write .csv or .xlsx instead of printing")

    columns = parser.add_argument_group("columns", "Each is needed only where its heading is not a common one.")
    columns.add_argument("--origin", metavar="COLUMN", help="origin periods, or the claims' dates in a listing")
    columns.add_argument("--development", metavar="COLUMN", help="in a long table: ages, or calendar periods")
    columns.add_argument("--payment-date", metavar="COLUMN", help="in a listing: the date of each payment")
    columns.add_argument("--amount", metavar="COLUMN", help="the amounts to reserve")
    columns.add_argument("--premium", metavar="COLUMN", help="premiums, for bf and cape_cod; and for a model if named")

    data = parser.add_argument_group("data")
    data.add_argument("--valuation", metavar="WHEN", help="a year, a date or a period; anything later is left out")
    form = data.add_mutually_exclusive_group()
    form.add_argument("--incremental", action="store_const", const=True, help="the amounts are increments")
    form.add_argument(
        "--cumulative", action="store_const", const=False, dest="incremental", help="they are not, however they look"
    )
    data.add_argument("--grain", metavar="PERIOD", help="for a listing: year (the default), half, quarter or month")

    methods = parser.add_argument_group("methods")
    methods.add_argument(
        "--methods",
        metavar="NAME",
        help="any of chain_ladder, mack, one_year (the three by default), bf and cape_cod",
        nargs="+",
        action="extend",
    )
    methods.add_argument("--loss-ratio", metavar="RATIO", help="the expected loss ratio for bf, such as 0.7")
    methods.add_argument("--model", help="adds the reserve's distribution: csr, mack, bootstrap, bcl, ...")
    methods.add_argument(
        "--levels", metavar="LEVEL", help="of its quantiles; by default 0.75 0.95 0.995", nargs="+", action="extend"
    )
    methods.add_argument("--n-sims", type=int, metavar="N", help="simulations for each segment; by default 10000")
    methods.add_argument("--seed", type=int, metavar="N", help="fixes the random draws; by default 1")
    methods.add_argument("--jobs", type=int, metavar="N", help="processes that simulate; by default one a core")
    add_reading_options(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    from aktuar_xl.book.file_source import FileSource
    from aktuar_xl.book.printing import as_text
    from aktuar_xl.book.processes import LocalProcesses
    from aktuar_xl.book.reserving import reserve_source
    from aktuar_xl.cells.dates import read_date_text
    from aktuar_xl.files.writing import check_table_path, write_table

    if options.jobs is not None and not 1 <= options.jobs <= _MOST_JOBS:
        raise BadInput(f"--jobs is {options.jobs}. Give a number from 1 to {_MOST_JOBS}.")
    if output := options.output:
        check_table_path(output)
        if output.exists() and options.file.exists() and output.samefile(options.file):
            raise BadInput(f"cannot write {output}: it holds the data. Give the results another name.")
    given = vars(options) | {"methods": _split(options.methods)}
    if options.valuation and (date := read_date_text(options.valuation)):
        given["valuation"] = date.value(options.dates) or options.valuation
    source = FileSource(read_file(options.file, options))
    with LocalProcesses(options.jobs) if options.jobs else contextlib.nullcontext() as executor:
        table = reserve_source(source, given, executor, _Progress())

    note(" ".join(table.attrs["notes"]))
    rows = [list(table.columns), *table.astype(object).to_numpy().tolist()]
    if output:
        write_table(output, rows, "Reserves")
    else:
        print(as_text(rows, len(options.by or ())), flush=True)
    counts = collections.Counter(table["Status"])
    summary = ", ".join(f"{count:,} {status}" for status, count in counts.most_common())
    if output:
        print(f"Wrote {output}: {summary}.", flush=True)
    return 2 if counts["Failed"] == len(table) else 1 if counts["Failed"] or counts["Partial"] else 0


def _split(names: Sequence[str] | None) -> list[str]:
    """Names may be divided by commas as well as by spaces."""
    return [name for text in names or () for name in text.split(",") if name]


class _Progress:
    """On a terminal, one line that is written over. In a log, a line every few seconds. Quick work shows nothing."""

    def __init__(self) -> None:
        self._live = sys.stderr.isatty()
        self._shown = monotonic()
        self._started = False

    def __call__(self, done: int, total: int) -> None:
        now, finished = monotonic(), done == total
        if now - self._shown >= (0.2 if self._live else 5 if self._started else 1) or (finished and self._started):
            self._shown, self._started = now, True
            end = "\r" if self._live and not finished else "\n"
            print(f"Simulated {done:,} of {total:,} segments.", end=end, file=sys.stderr, flush=True)
