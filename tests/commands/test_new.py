import re
import shlex

import openpyxl
import pytest

from aktuar_xl.cli import main
from aktuar_xl.templates import TEMPLATES
from tests.support import ROOT, shared_rows


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def stored(path, *names):
    """The first value of each defined name, as another library reads it."""
    book = openpyxl.load_workbook(path, data_only=True)
    places = [next(book.defined_names[name].destinations) for name in names]
    return [book[sheet][address.partition(":")[0]].value for sheet, address in places]


def test_alone_it_lists_the_templates(capsys):
    assert main(["new"]) == 0
    assert [line.split()[0] for line in capsys.readouterr().out.splitlines()[:6]] == list(TEMPLATES)


def test_it_copies_a_template_and_never_overwrites(tmp_path, capsys):
    assert main(["new", "Ruin", "mine.xlsx"]) == 0
    assert main(["new", "claims", "mine.xlsx"]) == 2
    assert "exists already" in capsys.readouterr().err
    assert (tmp_path / "mine.xlsx").read_bytes() == TEMPLATES["ruin"].path.read_bytes()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["ruin"], "give a template and the file to make"),
        (["--set", "Surplus=1"], "give a template and the file to make"),
        (["ruin", "."], "is a folder"),
        (["ruin", "mine.csv"], "End its name in .xlsx"),
        (["ruin", "absent/mine.xlsx"], "its folder does not exist"),
        (["ruin", "mine.xlsx", "--set", "Surpls=1"], "Surplus"),
        (["ruin", "mine.xlsx", "--set", "Claims=@absent.csv"], "absent.csv"),
    ],
)
def test_a_mistake_gets_one_line_and_no_file(arguments, words, tmp_path, capsys):
    assert main(["new", *arguments]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert words in line
    assert list(tmp_path.iterdir()) == []


def test_an_own_triangle_clears_the_premiums_of_the_sample_and_text_stays_text(tmp_path):
    (tmp_path / "paid.csv").write_text("Rok;12;24\n=1+1;100,5;201\n@x;110;\n", encoding="cp1250")
    assert main(["new", "reserving", "mine.xlsx", "--set", "triangle=@paid.csv"]) == 0
    assert stored("mine.xlsx", "TotalIBNR", "Premiums", "LossRatio") == [pytest.approx(110), None, None]
    label = openpyxl.load_workbook("mine.xlsx")["Triangle"]["B6"]
    assert (label.value, label.data_type) == ("=1+1", "s")


def test_what_the_user_sets_is_kept_in_any_order_and_any_case():
    settings = ["--set", "surplus=10", "--set", "Distribution=exponential(mean=1)", "--set", "Loading=10%"]
    assert main(["new", "ruin", "mine.xlsx", *settings]) == 0
    assert stored("mine.xlsx", "RuinProbability", "Barrier") == [pytest.approx(0.36626, abs=1e-5), None]


def test_a_problem_that_is_no_failed_call_still_ends_with_status_1(capsys):
    assert main(["new", "aggregation", "mine.xlsx", "--set", "Risks=", "--set", "Observations="]) == 1
    assert main(["calc", "mine.xlsx"]) == 1
    assert capsys.readouterr().err.count("Problem: a sum needs two risks") == 2


def test_raa_as_polish_excel_saves_it(tmp_path):
    def polish(cell):
        return f"{cell:,.2f}".replace(",", "\xa0").replace(".", ",") if cell else ""

    (_, *ages), *rows = shared_rows("raa.csv")
    lines = ["Trójkąt szkód", ";".join(["Rok", *(f"{age:.0f}" for age in ages)])]
    lines += [";".join([f"{origin:.0f}", *map(polish, amounts)]) for origin, *amounts in rows]
    (tmp_path / "raa.csv").write_bytes("\r\n".join(lines).encode("cp1250"))
    assert main(["new", "reserving", "mine.xlsx", "--set", "Triangle=@raa.csv"]) == 0
    assert stored("mine.xlsx", "TotalIBNR") == [pytest.approx(52_135, abs=0.5)]


MANUAL = (ROOT / "docs" / "templates.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("line", re.findall(r"^```sh\naktuar-xl (.*)\n```", MANUAL, flags=re.MULTILINE))
def test_the_worked_examples_of_the_manual_run(line):
    assert main(shlex.split(line)) == 0
