"""`aktuar-xl new`: start a workbook from a template."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from aktuar_xl.commands import Subparsers
from aktuar_xl.commands._outcome import conclude, status_line
from aktuar_xl.commands._reading import add_reading_options, add_set_option, note, read_settings
from aktuar_xl.core.errors import BadInput
from aktuar_xl.templates import SOUND, TEMPLATES, Template

if TYPE_CHECKING:
    from aktuar_xl.hosts.headless import Setting


def add_commands(subparsers: Subparsers) -> None:
    parser = subparsers.add_parser(
        "new",
        help="start a workbook from a template, or list the templates",
        description="Copy a template to a new file, filled with your data and calculated. Alone, list the templates.",
    )
    parser.add_argument("name", nargs="?", type=str.lower, choices=TEMPLATES, metavar="NAME", help="the template")
    parser.add_argument("path", nargs="?", type=Path, metavar="PATH", help="the .xlsx file to make; never overwritten")
    add_set_option(parser)
    add_reading_options(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    from aktuar_xl.files.atomic import write_atomically

    if options.name is None and not options.settings:
        print("\n".join(f"{template.name:<13}{template.purpose}" for template in TEMPLATES.values()))
        print("\nStart one with: aktuar-xl new NAME PATH [--set NAME=@FILE]")
        return 0
    path = _new_file(options)
    template = TEMPLATES[options.name]
    content, calculated = template.path.read_bytes(), None
    if options.settings:
        from aktuar_xl.hosts.headless import recalculate

        calculated = recalculate(content, _without_stale_samples(template, read_settings(options)))
        content = calculated.content
    write_atomically(path, content, overwrite=False)
    print(f"Wrote {path}", flush=True)
    if calculated is None:
        return 0
    if (status := status_line(calculated)).startswith(SOUND):
        note(status.removeprefix(SOUND))
    return conclude(calculated)


def _new_file(options: argparse.Namespace) -> Path:
    """The path, checked before any time is spent on calculating."""
    path: Path | None = options.path
    if path is None:
        name = options.name or "reserving"
        raise BadInput(f"give a template and the file to make, as in: aktuar-xl new {name} {name}.xlsx")
    if path.is_dir():
        raise BadInput(f"{path} is a folder. Give the file's name too, as in {path / f'{options.name}.xlsx'}.")
    if path.exists() or path.is_symlink():
        raise BadInput(f"{path} exists already. Choose another name, or remove it first.")
    if path.suffix.lower() != ".xlsx":
        raise BadInput(f"cannot write {path}: Excel would not open it. End its name in .xlsx.")
    return path


def _without_stale_samples(template: Template, settings: "dict[str, Setting]") -> "dict[str, Setting]":
    """First clear the sample inputs that only suit the sample data which the user replaces."""
    replaced = {target.casefold() for target, setting in settings.items() if setting is not None}
    stale = [name for data, names in template.companions.items() if data.casefold() in replaced for name in names]
    return {name: None for name in stale if name not in settings} | settings
