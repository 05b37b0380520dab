"""The `aktuar-xl` command."""

import argparse
import importlib
import io
import os
import pkgutil
import sys
from collections.abc import Sequence

from aktuar_xl import commands
from aktuar_xl._version import __version__
from aktuar_xl.core.errors import AktuarError

__all__ = ["main"]


def build_parser() -> argparse.ArgumentParser:
    """The parser, with the commands that each module of `commands` adds."""
    parser = argparse.ArgumentParser(prog="aktuar-xl", description="Spreadsheet functions for non-life actuaries.")
    parser.add_argument("--version", action="version", version=f"aktuar_xl {__version__}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in pkgutil.iter_modules(commands.__path__):
        if not module.name.startswith("_"):
            importlib.import_module(f"{commands.__name__}.{module.name}").add_commands(subparsers)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command. The status is 0 for success, 1 when part of the work failed, and 2 when none could be done."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a Windows code page lacks some letters of users' labels
    options = build_parser().parse_args(argv)
    try:
        return int(options.run(options))
    except BrokenPipeError:  # the reader has what it wants, as `head` has
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or the flush at exit would fail too
        return 1
    except (AktuarError, OSError) as error:
        print(f"aktuar-xl: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("aktuar-xl: interrupted.", file=sys.stderr)
        return 130
