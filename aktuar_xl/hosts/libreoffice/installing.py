"""Registering the extension with LibreOffice, and taking it away."""

import os
import shutil
import sys
import tempfile
from pathlib import Path

from aktuar_xl.core.errors import BadInput
from aktuar_xl.hosts.checks import Outcome, run
from aktuar_xl.hosts.libreoffice import environment, oxt
from aktuar_xl.hosts.placing import place_file, remove_file

GET_LIBREOFFICE = "Install LibreOffice Calc, or put its `program` folder on the PATH."


def find_program(name: str) -> str | None:
    """One of LibreOffice's programs: on the PATH, beside the `soffice` there, or where its installers put them."""
    office = shutil.which("soffice") or shutil.which("libreoffice")
    folders = [
        *([Path(office).resolve().parent] if office else []),
        Path(os.environ.get("PROGRAMFILES", "/"), "LibreOffice", "program"),
        Path("/Applications/LibreOffice.app/Contents/MacOS"),
        *sorted(Path("/opt").glob("libreoffice*/program"), reverse=True),
    ]
    return shutil.which(name) or shutil.which(name, path=os.pathsep.join(map(str, folders)))


def unopkg(command: str, *arguments: str | Path) -> Outcome:
    """Run LibreOffice's extension manager. It lets root work only on the extensions that all users share."""
    program = find_program("unopkg")
    if program is None:
        raise BadInput(f"LibreOffice was not found. {GET_LIBREOFFICE} With --target, only the file is written.")
    is_root = sys.platform != "win32" and os.geteuid() == 0
    return run([program, command, *["--shared"] * is_root, *arguments], environment.plain_environment())


def install(target: Path | None) -> str:
    """Build the extension for this Python, register or write it, and say what comes next."""
    content = oxt.build(sys.executable)
    if target is not None:
        return place_file(target / oxt.FILE_NAME, content)
    with tempfile.TemporaryDirectory() as folder:
        place_file(Path(folder, oxt.FILE_NAME), content)
        _require(unopkg("add", "--force", Path(folder, oxt.FILE_NAME)), "register")
    caution = ""
    if office := find_program("soffice"):
        environment.add_hint(office)
        if (check := environment.check_path(office)) and check.remedy:
            caution = f"Caution: {check.finding} {check.remedy}\n"
    return (
        f"Registered {oxt.FILE_NAME} with LibreOffice.\n{caution}Start Calc again, and type =AKTUAR_VERSION(). "
        "If that fails, run `aktuar-xl doctor --host libreoffice`."
    )


def uninstall(target: Path | None) -> str:
    """Undo `install`."""
    if target is not None:
        return remove_file(target / oxt.FILE_NAME, "LibreOffice")
    environment.remove_hint()
    if oxt.IDENTIFIER not in _require(unopkg("list"), "list").output:
        return f"{oxt.FILE_NAME} is not registered, so nothing was removed."
    _require(unopkg("remove", oxt.IDENTIFIER), "remove")
    return f"Removed {oxt.FILE_NAME} from LibreOffice."


def _require(outcome: Outcome, verb: str) -> Outcome:
    if not outcome.succeeded:
        raise BadInput(f"LibreOffice could not {verb} the extension: {outcome.output} Close it, and try again.")
    return outcome
