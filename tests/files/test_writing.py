import csv
import datetime as dt
import math

import numpy as np
import openpyxl
import pytest

from aktuar_xl.core.errors import BadInput
from aktuar_xl.files.atomic import write_atomically
from aktuar_xl.files.tables import read_table
from aktuar_xl.files.writing import write_table

LABELS = ["=1+1", "@x", "+1", "-x", " =1", "\t=1", "a;=1", "a\n=1", "{=1}", "http://example.org", "<r><f>1</f></r>"]


@pytest.mark.parametrize("name", ["out.csv", "out.XLSX"])
def test_a_table_reads_back_at_full_precision(tmp_path, name):
    day = dt.date(2024, 2, 29)
    write_table(tmp_path / name, [["Oddział", "Reserve", "Day"], ["Łódź", -1 / 3, day], ["x", math.nan, np.int64(7)]])
    assert read_table(tmp_path / name).rows()[1:] == [["Łódź", -1 / 3, day], ["x", None, 7]]


def test_labels_are_text_in_a_workbook(tmp_path):
    write_table(tmp_path / "out.xlsx", [LABELS, LABELS])
    for row in openpyxl.load_workbook(tmp_path / "out.xlsx").active.iter_rows():
        assert [(cell.value, cell.data_type) for cell in row] == [(label, "s") for label in LABELS]


@pytest.mark.parametrize("delimiter", ",;\t")
def test_no_field_of_a_csv_file_starts_a_formula_however_it_is_split(tmp_path, delimiter):
    write_table(tmp_path / "out.csv", [["x", label] for label in LABELS] + [[label] for label in LABELS])
    with (tmp_path / "out.csv").open(encoding="utf-8", newline="") as file:
        fields = [field.strip() for row in csv.reader(file, delimiter=delimiter) for field in row]
    assert len(fields) >= 2 * len(LABELS)
    assert not any(field.startswith(("=", "+", "-", "@")) for field in fields)


@pytest.mark.parametrize(("name", "message"), [("out.xls", "must end in .csv or .xlsx"), ("no/out.csv", "folder")])
def test_a_bad_path_is_refused(tmp_path, name, message):
    with pytest.raises(BadInput, match=message):
        write_table(tmp_path / name, [["a"]])


def test_an_interrupted_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    path = tmp_path / "out.csv"
    path.write_bytes(b"old")
    monkeypatch.setattr("os.fsync", interrupt)
    with pytest.raises(KeyboardInterrupt):
        write_atomically(path, b"new")
    assert [(file, file.read_bytes()) for file in tmp_path.iterdir()] == [(path, b"old")]
