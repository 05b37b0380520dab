"""Each link from a formula in Excel to Python, checked without starting Excel."""

import locale
import sys
from collections.abc import Iterator
from pathlib import Path

from aktuar_xl.core.errors import BadInput
from aktuar_xl.hosts.checks import PYTHON_FLAGS, Check, check_interpreter, run
from aktuar_xl.hosts.excel import installing, xlam

_INSTALL = "aktuar-xl install"
_REINSTALL = f"Close Excel, and run `{_INSTALL}`."
_ADMINISTRATOR = "Ask your administrator for an exception, or use `aktuar-xl calc` or LibreOffice."

_EXCEL = r"SOFTWARE\Microsoft\Windows\CurrentVersion\App Paths\excel.exe"
_OFFICE = (r"Software\Policies\Microsoft\Office\16.0", r"Software\Microsoft\Office\16.0")
_DEFENDER = r"SOFTWARE\Policies\Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules"
_NO_CHILD_PROCESSES = "d4f940ab-401b-4efc-aadc-ad5f3c50688a"
_MACRO_BLOCKERS = (
    ("Common", "VBAOff", "VBA is switched off."),
    (r"Excel\Security", "DisableAllAddins", "all add-ins are switched off."),
    (r"Excel\Security", "RequireAddinSig", "add-ins must be signed, and this one is built on your machine."),
    (r"Excel\Security\Trusted Locations", "AllLocationsDisabled", "XLSTART is not a trusted location."),
)


def examine(target: Path | None) -> Iterator[Check]:
    """The checks in the order of the chain. Those that a broken link makes pointless are left out."""
    if installing.on_windows():
        yield from (_excel(), _macros(), _defender())
    else:
        yield Check("System", installing.NEEDS_WINDOWS, installing.OTHER_WAYS)
        if target is None:
            return
    path = installing.addin_path(target)
    if not path.is_file():
        yield Check("Add-in", f"there is no {path}.", f"Run `{_INSTALL}`.")
        return
    try:
        contents = xlam.read(path)
    except BadInput as error:
        yield Check("Add-in", str(error), _REINSTALL)
        return
    if contents.current:
        yield Check("Add-in", f"{path} has the functions of this version.")
    else:
        yield Check("Add-in", f"{path} was built by another version of aktuar_xl.", _REINSTALL)
    yield (python := check_interpreter(contents.interpreter, _INSTALL))
    if python.remedy is None:
        yield _xlwings(contents)
        if installing.on_windows():
            yield from (_interpreter_path(contents.interpreter), _dlls(contents), _pywin32(contents.interpreter))


def registry_value(key: str, name: str) -> str | None:
    """A value from the user's part of the registry, or else from the machine's."""
    if sys.platform == "win32":
        import winreg

        for hive in (winreg.HKEY_CURRENT_USER, winreg.HKEY_LOCAL_MACHINE):
            try:
                with winreg.OpenKey(hive, key) as opened:
                    return str(winreg.QueryValueEx(opened, name)[0])
            except OSError:
                continue
    return None


def _excel() -> Check:
    program = registry_value(_EXCEL, "")
    if program is None or "windowsapps" in program.lower():
        finding = "not found." if program is None else "this is the Microsoft Store edition, which cannot reach Python."
        return Check("Excel", finding, "Install the desktop edition of Excel, 2016 or later.")
    return Check("Excel", program)


def _macros() -> Check:
    for key, name, finding in _MACRO_BLOCKERS:
        values = (registry_value(rf"{office}\{key}", name) for office in _OFFICE)
        if next((value for value in values if value is not None), None) == "1":
            return Check("Macros", f"{finding} ({name})", f"Change this in Excel's Trust Center. {_ADMINISTRATOR}")
    return Check("Macros", "no setting that blocks the add-in was found.")


def _defender() -> Check:
    if registry_value(_DEFENDER, _NO_CHILD_PROCESSES) == "1":
        return Check("Defender", f"rule {_NO_CHILD_PROCESSES} stops Excel from starting Python.", _ADMINISTRATOR)
    return Check("Defender", "no group policy that stops Excel from starting Python was found.")


def _xlwings(contents: xlam.Contents) -> Check:
    probe = "import importlib.metadata as metadata; print(metadata.version('xlwings'))"
    outcome = run([contents.interpreter, *PYTHON_FLAGS, "-c", probe])
    if not outcome.succeeded:
        return Check("xlwings", "not installed in that Python.", "Install aktuar_xl again, with its dependencies.")
    if outcome.output != contents.xlwings_version:
        finding = f"the add-in was built for {contents.xlwings_version}, and {outcome.output} is installed."
        return Check("xlwings", finding, _REINSTALL)
    return Check("xlwings", f"{outcome.output}, as the add-in expects.")


def _interpreter_path(interpreter: str) -> Check:
    if "windowsapps" in f"{interpreter} {sys.base_prefix}".lower():
        finding = "this Python is from the Microsoft Store, which hides the files that it writes from Excel."
        return Check("Path", finding, f"Install Python from python.org, add aktuar_xl to it, and run `{_INSTALL}`.")
    try:
        interpreter.encode(locale.getencoding())
    except UnicodeEncodeError:
        finding = "Python's path has letters outside the code page of Windows, so xlwings cannot start it."
        return Check("Path", finding, rf"Make a virtual environment in a folder such as C:\aktuar, and `{_INSTALL}`.")
    return Check("Path", "xlwings can start Python from this folder.")


def _dlls(contents: xlam.Contents) -> Check:
    folder = Path(contents.interpreter).parent
    for bits in (64, 32):
        name = f"xlwings{bits}-{contents.xlwings_version}.dll"
        if not any((place / name).is_file() for place in (folder, folder.parent)):
            remedy = f"Install aktuar_xl in a virtual environment, not with --user, and run `{_INSTALL}` from there."
            return Check("DLL", f"{name} is in neither {folder} nor the folder above.", remedy)
    return Check("DLL", "found, for 32-bit and 64-bit Excel.")


def _pywin32(interpreter: str) -> Check:
    # os._exit skips the hook with which xlwings ends hidden Excels.
    probe = (
        "import os, sys\n"
        "try:\n"
        "    import aktuar_xl.hosts.excel.server, xlwings.com_server\n"
        "except Exception as error:\n"
        "    print(error, file=sys.stderr, flush=True)\n"
        "    os._exit(1)\n"
        "os._exit(0)"
    )
    outcome = run([interpreter, *PYTHON_FLAGS, "-c", probe])
    if outcome.succeeded:
        return Check("COM", "the server that answers Excel loads.")
    return Check("COM", outcome.output, "Run `python -m pip install --force-reinstall pywin32` in that Python.")
