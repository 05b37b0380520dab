"""The add-in file: the blank add-in that xlwings ships, filled with our VBA and the function wizard's help.

xlwings is read as files and never imported: on Windows, a process that imported it ends hidden Excels as it exits.
"""

import importlib.resources
import importlib.util
import io
import re
import tempfile
import zipfile
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path, PurePath
from xml.sax.saxutils import escape

import pyopenvba

from aktuar_xl.core.errors import BadInput
from aktuar_xl.functions._catalogue import WorksheetFunction
from aktuar_xl.hosts.calls import CATALOGUE
from aktuar_xl.hosts.excel import wrappers
from aktuar_xl.hosts.excel.links import ADDIN_NAME

_HELP_EXTENSION = (
    '<ext uri="{8193D73E-4604-4355-AFF4-8A2333D13BE4}" '
    'xmlns:x14="http://schemas.microsoft.com/office/spreadsheetml/2009/9/main">'
)


@dataclass(frozen=True)
class Contents:
    """What an add-in file was built for.

    Attributes:
        interpreter: The Python that it starts.
        xlwings_version: The version whose DLL it loads.
        current: Whether its VBA is what this version of aktuar_xl would write.
    """

    interpreter: str
    xlwings_version: str
    current: bool


def build(interpreter: PurePath) -> bytes:
    """An add-in whose functions run in `interpreter`."""
    with tempfile.TemporaryDirectory() as folder, pyopenvba.ExcelFile(_blank_addin()) as addin:
        project = addin.vba_project()
        addin.set_module("xlwings", _windows_lines(_connection(addin.get_module("xlwings"))))
        addin.set_module("ThisWorkbook", _windows_lines(_written("ThisWorkbook.cls")))
        project.delete_module("Module1")
        project.delete_module("Dictionary")
        for name, source in _modules(interpreter).items():
            project.add_module(name, _windows_lines(source))
        built = Path(folder, ADDIN_NAME)
        addin.save(built)
        return _with_help(built.read_bytes(), CATALOGUE.values())


def read(path: Path) -> Contents:
    """What `build` recorded in a file."""
    try:
        with pyopenvba.ExcelFile(path) as addin:
            found = {name: source.replace("\r\n", "\n") for name, source in addin.vba_modules().items()}
        interpreter = wrappers.recorded_interpreter(found["Settings"])
        (version,) = re.findall(r'Const XLWINGS_VERSION As String = "(.*?)"', found["xlwings"])
    except (pyopenvba.PyOpenVBAError, zipfile.BadZipFile, KeyError, ValueError) as error:
        raise BadInput(f"{path} is damaged, or `aktuar-xl install` did not write it.") from error
    current = all(source in found.get(name, "") for name, source in _modules(PurePath(interpreter)).items())
    return Contents(interpreter, version, current)


def _blank_addin() -> Path:
    package = importlib.util.find_spec("xlwings")
    if package is None or package.origin is None:
        raise BadInput("xlwings is not installed. Install aktuar_xl again, with its dependencies.")
    return Path(package.origin).with_name("quickstart_addin.xlam")


def _modules(interpreter: PurePath) -> dict[str, str]:
    return {
        "Settings": wrappers.settings_module(interpreter),
        "Bridge": _written("Bridge.bas"),
        "Formulas": wrappers.formulas_module(CATALOGUE.values()),
    }


def _connection(stock: str) -> str:
    """The licence and the DLL's declarations from xlwings' own module, then our way to start Python."""
    name, _, body = stock.replace("\r\n", "\n").partition("\n")
    declarations = re.split(r"^(?:Public |Private )?(?:Function|Sub) ", body, maxsplit=1, flags=re.MULTILINE)[0]
    declarations = declarations.replace('"myaddin"', f'"{wrappers.CATEGORY}"')
    return f"{name}\nOption Explicit\nOption Private Module\n{declarations}{_written('Connection.bas')}"


def _written(name: str) -> str:
    return (importlib.resources.files(__package__) / "vba" / name).read_text(encoding="ascii")


def _windows_lines(source: str) -> str:
    return source.replace("\n", "\r\n")


def _with_help(addin: bytes, functions: Collection[WorksheetFunction]) -> bytes:
    output = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(addin)) as source, zipfile.ZipFile(output, "w") as archive:
        for member in source.infolist():
            content = source.read(member)
            if member.filename == "xl/workbook.xml":
                content = _workbook_xml(content.decode(), functions).encode()
            elif member.filename == "docProps/core.xml":
                content = re.sub(rb"(<(?:dc:creator|cp:lastModifiedBy)>)[^<]*", rb"\g<1>aktuar_xl", content)
            archive.writestr(member, content, zipfile.ZIP_DEFLATED)
    return output.getvalue()


def _workbook_xml(xml: str, functions: Collection[WorksheetFunction]) -> str:
    """Add the wizard's category and the help for arguments, where `Application.MacroOptions` would store them."""
    category = (
        f'<functionGroups builtInGroupCount="{wrappers.BUILT_IN_CATEGORIES}">'
        f'<functionGroup name="{wrappers.CATEGORY}"/></functionGroups>'
    )
    names = "".join(_argument_help(function) for function in functions if function.parameters)
    xml = re.sub(r"<mc:AlternateContent.*?</mc:AlternateContent>|<definedNames\s*/>", "", xml)  # its author's path
    xml = re.sub(r'<sheet name="[^"]*"', '<sheet name="Sheet1"', xml)  # as the link in a workbook names it
    xml = xml.replace("</sheets>", f"</sheets>{category}")
    return xml.replace("</extLst>", f"{_HELP_EXTENSION}<x14:definedNames>{names}</x14:definedNames></ext></extLst>")


def _argument_help(function: WorksheetFunction) -> str:
    entries = "".join(
        f'<x14:argumentDescription index="{index}">'
        f"{escape((parameter.help if parameter.required else f'Optional. {parameter.help}')[:255])}"
        "</x14:argumentDescription>"
        for index, parameter in enumerate(function.parameters)
    )
    return (
        f'<x14:definedName name="{function.name}"><x14:argumentDescriptions count="{len(function.parameters)}">'
        f"{entries}</x14:argumentDescriptions></x14:definedName>"
    )
