"""Excel for Windows, as far as it can be had without it.

VBA runs in pyOpenVBA's interpreter, and calls go through the real `CallUDF` and Windows conversion of xlwings. Only
pywin32, the DLL and a few members that the interpreter lacks are stood in for. The stand-ins change `sys.modules`, so
all but `Remote` runs in a process of its own.
"""

import atexit
import concurrent.futures  # noqa: F401  xlwings.udfs uses it without importing it
import ctypes
import datetime
import io
import multiprocessing
import re
import sys
import types
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from types import SimpleNamespace
from unittest import mock

import pyopenvba
from pyopenvba import interpreter as vba
from pyopenvba.apps import excel

OMITTED = -2147352572
RANGE_IID = "{00020846-0000-0000-C000-000000000046}"
_ERROR_BASE = -2146828288


@dataclass(frozen=True)
class Error:
    """`CVErr(number)`."""

    number: int


@dataclass(frozen=True)
class Ref:
    """An argument that is a reference to cells of the sheet."""

    address: str


class Remote:
    """Runs this module's functions in a process that has the stand-ins."""

    def __init__(self):
        self.pool = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), initializer=stand_in_for_pywin32)

    def __getattr__(self, name):
        return lambda *values, **named: self.pool.submit(_run, name, values, named).result()


def _run(name, values, named):
    try:
        return globals()[name](*values, **named)
    except vba.VBAError as error:  # these do not survive pickling
        raise RuntimeError(str(error)) from error


def stand_in_for_pywin32():
    import xlwings

    def module(name, **members):
        sys.modules[name] = made = types.ModuleType(name)
        vars(made).update(members)
        if "." in name:
            parent, _, child = name.rpartition(".")
            setattr(sys.modules[parent], child, made)

    def kind(name, *bases):
        return type(name, bases, {})

    for name in ("win32api", "win32con", "win32gui", "win32event", "win32com", "win32com.server"):
        module(name)
    for name in ("util", "policy", "dispatcher"):
        module(f"win32com.server.{name}")
    module("pywintypes", TimeType=kind("TimeType", datetime.datetime), IID=str, com_error=kind("com_error", Exception))
    module("pythoncom", __file__="", CoInitialize=lambda: None, IID_IDispatch=0, TypeIIDs=[kind("PyIDispatch")])
    module(
        "win32com.client",
        CDispatch=kind("CDispatch"),
        DispatchBaseClass=kind("DispatchBaseClass"),
        Dispatch=lambda value: value,
        DispatchEx=None,
    )
    module("win32timezone", TimeZoneInfo=SimpleNamespace(utc=lambda: datetime.UTC))
    module("win32process", GetWindowThreadProcessId=lambda window: (0, 0))
    with mock.patch.multiple(ctypes, oledll=mock.Mock(), windll=mock.Mock(), PyDLL=mock.Mock(), create=True):
        from xlwings import _xlwindows, com_server, udfs

    atexit.unregister(_xlwindows.cleanup)
    if "excel" not in [engine.name for engine in xlwings.engines]:
        xlwings.engines.add(xlwings.Engine(impl=_xlwindows.engine))
    xlwings.func, xlwings.arg, xlwings.ret, xlwings.serve = udfs.xlfunc, udfs.xlarg, udfs.xlret, com_server.serve


def call_udf(module, name, values, book=None):
    from xlwings.com_server import XLPython

    return XLPython().CallUDF(module, name, values, book)


def _to_python(value):
    """A VARIANT as pywin32 hands it over."""
    if isinstance(value, vba.VBAArray):
        first, *second = (range(low, high + 1) for low, high in value.bounds)
        if second:
            return tuple(tuple(_to_python(value.get([row, column])) for column in second[0]) for row in first)
        return tuple(_to_python(value.get([index])) for index in first)
    if isinstance(value, vba.VBAErrorValue):
        return _ERROR_BASE + value.number
    if value is vba.EMPTY or value is vba.MISSING:
        return None if value is vba.EMPTY else OMITTED
    assert isinstance(value, bool | int | float | str), f"{value!r} was sent as it is"
    return value if isinstance(value, bool | str) else float(value)


def _to_vba(value):
    """What pywin32 makes of a result, and Excel of a constant."""
    if isinstance(value, list) and isinstance(value[0], list):
        items = [_to_vba(cell) for column in zip(*value, strict=True) for cell in column]
        return vba.VBAArray([(0, len(value) - 1), (0, len(value[0]) - 1)], items=items)
    if isinstance(value, list):
        return vba.VBAArray([(0, len(value) - 1)], items=list(map(_to_vba, value)))
    if isinstance(value, Error):
        return vba.VBAErrorValue(value.number)
    assert type(value) in (float, str, bool, int), f"{value!r} would not cross COM as a plain value"
    return vba.VBAInt(value, "Long") if type(value) is int else value


def _to_cells(value):
    """A function's result as Excel shows it: an array of one dimension is a row."""
    if isinstance(value, vba.VBAErrorValue):
        return Error(value.number)
    if isinstance(value, vba.VBAArray):
        return [list(row) for row in (_to_python(value) if value.dimensions == 2 else [_to_python(value)])]
    return value


class _Python(vba.VBAObject):
    @vba.method
    def CallUDF(self, module, name, values):
        return _to_vba(call_udf(module, name, _to_python(values)))


class _Dll(vba.VBAObject):
    """The two functions that the add-in declares. It notes how they were called."""

    def __init__(self, path, refusal):
        self.path, self.refusal, self.commands = path, refusal, []

    @vba.method
    def Load(self, path):
        return vba.VBAInt(path == self.path, "Long")

    @vba.method
    def Start(self, command):
        self.commands.append(command)
        return self.refusal or _Python()


_DECLARED = """
Public Dll As Object
Const XLPyDLLName As String = "xlwings.dll"
Sub UseDll(given)
    Set Dll = given
End Sub
Function LoadLibrary(ByVal path As String) As Long
    LoadLibrary = Dll.Load(path)
End Function
Function XLPyDLLActivateAuto(ByRef result As Variant, ByVal command As String, ByVal mode As Long) As Long
    Dim started
    started = Array(Dll.Start(command))
    If IsObject(started(0)) Then
        Set result = started(0)
    Else
        result = started(0)
        XLPyDLLActivateAuto = 1
    End If
End Function
"""


class _Book(vba.VBAObject):
    def __init__(self, links, protected):
        self.links, self.protected, self.saved = links, protected, True

    @vba.method
    def LinkSources(self, kind):
        return _to_vba(self.links) if self.links else vba.EMPTY

    @vba.method
    def ChangeLink(self, old, new, kind):
        if self.protected:
            raise vba.VBARuntimeError(1004, "the sheet is protected")
        self.links, self.saved = [new if link == old else link for link in self.links], False

    @vba.member
    def Saved(self):
        return self.saved

    @vba.setter("Saved")
    def set_saved(self, value):
        self.saved = value


class _Excel:
    def __init__(self, addin, dll, refusal):
        self.app, self.dll = excel.ExcelApplication(), _Dll(dll, refusal)
        self.caller, self.date1904 = None, False
        _add_member(excel.Application, "Caller", lambda _: _EXCEL.caller or vba.VBAErrorValue(2023))
        _add_member(excel.Workbook, "Date1904", lambda _: _EXCEL.date1904)
        self.app.add_workbook()
        with pyopenvba.ExcelFile(addin) as file:
            modules = {name: file.get_module(name) for name in ("xlwings", "Settings", "Bridge", "Formulas")}
        modules["xlwings"] = _DECLARED + modules["xlwings"][modules["xlwings"].index("Public Function XLPy()") :]
        for name, source in modules.items():
            self.app.add_module(re.sub(r"(?m)^Attribute .*\n", "", source), name=name)
        self.app.run("UseDll", self.dll)

    def range(self, address):
        return self.app.sheet(1).sheet.vba_get("Range", [address])

    def argument(self, value):
        if isinstance(value, Ref):
            return self.range(value.address)
        return vba.MISSING if value is None else _to_vba(_as_doubles(value))


def _add_member(owner, name, getter):
    vars(owner)["_vba_members"].update(
        type("Extra", (vba.VBAObject,), {name: vba.member(getter, name=name)})._vba_members
    )


def _as_doubles(value):
    if isinstance(value, list):
        return list(map(_as_doubles, value))
    return float(value) if type(value) is int else value


_EXCEL = None


def start_excel(addin, dll, refusal=None):
    """Load the add-in into a new Excel. `dll` is where that file lies, and `refusal` why Python does not start."""
    global _EXCEL
    _EXCEL = _Excel(addin, dll, refusal)


def fill(corner, rows, number_format=None):
    """Write values from a cell on, and give the reference to them."""
    block = _EXCEL.range(corner).vba_get("Resize", [len(rows), len(rows[0])])
    block.vba_get("Clear")
    for row, values in enumerate(rows, 1):
        for column, value in enumerate(values, 1):
            if value is not None:
                typed = f"'{value}" if isinstance(value, str) else _EXCEL.argument(value)
                block.vba_get("Cells", [row, column]).vba_set("Value2", typed)
    if number_format:
        block.vba_set("NumberFormat", number_format)
    return Ref(block.vba_get("Address"))


def formula(name, *values, at="ZZ1", date1904=False):
    """The result of a wrapper, called from the cells `at`, or from a macro where that is None."""
    _EXCEL.caller, _EXCEL.date1904 = at and _EXCEL.range(at), date1904
    return _to_cells(_EXCEL.app.interpreter.run(name, list(map(_EXCEL.argument, values))))


def start_commands():
    return _EXCEL.dll.commands


def set_clock(moment):
    _EXCEL.app.freeze_clock(moment)


def repair_links(links, own_path, protected=False):
    book = _Book(links, protected)
    _EXCEL.app.run("RepairLinks", book, own_path)
    return book.links, book.saved


def served(class_id):
    """What `serve` does: the hooks that it takes away, and the class that it offers."""
    import xlwings

    from aktuar_xl.hosts.excel import server

    events, unregister = [], atexit.unregister
    atexit.unregister, xlwings.serve = (lambda hook: events.append(hook.__name__)), events.append
    try:
        server.serve(class_id)
    finally:
        atexit.unregister = unregister
    return events


def stock_module():
    """The VBA that "Import Functions" writes, and the help that it registers."""
    from xlwings import udfs as stock

    from aktuar_xl import udfs

    source = io.StringIO()
    stock.generate_vba_wrapper("aktuar_xl.udfs", udfs, source, SimpleNamespace(Name="Book1.xlsm"))
    infos = {name: getattr(udfs, name).__xlfunc__ for name in udfs.__all__}
    helps = {name: (x["category"], x["ret"]["doc"], [a["doc"] for a in x["args"]]) for name, x in infos.items()}
    return source.getvalue(), helps


def stock_formula(name, *values, areas=1, date1904=False):
    """A call as the stock wrapper makes it. Rows go as a Range, whose `Value` nobody may read."""
    from xlwings import _xlwindows

    from aktuar_xl import udfs

    _xlwindows.BOOK_CALLER = SimpleNamespace(Date1904=date1904)
    identity = SimpleNamespace(GetTypeInfo=lambda: SimpleNamespace(GetTypeAttr=lambda: SimpleNamespace(iid=RANGE_IID)))

    def sent(value):
        if isinstance(value, list):
            cells = tuple(tuple(None if cell is None else sent(cell) for cell in row) for row in value)
            place = {"Worksheet": mock.Mock(), "Row": 1, "Column": 1, "Rows": mock.Mock(), "Columns": mock.Mock()}
            return SimpleNamespace(_oleobj_=identity, Value2=cells, Areas=SimpleNamespace(Count=areas), **place)
        return OMITTED if value is None else _to_python(_to_vba(_as_doubles(value)))

    padding = [None] * (len(getattr(udfs, name).__xlfunc__["args"]) - len(values))
    return _to_cells(_to_vba(call_udf("aktuar_xl.udfs", name, tuple(map(sent, [*values, *padding])))))
