"""`install`, `doctor` and `uninstall`, against a real LibreOffice with a throw-away profile."""

import ast
import sys
import venv
import zipfile
from pathlib import Path

import openpyxl
import pytest
from lxml import etree

from aktuar_xl.cli import main
from aktuar_xl.hosts.libreoffice import doctor, environment, installing, oxt
from tests.hosts.libreoffice.office import convert, profile_variables

HOST = ["--host", "libreoffice"]


@pytest.fixture
def activated(libreoffice, monkeypatch, tmp_path):
    """A throw-away profile, and a new virtual environment that stands first on the PATH."""
    for name, value in profile_variables(tmp_path).items():
        monkeypatch.setenv(name, value)
    venv.create(tmp_path / "venv", symlinks=sys.platform != "win32")
    monkeypatch.setattr(sys, "prefix", str(tmp_path / "venv"))
    monkeypatch.setenv("PATH", str(tmp_path / "venv" / "bin"), prepend=":")


def test_install_doctor_and_uninstall(activated, tmp_path, capsys):
    assert main(["doctor", *HOST]) == 1
    assert "no sound aktuar_xl.oxt is registered" in capsys.readouterr().out
    assert (main(["install", *HOST]), main(["install", *HOST]), main(["doctor", *HOST])) == (0, 0, 0)
    assert "ok      Formula: a workbook calculates in Calc." in capsys.readouterr().out

    book = openpyxl.Workbook()
    book.active["A1"] = "=ROUND(100*SAFETY_FACTOR_WH1(0.4,0.05),0)"
    book.save(tmp_path / "book.xlsx")
    path = f"{tmp_path / 'venv' / 'bin'}:{environment.plain_environment()['PATH']}"
    assert convert(tmp_path, tmp_path / "book.xlsx", "csv", tmp_path, PATH=path).read_text("utf-8") == "175\n"

    assert (main(["uninstall", *HOST]), main(["uninstall", *HOST]), main(["doctor", *HOST])) == (0, 0, 1)
    assert "nothing was removed" in capsys.readouterr().out
    assert list((tmp_path / "venv").rglob("*.pth")) == []


def test_a_python_on_the_path_that_would_break_calc_is_reported(activated):
    check = environment.check_path(installing.find_program("soffice"))
    if check is None:
        assert environment._embedded(installing.find_program("soffice")) is None
    else:
        assert "Start it from the desktop" in check.remedy


def test_with_a_target_only_the_file_is_written(monkeypatch, tmp_path, capsys):
    for module in (installing, doctor):
        monkeypatch.setattr(module, "find_program", lambda name: None)
    flags = [*HOST, "--target", str(tmp_path / "new")]
    assert main(["install", *flags]) == 0
    assert [path.name for path in (tmp_path / "new").iterdir()] == ["aktuar_xl.oxt"]
    assert [(check.subject, check.remedy is None) for check in doctor.examine(tmp_path / "new")] == [
        ("LibreOffice", False),
        ("Extension", True),
        ("Python", True),
    ]
    assert main(["uninstall", *flags]) == 0
    assert list((tmp_path / "new").iterdir()) == []
    assert main(["install", *HOST]) == 2
    assert "LibreOffice was not found" in capsys.readouterr().err


def test_doctor_notices_another_version_and_a_python_that_has_gone(monkeypatch, tmp_path):
    with monkeypatch.context() as patch:
        patch.setattr(oxt, "__version__", "0.0.1")
        (tmp_path / oxt.FILE_NAME).write_bytes(oxt.build(str(tmp_path / "Michał" / "python")))
    findings = {check.subject: check.finding for check in doctor.examine(tmp_path) if check.remedy}
    assert "built by another version" in findings["Extension"]
    assert findings["Python"] == f"{tmp_path / 'Michał' / 'python'} is gone."


def test_the_file_holds_sound_xml_and_python_that_libreoffice_can_run(tmp_path):
    (tmp_path / oxt.FILE_NAME).write_bytes(oxt.build(sys.executable))
    allowed = {*sys.stdlib_module_names, "uno", "unohelper", "com", "aktuar_xl_calc"}
    with zipfile.ZipFile(tmp_path / oxt.FILE_NAME) as archive:
        for name in archive.namelist():
            if Path(name).suffix in (".xml", ".xcu", ".components"):
                etree.fromstring(archive.read(name))
            elif name.endswith(".py"):
                nodes = list(ast.walk(ast.parse(archive.read(name), feature_version=(3, 8))))
                imported = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
                imported += [node.module for node in nodes if isinstance(node, ast.ImportFrom) and not node.level]
                assert {module.partition(".")[0] for module in imported} <= allowed
