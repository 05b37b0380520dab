import csv
import itertools

import openpyxl
import pytest

from aktuar_xl import functions as fx
from aktuar_xl.cli import main
from aktuar_xl.commands import reserve
from tests.book.books import SQUARES, TRIANGLES, listing, long_table
from tests.core.reserving.models.samples import TAYLOR_ASHE
from tests.support import shared_path

RESERVES = pytest.approx([fx.IBNR_CL(triangle) for triangle in TRIANGLES.values()])


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def results(name="out.csv"):
    with open(name, encoding="utf-8-sig", newline="") as file:  # noqa: PTH123
        return list(csv.DictReader(file))


def reserves():
    return [float(row["IBNR"]) for row in results()]


def test_a_triangle_is_printed(tmp_path, capsys):
    lines = [",".join(f"{amount:.0f}" for amount in row if amount == amount) for row in TAYLOR_ASHE]
    (tmp_path / "t.csv").write_text("\n".join(lines), encoding="utf-8")
    assert main(["reserve", "t.csv"]) == 0
    out, err = capsys.readouterr()
    assert out.splitlines()[1].split() == ["34,358,090", "53,038,946", "18,680,856", "2,447,095", "1,778,968", "OK"]
    assert "Read as a triangle of cumulative amounts" in err


def test_a_long_table_as_polish_excel_saves_it(capsys):
    table = long_table(SQUARES).set_axis(["Ryzyko", "Rok szkody", "Opóźnienie", "Wypłaty", "Składka"], axis=1)
    table.to_csv("book.csv", sep=";", decimal=",", encoding="windows-1250", index=False)
    assert main(["reserve", "book.csv", "--by", "ryzyko", "--valuation", "2020", "-o", "out.csv"]) == 0
    assert reserves() == RESERVES
    out, err = capsys.readouterr()
    assert out == "Wrote out.csv: 3 OK.\n"
    assert 'origin "Rok szkody", development "Opóźnienie", amount "Wypłaty"' in err


def test_a_listing_in_a_workbook():
    listing(SQUARES).to_excel("payments.xlsx", index=False)
    assert main(["reserve", "payments.xlsx", "--by", "line", "--valuation", "31.12.2020", "-o", "out.csv"]) == 0
    assert reserves() == RESERVES


def test_the_order_of_dates_settles_the_valuation_too(capsys):
    listing().to_csv("payments.csv", index=False)
    assert main(["reserve", "payments.csv", "--valuation", "01/12/2020"]) == 2
    assert "can mean 2020-12-01 or 2020-01-12" in capsys.readouterr().err
    assert main(["reserve", "payments.csv", "--valuation", "01/12/2020", "--dates", "dmy"]) == 0
    assert "valued at 2020-12-01" in capsys.readouterr().err


def test_a_bad_segment_names_its_line_and_sets_the_status():
    table = long_table().astype({"paid": object})
    table.loc[23, "paid"] = "12O"
    table.to_csv("book.csv", index=False)
    assert main(["reserve", "book.csv", "--by", "line", "-o", "out.csv"]) == 1
    assert [row["Status"] for row in results()] == ["OK", "Failed", "OK"]
    assert results()[1]["Note"].startswith('In line 25, "paid" holds the text "12O"')
    assert results()[1]["IBNR"] == ""


def test_labels_stay_as_written_and_never_become_formulas():
    table = long_table()
    table.assign(line=table["line"].map({"fire": "=1+1", "motor": "007", "sea": "@x"}), code=12).to_csv(
        "b.csv", index=False
    )
    for name in ("out.csv", "out.xlsx"):
        assert main(["reserve", "b.csv", "--by", "line", "--by", "code", "-o", name]) == 0
    assert [row["line"] for row in results()] == ["007", "'=1+1", "'@x"]
    sheet = openpyxl.load_workbook("out.xlsx").active
    assert [(cell.value, cell.data_type) for cell in sheet["A"][1:]] == [("007", "s"), ("=1+1", "s"), ("@x", "s")]
    assert sheet["B2"].value == 12


def test_methods_and_a_model_with_progress(capsys, monkeypatch):
    monkeypatch.setattr(reserve, "monotonic", itertools.count(step=10).__next__)
    long_table().to_csv("book.csv", index=False)
    options = "--methods mack,bf --loss-ratio 70% --model bootstrap --levels 0,9 --n-sims 200 --seed 3 --jobs 1"
    assert main(["reserve", "book.csv", "--by", "line", "-o", "out.csv", *options.split()]) == 0
    first = results()[0]
    assert list(first)[3:-2] == ["IBNR", "SE", "BF IBNR", "Model IBNR", "Model SE", "Quantile 0.9"]
    assert float(first["Quantile 0.9"]) == fx.IBNR_QUANTILE(TRIANGLES["fire"], "bootstrap", 0.9, n_sims=200, seed=3)
    assert "Simulated 2 of 3 segments." in capsys.readouterr().err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--by line", "say what was known with --valuation"),
        ("--by company", 'no column "company", which --by names'),
        ("-o out.pdf", "must end in .csv or .xlsx"),
        ("-o book.csv", "it holds the data"),
        ("--jobs 0", "--jobs is 0"),
        ("--n-sims 0", "in --n-sims"),
    ],
)
def test_refusals_name_the_option(options, message, capsys):
    long_table(SQUARES).to_csv("book.csv", index=False)
    assert main(["reserve", "book.csv", *options.split()]) == 2
    assert message in capsys.readouterr().err


def test_columns_are_found_by_name(tmp_path, capsys):
    def run(header, amount):
        (tmp_path / "b.csv").write_text(f"{header}\n2020;1;2,5\n2020;2;5\n2021;1;4\n", encoding="utf-8")
        return main(["reserve", "b.csv", "--amount", amount, "--methods", "chain_ladder", "-o", "out.csv"])

    assert run("Origin;Lag;WARTOŚĆ_szkody", "wartosc szkody") == 0
    assert reserves() == [4]
    assert run("Origin;Lag;WARTOŚĆ_szkody", "paid") == 2
    assert 'no column "paid", which --amount names. The headings are "Origin"' in capsys.readouterr().err
    assert run("Origin;Paid;PAID", "paid") == 2
    assert "2 columns are headed" in capsys.readouterr().err


def test_schedule_p():
    path = str(shared_path("clrd_1988_1997_squares.csv"))
    assert main(["reserve", path, "--by", "line", "company_code", "--valuation", "1997", "-o", "out.csv"]) == 1
    rows = {(row["line"], row["company_code"]): row for row in results()}
    assert len(rows) == 779
    meyers = rows["comauto", "353"]
    assert [float(meyers["Ultimate"]), float(meyers["SE"])] == pytest.approx([39_177, 1442], abs=0.5)
