"""Putting the add-in where Excel loads it, and taking it away."""

import os
import sys
from pathlib import Path

from aktuar_xl.core.errors import BadInput
from aktuar_xl.hosts.excel import xlam
from aktuar_xl.hosts.excel.links import ADDIN_NAME
from aktuar_xl.hosts.placing import place_file, remove_file

NEEDS_WINDOWS = "xlwings runs worksheet functions only in Excel for Windows."
OTHER_WAYS = "Use `aktuar-xl install --host libreoffice` or `aktuar-xl calc` here."


def on_windows() -> bool:
    return sys.platform == "win32"


def addin_path(target: Path | None) -> Path:
    """The add-in's place: in `target`, or else in the folder from which Excel loads every file as it starts."""
    if target is not None:
        return target / ADDIN_NAME
    if not on_windows():
        raise BadInput(f"{NEEDS_WINDOWS} {OTHER_WAYS} With --target, the add-in is written on any system.")
    roaming = os.environ.get("APPDATA") or Path.home() / "AppData" / "Roaming"
    return Path(roaming, "Microsoft", "Excel", "XLSTART", ADDIN_NAME)


def install(target: Path | None) -> str:
    """Build the add-in for this Python, write it, and say what comes next."""
    path = addin_path(target)
    windowless = Path(sys.executable).with_name("pythonw.exe")
    content = xlam.build(windowless if windowless.is_file() else Path(sys.executable))
    written = place_file(path, content)
    if target is not None:
        return written
    return f"{written}\nStart Excel again, and type =AKTUAR_VERSION(). If that fails, run `aktuar-xl doctor`."


def uninstall(target: Path | None) -> str:
    """Remove the add-in, which is all that `install` left."""
    return remove_file(addin_path(target), "Excel")
