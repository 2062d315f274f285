import datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest

from geobci import DataWarning
from geobci.analysis import fit_performance, predictor_table, read_table
from support.common import run_command

PLAIN = "subject,âge,accuracy\n007,31,80.6\nZoë,-2.5,1234.5\n"
EUROPEAN = "subject;âge;accuracy\n007;31;80,6\nZoë;-2,5;1.234,5\n"
SAVED = {
    "plain": PLAIN.encode(),
    "byte-order mark": PLAIN.encode("utf-8-sig"),
    "UTF-16 with tabs": PLAIN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "Windows": EUROPEAN.encode("cp1252"),
    "percent signs": EUROPEAN.replace("80,6", "80,6\u00a0%").replace("4,5", "4,5%").encode(),
    "quoted commas": 'subject,âge,accuracy\n007,31,"80,6"\nZoë,"\u22122,5","1 234,5"'.encode(),
    "thousands": PLAIN.replace("1234.5", '"1,234.5"').encode(),
    "title": f"Study 2, spring\n\n{EUROPEAN}".encode(),
    "padded title": f"Study 2;;\nExported;2024;\n;;\n{EUROPEAN}".encode(),
    "empty rows and columns": (",,,,\n," + PLAIN.replace("\n", ",\n,,,,\n\n,")).encode(),
    "Excel's hint": f"sep=;\n{EUROPEAN}".encode(),
    "spaces": PLAIN.replace(",", " , ").encode(),
    "the key last": "âge,accuracy,subject\n31,80.6,007\n-2.5,1234.5,Zoë".encode(),
    "a nameless key": PLAIN.removeprefix("subject").encode(),
}


@pytest.fixture
def read(tmp_path):
    def written(content, **options):
        path = tmp_path / "table.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_table(path, **options)

    return written


def assert_is_the_table(table):
    assert table.to_dict("index") == {
        "007": {"âge": 31, "accuracy": 80.6},
        "Zoë": {"âge": -2.5, "accuracy": 1234.5},
    }


@pytest.mark.filterwarnings("ignore:.*read as Windows-1252")
@pytest.mark.parametrize("form", SAVED)
def test_text_as_people_save_it(read, form):
    assert_is_the_table(read(SAVED[form]))


def test_a_guessed_code_page_is_named(read):
    with pytest.warns(DataWarning, match="Windows-1252"):
        read(SAVED["Windows"])


def test_a_workbook_with_a_title_percentages_and_dates(tmp_path):
    book = openpyxl.Workbook()
    for row in (
        ["Study 2"],
        [],
        ["subject", "âge", "accuracy"],
        ["007", 31, 0.806],
        [],
        ["Zoë", "-2,5", 12.345],
    ):
        book.active.append(row)
    book.active["C4"].number_format = book.active["C6"].number_format = "0.0%"
    book.save(tmp_path / "table.xlsx")
    assert_is_the_table(read_table(tmp_path / "table.xlsx"))

    book.active["A4"], book.active["A6"] = datetime.date(2025, 3, 1), 12
    book.create_sheet("notes").append(["text"])
    book.save(tmp_path / "table.xlsx")
    with pytest.warns(DataWarning, match="several sheets"):
        assert list(read_table(tmp_path / "table.xlsx").index) == ["2025-03-01", "12"]


@pytest.mark.parametrize(("other", "expected"), [("0,5", 1.234), ("0.5", 1234)])
def test_other_cells_settle_a_doubtful_number(read, other, expected):
    assert read(f"id;x\na;1,234\nb;{other}").at["a", "x"] == expected


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("1,234", "x is '1,234' for a"),
        ("12 kg", "x is '12 kg' for a"),
        ("n/a", "x of a"),
        ("", "x of a"),
    ],
)
def test_a_doubtful_or_missing_value_is_named(read, cell, message):
    with pytest.raises(ValueError, match=message):
        rows = "".join(f"s{k};{k};{k * k}\n" for k in range(9))
        fit_performance(read(f"id;x;y\na;{cell};5\n{rows}"), "y", ["x"], permutations=0)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "holds no table"),
        (b"PK\x03\x04 cut short", "workbook"),
        (b"\xd0\xcf\x11\xe0 an old xls", "CSV or xlsx"),
        ("a,1,2\nb,3,4", "column names"),
        ("id,x,x\na,1,2", "two columns named x"),
        ("id,x\na,1\na,2", "Lines 2 and 3"),
        ("id,x,y\na,1,2\n,3,4", "Line 3 .* has no id"),
        ("id,x\na,1\nb,2,5\nc,3", "Line 3 .* decimal marks"),
        ("id,x\na,80%\nb,0.7", "0.7 among percentages"),
    ],
)
def test_a_broken_table_is_explained(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


def test_a_row_of_means_is_no_subject(read):
    with pytest.warns(DataWarning, match="line 4"):
        assert_is_the_table(read(PLAIN + "Mean,14,657\n"))


def test_exported_text_is_no_formula_and_reads_back(tmp_path):
    table = pd.DataFrame({"@x": [-1.5, np.nan]}, pd.Index(["=1+1", "-b"], name="subject"))
    table.to_csv(tmp_path / "in.csv")
    run_command("predict", tmp_path / "in.csv", "-o", tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_text().split() == ["subject,'@x", "'=1+1,-1.5", "'-b,"]
    pd.testing.assert_frame_equal(read_table(tmp_path / "out.csv"), table)


def test_tables_join_by_subject_and_name_who_is_absent():
    ages, scores = {"subject": ["a", "b"], "age": [1, 2]}, {"id": ["b"], "score": [5]}
    with pytest.warns(DataWarning, match="score has no row for a"):
        joined = predictor_table([], [ages, scores])
    np.testing.assert_array_equal(joined.loc[["a", "b"]], [[1, np.nan], [2, 5]])
    with pytest.raises(ValueError, match="Two tables have a column age"):
        predictor_table([], [ages, ages])
