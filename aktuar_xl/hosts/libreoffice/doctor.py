"""Each link from a formula in Calc to Python, and then the whole chain, in a headless conversion."""

import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path

import xlsxwriter

from aktuar_xl.hosts.checks import Check, check_interpreter, run
from aktuar_xl.hosts.libreoffice import environment, oxt
from aktuar_xl.hosts.libreoffice.installing import GET_LIBREOFFICE, find_program, unopkg

_INSTALL = "aktuar-xl install --host libreoffice"
_REINSTALL = f"Close LibreOffice, and run `{_INSTALL}`."


def examine(target: Path | None) -> Iterator[Check]:
    """The checks in the order of the chain. Those that a broken link makes pointless are left out."""
    office = find_program("soffice")
    if office is None or find_program("unopkg") is None:
        yield Check("LibreOffice", "not found.", GET_LIBREOFFICE)
        if target is None:
            return
    else:
        yield Check("LibreOffice", office)
    place = "registered" if target is None else f"in {target}"
    built = oxt.built_for(unopkg("list", oxt.IDENTIFIER).output if target is None else _description(target))
    if built is None:
        yield Check("Extension", f"no sound {oxt.FILE_NAME} is {place}.", _REINSTALL)
        return
    interpreter, current = built
    if current:
        yield Check("Extension", f"{place}, with the functions of this version.")
    else:
        yield Check("Extension", f"{place}, but built by another version of aktuar_xl.", _REINSTALL)
    yield (python := check_interpreter(interpreter, _INSTALL))
    if office and target is None and python.remedy is None:
        yield _formula(office)
        if path := environment.check_path(office):
            yield path


def _description(folder: Path) -> str:
    try:
        with zipfile.ZipFile(folder / oxt.FILE_NAME) as archive:
            return archive.read("description.txt").decode()
    except (OSError, KeyError, zipfile.BadZipFile):
        return ""


def _formula(office: str) -> Check:
    with tempfile.TemporaryDirectory() as folder:
        with xlsxwriter.Workbook(Path(folder, "check.xlsx")) as book:
            book.add_worksheet().write_formula("A1", "=ROUND(1000*SAFETY_FACTOR_NORMAL(0.05),0)")
        convert = ["--headless", "--convert-to", "csv", "--outdir", folder]
        run([office, *convert, Path(folder, "check.xlsx")], environment.plain_environment())
        result = Path(folder, "check.csv")
        shown = result.read_text(encoding="utf-8", errors="replace").strip() if result.exists() else "nothing"
    if shown == "1645":
        return Check("Formula", "a workbook calculates in Calc.")
    return Check(
        "Formula",
        f"a workbook that should show 1645 in Calc shows {shown}.",
        "Close LibreOffice and try again. If it stays, add LibreOffice's Python support: on Debian and Ubuntu, the "
        "packages libreoffice-calc, python3-uno and libreoffice-script-provider-python.",
    )
