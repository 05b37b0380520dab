"""The built file, as an analyser and a second library see it."""

import importlib.metadata
import re
import subprocess
import sys
import warnings
import zipfile
from pathlib import PureWindowsPath

import pytest
import pyvbaanalysis
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree
from pyopenvba.interpreter import Interpreter
from pyvbaanalysis.lexer.keyword_table import CONTEXTUAL_KEYWORDS, RESERVED_IDENTIFIERS

from aktuar_xl.hosts.calls import CATALOGUE
from aktuar_xl.hosts.excel import wrappers, xlam
from tests.hosts.support import every_function


@pytest.fixture(scope="module")
def modules(addin):
    with warnings.catch_warnings(action="ignore"):  # olevba uses names that pyparsing has deprecated
        from oletools import olevba

        parser = olevba.VBA_Parser(addin.name, addin.read_bytes())
        return {name.partition(".")[0]: source for _, _, name, source in parser.extract_macros()}


@pytest.fixture(scope="module")
def workbook(addin):
    with zipfile.ZipFile(addin) as archive:
        return etree.fromstring(archive.read("xl/workbook.xml"))


def test_the_analyser_finds_nothing(addin):
    found = pyvbaanalysis.analyze_workbook(addin)
    assert {"xlwings", "Bridge", "Formulas", "ThisWorkbook"} <= set(found)
    assert [(name, problem.message) for name, problems in found.items() for problem in problems] == []


def test_the_source_is_ascii_in_windows_lines_that_vba_accepts(modules):
    assert set(modules) == {"ThisWorkbook", "Sheet2", "xlwings", "Settings", "Bridge", "Formulas"}
    for source in modules.values():
        assert source.isascii()
        assert all("\n" not in line and len(line) < 1024 for line in source.split("\r\n"))


def test_it_names_the_installed_dll_and_keeps_the_licence(modules):
    assert f'Lib "xlwings64-{importlib.metadata.version("xlwings")}.dll"' in modules["xlwings"]
    assert "BSD 3-clause" in modules["xlwings"]
    assert "Zoomer Analytics" in modules["xlwings"]


def test_only_our_functions_show_and_no_workbook_can_choose_the_interpreter(modules):
    shown = "".join(source for source in modules.values() if "Option Private Module" not in source)
    assert re.findall(r"(?m)^(?:Public )?(?:Function|Sub) (\w+)", shown) == list(CATALOGUE)
    assert not re.search("GetConfig|ActiveWorkbook|Volatile", "".join(modules.values()))


@every_function
def test_the_wizard_has_help_and_a_category(modules, workbook, function):
    summary = function.summary.replace('"', '""')
    assert f'Attribute {function.name}.VB_Description = "{summary}"\r\n' in modules["Formulas"]
    assert f'Attribute {function.name}.VB_ProcData.VB_Invoke_Func = " \\n20"\r\n' in modules["Formulas"]
    helps = workbook.findall(f".//{{*}}definedName[@name='{function.name}']//{{*}}argumentDescription")
    assert [entry.text.removeprefix("Optional. ")[:245] for entry in helps] == [
        parameter.help[:245] for parameter in function.parameters
    ]


def test_the_category_follows_the_sheets(workbook):
    groups = workbook.find("{*}sheets").getnext()
    assert (groups.get("builtInGroupCount"), [group.get("name") for group in groups]) == ("19", ["aktuar_xl"])


def test_every_word_that_the_analyser_reserves_is_escaped():
    words = {word.lower() for word in [*RESERVED_IDENTIFIERS, *CONTEXTUAL_KEYWORDS] if "_" not in word}
    assert [word for word in words if wrappers.vba_name(word) == word] == []
    assert wrappers.vba_name("sigma") == "sigma"


@given(st.text(st.characters(max_codepoint=0xD7FF), max_size=30))
def test_any_path_survives_as_ascii_source(folder):
    path = PureWindowsPath("C:/", f"x{folder}", "python.exe")
    source, vba = wrappers.settings_module(path), Interpreter()
    vba.add_module(source, name="Settings")
    assert source.isascii()
    assert vba.run("InterpreterPath", []) == wrappers.recorded_interpreter(source) == str(path)


def test_it_reads_back_what_it_was_built_for(addin):
    python = r"C:\Users\Michał O'Neil\venv\Scripts\pythonw.exe"
    assert xlam.read(addin) == xlam.Contents(python, importlib.metadata.version("xlwings"), current=True)


def test_installing_never_imports_xlwings(tmp_path):
    script = "import sys; from aktuar_xl.cli import main; main(sys.argv[1:]); sys.exit('xlwings' in sys.modules)"
    subprocess.run([sys.executable, "-c", script, "install", "--target", tmp_path], check=True, capture_output=True)
    assert (tmp_path / "aktuar_xl.xlam").is_file()
