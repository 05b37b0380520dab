import datetime as dt
from pathlib import Path

import pytest

from aktuar_xl.cli import main
from tests.hosts.headless.books import RESERVE, TRIANGLE, book, saved
from tests.support import ROOT, shared_path

CELLS = {"A1": TRIANGLE, "G1": "=IBNR_CL(Triangle)*1000", "G3:L12": "{=IBNR_CL_TABLE(Triangle)}"}
NAMES = {"Triangle": "S!$A$1:$E$6", "Total": "S!$G$1", "Reserves": "S!$G$3:$L$12"}


@pytest.fixture
def calc(tmp_path, monkeypatch, capsys):
    """Runs the command on a workbook, and gives its status, its output and its errors."""
    monkeypatch.chdir(tmp_path)

    def calc(content, *options):
        Path("book.xlsx").write_bytes(content)
        return main(["calc", "book.xlsx", *options]), *capsys.readouterr()

    return calc


def test_the_report_has_the_calculated_names_without_padding_and_writes_nothing(calc, tmp_path):
    content = book(CELLS, NAMES)
    status, output, errors = calc(content)
    assert (status, errors) == (0, "")
    assert output.splitlines() == [
        "Total  290,000",
        "",
        "Reserves",
        "  Origin  Latest  Ultimate  IBNR",
        "    2021     165       165     0",
        "    2022     300       330    30",
        "    2023     400       660   260",
        "   Total     865      1155   290",
    ]
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [content]


def test_without_names_the_report_has_the_calls_in_their_formats(calc):
    def fill(workbook, sheet):
        sheet.write("F2", "=SAFETY_FACTOR_NORMAL(0.05)", workbook.add_format({"num_format": "0.0%"}))

    _, output, _ = calc(book({"A1": TRIANGLE, "F1": "=IBNR_CL(A1:D4)", "F3": "=F1+1"}, finish=fill))
    assert output.splitlines() == ["S!F1 (IBNR_CL)                  290", "S!F2 (SAFETY_FACTOR_NORMAL)  164.5%"]


@pytest.mark.parametrize("output", ["out.xlsx", "book.xlsx"])
def test_a_failure_is_listed_and_the_output_is_still_written(calc, output):
    status, _, errors = calc(book(CELLS | {"N1": "=IBNR_CL(Z1)"}, NAMES), "-o", output)
    assert status == 1
    assert errors.startswith("S!N1: #VALUE! IBNR_CL, triangle:")
    assert saved(Path(output).read_bytes(), "G1") == pytest.approx(RESERVE * 1000)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1.025", 1.025),
        ("0,5", 0.5),
        ("99.5%", 0.995),
        ("-3", -3),
        ("true", True),
        ("31.12.2024", (dt.date(2024, 12, 31) - dt.date(1899, 12, 30)).days),
        ("gamma(mean=4, sd=6)", "gamma(mean=4, sd=6)"),
        ("=1+1", "=1+1"),
        ("'2024", "2024"),
        ("'@x", "@x"),
        ("", None),
    ],
)
def test_a_value_is_read_as_it_is_typed(calc, text, value):
    assert calc(book({"a=b!A1": 9}), "--set", f"'a=b'!A1={text}", "-o", "out.xlsx")[0] == 0
    assert saved(Path("out.xlsx").read_bytes(), "A1", "a=b") == value


def test_a_file_saved_by_polish_excel_fills_a_range(calc):
    text = "Trójkąt szkód;;\r\nRok zajścia;12;24\r\n2022;1\xa0000,00;1\xa0500,00\r\n2023;2\xa0000,50;\r\n"
    Path("paid.csv").write_bytes(text.encode("cp1250"))
    _, output, errors = calc(book(CELLS, NAMES), "--set", "Triangle=@paid.csv")
    assert (output.splitlines()[0], errors) == ("Total  1,000,250", "")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--set", "Total"], "NAME=VALUE"),
        (["--set", "Total=1,234"], "--decimal"),
        (["--set", "Triangle=@none.csv"], "none.csv: there is no such file"),
        (["--set", "Triangle=@."], "folder"),
        (["--set", "S!A1=@book.xlsx"], "1 by 1 cells"),
        (["-o", "out.xlsm"], "End its name in .xlsx"),
        (["-o", "no/out.xlsx"], "folder does not exist"),
    ],
)
def test_a_mistake_gets_one_line_and_nothing_is_written(calc, tmp_path, options, message):
    status, _, errors = calc(book({"A1": TRIANGLE}, NAMES), *options)
    assert (status, errors.count("\n"), len(list(tmp_path.iterdir()))) == (2, 1, 1)
    assert message in errors


def test_a_locked_workbook_gets_one_line(tmp_path, monkeypatch, capsys):
    def locked(*_):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr(Path, "open", locked)
    assert main(["calc", str(tmp_path / "book.xlsx")]) == 2
    assert "book.xlsx: the file is locked" in capsys.readouterr().err


def test_what_is_no_failure_but_may_surprise_gets_a_note(calc):
    status, output, errors = calc(
        book({"A1": TRIANGLE, "F1": "=IBNR_CL_TABLE(A1:D4)", "F2": "=1/0", "F3": "=1"}), "--set", "F3=2"
    )
    assert (status, output.split()[-1]) == (0, "290")
    assert [line.split(" in S!")[-1][:2] for line in errors.splitlines()] == ["F3", "F1", "F2"]


@pytest.mark.parametrize(("data", "reserve"), [(None, "18,680,856"), ("raa.csv", "52,135")])
def test_the_reserving_template_gives_the_published_reserves(capsys, data, reserve):
    options = ["--set", f"Triangle=@{shared_path(data)}"] if data else []
    assert main(["calc", str(ROOT / "workbooks" / "reserving.xlsx"), *options]) == 0
    assert ["TotalIBNR", reserve] in [line.split() for line in capsys.readouterr().out.splitlines()]
