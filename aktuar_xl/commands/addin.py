"""`install`, `uninstall` and `doctor`: the add-in for a spreadsheet program."""

import argparse
import importlib
from pathlib import Path
from types import ModuleType

from aktuar_xl.commands import Subparsers


def add_commands(subparsers: Subparsers) -> None:
    for name, run, summary, target in (
        ("install", _install, "build the add-in and put it where it loads", "only write the add-in, into this folder"),
        ("uninstall", _uninstall, "remove the add-in", "remove the add-in from this folder"),
        ("doctor", _doctor, "check the add-in, and say how to mend it", "check the add-in in this folder"),
    ):
        parser = subparsers.add_parser(name, help=summary, description=f"{summary.capitalize()}.")
        parser.add_argument(
            "--host", choices=("excel", "libreoffice"), default="excel", help="the spreadsheet (default: excel)"
        )
        parser.add_argument("--target", type=Path, metavar="DIR", help=target)
        parser.set_defaults(run=run)


def _install(options: argparse.Namespace) -> int:
    print(_of_host(options, "installing").install(options.target))
    return 0


def _uninstall(options: argparse.Namespace) -> int:
    print(_of_host(options, "installing").uninstall(options.target))
    return 0


def _doctor(options: argparse.Namespace) -> int:
    status = 0
    for check in _of_host(options, "doctor").examine(options.target):
        print(f"{'FAILED' if check.remedy else 'ok':8}{check.subject}: {check.finding}", flush=True)
        if check.remedy:
            print(f"{'':8}{check.remedy}")
            status = 1
    return status


def _of_host(options: argparse.Namespace, module: str) -> ModuleType:
    return importlib.import_module(f"aktuar_xl.hosts.{options.host}.{module}")
