"""The extension file: the interface and the wizard's help, generated from the catalogue, and the code that serves."""

import hashlib
import importlib.resources
import io
import json
import re
import zipfile
from dataclasses import dataclass
from xml.sax.saxutils import escape

from aktuar_xl._version import __version__
from aktuar_xl.functions._catalogue import WorksheetFunction
from aktuar_xl.hosts.calls import CATALOGUE, WHY, takes_dates
from aktuar_xl.hosts.checks import PYTHON_FLAGS
from aktuar_xl.hosts.libreoffice import extension
from aktuar_xl.hosts.libreoffice.extension.formulas import JOB, SERVICE, WHY_CELL

FILE_NAME = "aktuar_xl.oxt"
IDENTIFIER = "org.aktuar.xl"
PATIENCE = 120  # seconds, well above what the work budget allows one call

_PACKAGE = "aktuar_xl_calc"
_LOADER = f"from {_PACKAGE}.services import implementations\n\ng_ImplementationHelper = implementations()\n"
_HEAD = '<?xml version="1.0" encoding="UTF-8"?>\n'
_EVENTS = ("OnLoadFinished", "OnSaveDone", "OnSaveAsDone", "OnCopyToDone")
_MEDIA_TYPES = {
    "types.idl": "uno-typelibrary;type=RDB",
    "aktuar_xl.components": "uno-components",
    "CalcAddIns.xcu": "configuration-data",
    "Jobs.xcu": "configuration-data",
}


@dataclass(frozen=True)
class _Method:
    """A function as Calc lists it. `arguments` holds the IDL type, the name and the help of each."""

    name: str
    help: str
    gives_rows: bool
    arguments: list[tuple[str, str, str]]


def build(interpreter: str, seconds: float = PATIENCE) -> bytes:
    """An extension whose functions run in `interpreter`, which has `seconds` for each call."""
    output = io.BytesIO()
    parts = _parts(interpreter, seconds)
    with zipfile.ZipFile(output, "w") as archive:
        for name, text in (parts | {"description.txt": _about(interpreter, parts)}).items():
            archive.writestr(zipfile.ZipInfo(name), text, zipfile.ZIP_DEFLATED)
    return output.getvalue()


def built_for(description: str) -> tuple[str, bool] | None:
    """From an extension's description: its interpreter, and whether this version would build the same file."""
    found = re.search(r'It calculates in (".*")\. Build', description)
    if found is None:
        return None
    interpreter = json.loads(found[1])
    return interpreter, _about(interpreter, _parts(interpreter, PATIENCE)) in description


def _about(interpreter: str, parts: dict[str, str]) -> str:
    digest = hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:12]
    return f"Functions for non-life actuaries. It calculates in {json.dumps(interpreter)}. Build {digest}."


def _parts(interpreter: str, seconds: float) -> dict[str, str]:
    methods = [_method(function) for function in CATALOGUE.values()]
    cell = ("com::sun::star::table::XCellRange", "cell", "The cell that shows the error.")
    methods.append(
        _Method(WHY_CELL, f"What {WHY}(cell) turns into in Calc. There is no need to type it.", False, [cell])
    )
    sources = {
        f"pythonpath/{_PACKAGE}/{file.name}": file.read_text(encoding="utf-8")
        for file in importlib.resources.files(extension).iterdir()
        if file.name.endswith(".py")
    }
    return {
        "META-INF/manifest.xml": _manifest(),
        "description.xml": _description(),
        "types.idl": _interface(methods),
        "aktuar_xl.components": _components(),
        "CalcAddIns.xcu": _wizard(methods),
        "Jobs.xcu": _jobs(),
        "component.py": _LOADER,
        f"pythonpath/{_PACKAGE}/settings.json": _settings(interpreter, seconds),
    } | dict(sorted(sources.items()))


def _gives_rows(function: WorksheetFunction) -> bool:
    """A result declared as `any` cannot be an array, and a range for a one-number argument makes a number one."""
    return function.returns != "text"


def _method(function: WorksheetFunction) -> _Method:
    # Calc calls every `any` optional, so the help must say which are not.
    arguments = [("any", p.name, f"Required. {p.help}" if p.required else p.help) for p in function.parameters]
    return _Method(function.name, function.summary, _gives_rows(function), arguments)


def _settings(interpreter: str, seconds: float) -> str:
    functions = {
        name: {
            "arguments": [parameter.name for parameter in function.parameters],
            "dates": any(takes_dates(function)),
            "rows": _gives_rows(function),
        }
        for name, function in CATALOGUE.items()
    }
    command = [interpreter, *PYTHON_FLAGS, "-m", "aktuar_xl.hosts.libreoffice.worker"]
    return json.dumps({"command": command, "seconds": seconds, "functions": functions})


def _interface(methods: list[_Method]) -> str:
    """The IDL source. Calc fills a parameter of the type XPropertySet with the document, and hides it from users."""
    *modules, name = SERVICE.split(".")
    lines = [f"{''.join(f'module {module} {{ ' for module in modules)}interface X{name} {{"]
    for method in methods:
        parameters = "".join(f", [in] {kind} A{n}" for n, (kind, _, _) in enumerate(method.arguments))
        result = "sequence< sequence< any > >" if method.gives_rows else "any"
        lines.append(f"    {result} {method.name}([in] com::sun::star::beans::XPropertySet document{parameters});")
    return "\n".join([*lines, "};" * (len(modules) + 1), ""])


def _wizard(methods: list[_Method]) -> str:
    def entry(method: _Method) -> str:
        arguments = [
            _node(f"A{n}", _text("DisplayName", name), _text("Description", help))
            for n, (_, name, help) in enumerate(method.arguments)
        ]
        return _node(
            method.name,
            _text("DisplayName", method.name),
            _text("Description", method.help),
            _text("CompatibilityName", method.name),
            _property("Category", "Add-In"),
            _group("Parameters", *arguments),
        )

    return _configuration(
        "CalcAddIns", _group("AddInInfo", _node(SERVICE, _group("AddInFunctions", *map(entry, methods))))
    )


def _jobs() -> str:
    job = _node(JOB, _property("Service", JOB), _property("Context", "com.sun.star.sheet.SpreadsheetDocument"))
    events = [_node(event, _group("JobList", _node(JOB)), operation="fuse") for event in _EVENTS]
    return _configuration("Jobs", _group("Jobs", job) + _group("Events", *events))


def _configuration(name: str, content: str) -> str:
    return (
        f'{_HEAD}<oor:component-data xmlns:oor="http://openoffice.org/2001/registry" oor:name="{name}" '
        f'oor:package="org.openoffice.Office">{content}</oor:component-data>'
    )


def _group(name: str, *children: str) -> str:
    return f'<node oor:name="{name}">{"".join(children)}</node>'


def _node(name: str, *children: str, operation: str = "replace") -> str:
    return f'<node oor:name="{name}" oor:op="{operation}">{"".join(children)}</node>\n'


def _property(name: str, value: str) -> str:
    return f'<prop oor:name="{name}"><value>{value}</value></prop>'


def _text(name: str, text: str) -> str:
    return f'<prop oor:name="{name}"><value xml:lang="en-US">{escape(text)}</value></prop>'


def _components() -> str:
    return (
        f'{_HEAD}<components xmlns="http://openoffice.org/2010/uno-components">'
        '<component loader="com.sun.star.loader.Python" uri="component.py">'
        f'<implementation name="{SERVICE}"><service name="{SERVICE}"/></implementation>'
        f'<implementation name="{JOB}"><service name="{JOB}"/></implementation>'
        "</component></components>"
    )


def _manifest() -> str:
    entries = "".join(
        f'<manifest:file-entry manifest:full-path="{name}" manifest:media-type="application/vnd.sun.star.{kind}"/>'
        for name, kind in _MEDIA_TYPES.items()
    )
    return (
        f'{_HEAD}<manifest:manifest xmlns:manifest="http://openoffice.org/2001/manifest">{entries}</manifest:manifest>'
    )


def _description() -> str:
    return (
        f'{_HEAD}<description xmlns="http://openoffice.org/extensions/description/2006" '
        f'xmlns:xlink="http://www.w3.org/1999/xlink"><identifier value="{IDENTIFIER}"/><version value="{__version__}"/>'
        '<display-name><name lang="en">aktuar_xl</name></display-name>'
        '<extension-description><src xlink:href="description.txt" lang="en"/></extension-description></description>'
    )
