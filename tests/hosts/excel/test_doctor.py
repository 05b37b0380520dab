"""Installing and checking, through the command. Windows is a folder, a registry and a code page that we control."""

import importlib.metadata
import sys
from pathlib import Path

import pytest

from aktuar_xl.cli import main
from aktuar_xl.hosts.checks import Outcome
from aktuar_xl.hosts.excel import doctor, installing, xlam

VERSION = importlib.metadata.version("xlwings")
POLICY = r"Software\Policies\Microsoft\Office\16.0\Excel\Security"


@pytest.fixture
def registry(monkeypatch, tmp_path):
    values = {(doctor._EXCEL, ""): r"C:\Program Files\Microsoft Office\root\Office16\EXCEL.EXE"}
    monkeypatch.setattr(installing, "on_windows", lambda: True)
    monkeypatch.setattr(doctor, "registry_value", lambda key, name: values.get((key, name)))
    monkeypatch.setenv("APPDATA", str(tmp_path))
    return values


@pytest.fixture
def machine(registry, monkeypatch, tmp_path):
    """A Windows on which all is well, with the add-in installed."""
    (tmp_path / "żółć" / "Scripts").mkdir(parents=True)
    for name in ("Scripts/python.exe", "Scripts/pythonw.exe", f"xlwings64-{VERSION}.dll", f"xlwings32-{VERSION}.dll"):
        (tmp_path / "żółć" / name).touch()
    monkeypatch.setattr(sys, "executable", str(tmp_path / "żółć" / "Scripts" / "python.exe"))
    monkeypatch.setattr("locale.getencoding", lambda: "cp1250")
    for module in ("aktuar_xl.hosts.checks", doctor.__name__):
        monkeypatch.setattr(f"{module}.run", lambda command: Outcome(True, VERSION))
    assert main(["install"]) == 0
    return tmp_path / "żółć"


def failures(capsys, *flags):
    capsys.readouterr()
    status = main(["doctor", *flags])
    lines = capsys.readouterr().out.splitlines()
    found = [f"{line[8:]} {lines[n + 1].strip()}" for n, line in enumerate(lines) if line.startswith("FAILED")]
    assert status == bool(found)
    return " ".join(found)


def test_install_doctor_and_uninstall(machine, tmp_path, capsys):
    path = tmp_path / "Microsoft" / "Excel" / "XLSTART" / "aktuar_xl.xlam"
    assert xlam.read(path).interpreter == str(machine / "Scripts" / "pythonw.exe")
    assert failures(capsys) == ""
    assert (main(["uninstall"]), main(["uninstall"])) == (0, 0)
    assert list(path.parent.iterdir()) == []
    assert failures(capsys) == f"Add-in: there is no {path}. Run `aktuar-xl install`."


@pytest.mark.parametrize(
    ("key", "value", "finding"),
    [
        ((doctor._EXCEL, ""), None, "Excel: not found"),
        ((doctor._EXCEL, ""), r"C:\Program Files\WindowsApps\Office\EXCEL.EXE", "Excel: this is the Microsoft Store"),
        ((POLICY, "RequireAddinSig"), "1", "Macros: add-ins must be signed"),
        ((doctor._DEFENDER, "d4f940ab-401b-4efc-aadc-ad5f3c50688a"), "1", "Defender: rule"),
    ],
)
def test_blockers_in_the_registry(registry, capsys, key, value, finding):
    registry[key] = value
    assert failures(capsys).startswith(finding)


@pytest.mark.parametrize(("name", "finding"), [("Scripts/pythonw.exe", "Python"), (f"xlwings64-{VERSION}.dll", "DLL")])
def test_a_file_that_has_gone(machine, capsys, name, finding):
    (machine / name).unlink()
    assert failures(capsys).startswith(f"{finding}: ")


def test_a_path_outside_the_code_page(machine, monkeypatch, capsys):
    monkeypatch.setattr("locale.getencoding", lambda: "cp1252")
    assert failures(capsys).startswith("Path: ")


def test_xlwings_upgraded_since(machine, monkeypatch, capsys):
    monkeypatch.setattr(doctor, "run", lambda command: Outcome(True, "9.0"))
    assert failures(capsys).startswith(f"xlwings: the add-in was built for {VERSION}, and 9.0 is installed. Close")


def test_our_functions_changed_since(machine, monkeypatch, capsys):
    monkeypatch.setattr(xlam, "CATALOGUE", dict(list(xlam.CATALOGUE.items())[1:]))
    assert "was built by another version" in failures(capsys)


@pytest.mark.parametrize("kept", [0, 3000])
def test_a_damaged_file(registry, addin, tmp_path, capsys, kept):
    (tmp_path / addin.name).write_bytes(addin.read_bytes()[:kept])
    assert "is damaged" in failures(capsys, "--target", str(tmp_path))


def test_the_probes_run_in_the_real_interpreter(registry, tmp_path, capsys):
    main(["install", "--target", str(tmp_path / "new" / "folder")])
    checks = {check.subject: check for check in doctor.examine(tmp_path / "new" / "folder")}
    assert (checks["Python"].remedy, checks["xlwings"].remedy) == (None, None)
    assert sys.platform == "win32" or "pywin32" in checks["COM"].finding


def test_other_systems_are_told_what_to_use(monkeypatch, capsys):
    monkeypatch.setattr(installing, "on_windows", lambda: False)
    assert main(["install"]) == 2
    assert "only in Excel for Windows. Use `aktuar-xl install --host libreoffice`" in capsys.readouterr().err
    assert failures(capsys).startswith("System: ")


def test_an_add_in_that_excel_holds_open(registry, monkeypatch, capsys):
    def locked(path):
        raise PermissionError

    monkeypatch.setattr(Path, "unlink", locked)
    assert main(["uninstall"]) == 2
    assert "Close Excel" in capsys.readouterr().err
