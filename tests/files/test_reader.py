import io

import numpy as np
import pandas as pd
import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from reliab import InputError
from reliab.files.tables import grid
from reliab.files.tables.grid import Source
from reliab.files.tables.reader import read_table

CLEAN = "id,place,MOR (MPa),E\n007,Québec,48.5,12500\n008,Lévis,1041.25,9800\n"
SAVED = {
    "clean": CLEAN.encode(),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-le"),
    "Windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "old Mac": CLEAN.replace("\n", "\r").encode(),
    "European": "id;place;MOR, MPa;E\n007;Québec;48,5;12.500\n008;Lévis;1.041,25;9.800\n".encode(),
    "spaces in numbers": "sep=;\nid;place;mor_mpa;E\n007;Québec;48,5;12\u00a0500\n008;Lévis;1 041,25;9 800\n".encode(),
    "thousands": 'id,place,MOR [MPa],E\n007,Québec,48.5,"12,500"\n008,Lévis,"1,041.25","9,800"\n'.encode(),
    "titles and units": (
        "MOR\nTests of May, by the lab\n\nid,place,MOR,E\n,,MPa,\n\n"
        "007,Québec,48.5,12500\n,,,\n008,Lévis,1041.25,9800\n"
    ).encode(),
    "spaces": ' ID , Place ,  mor  (MPA) , e \n 007 , "Québec" , 48.5 ,12500\n008,Lévis ,1041.25, 9800 ,\n'.encode(),
    "footer": f"{CLEAN}Mean,,544.9,11150\nSource: the lab's book\n".encode(),
}


def read(content, columns=("MOR",), **options):
    return read_table(
        Source(name="t.csv", content=content.encode() if isinstance(content, str) else content, **options), columns
    )


def workbook(**sheets):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for i, row in enumerate(rows):
                sheet.write_row(i, 1, row)
    return data.getvalue()


FRAME = pd.read_csv(io.StringIO(CLEAN), dtype={"id": str})
SAVED |= {
    "DataFrame": FRAME,
    "Parquet": FRAME.to_parquet(),
    "workbook": workbook(
        notes=[["none"]],
        data=[["A title"], [], list(FRAME), ["007", "Québec", 48.5, 12500], ["008", "Lévis", "1041,25", 9800]],
    ),
}


@pytest.mark.parametrize("way", SAVED)
@pytest.mark.oldest
def test_a_file_as_people_save_it_reads_as_the_clean_one(way):
    table = read(SAVED[way], ["id", "place", "MOR", "E"])
    assert table.text("id").tolist() == ["007", "008"]
    assert table.text("place").tolist() == ["Québec", "Lévis"]
    assert (table.numbers("MOR") * table.factor("MOR", None, "stress")).tolist() == [48.5, 1041.25]
    assert table.numbers("E").tolist() == [12500, 9800]


@given(st.lists(st.floats(-1e7, 1e7), min_size=1, max_size=9), st.sampled_from([",.", ".,", " ,", "'."]))
def test_numbers_survive_any_convention(values, marks):
    cells = [f"{value:,.2f}".translate(str.maketrans(",.", marks)) for value in values]
    assert read("MOR\n" + "\n".join(cells)).numbers("MOR") == approx(values, abs=0.0051)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("a,MOR\n\nx,1\ny,about 5\n", 't.csv, row 4, column "MOR": "about 5" is not a number'),
        ("a;MOR\nx;1.234\ny;987\n", 'row 2, column "MOR": "1.234" is ambiguous'),
        ("a;MOR\nx;1,5\ny;2.5\nz;3,5\n", 'row 3, column "MOR": "2.5" is ambiguous'),
        ("a,MOR\nx,48,5\n", "row 2 has 3 cells"),
        ("MOR (MPa),MOR (psi)\n1,2\n", "could mean any of"),
        ("a,MOE\nx,1\n", 'unknown column "MOR". Did you mean "MOE"'),
        ('MOR,note\n1,"open\n2,b\n3,c\n', "quote that opens in row 2"),
        ("a,MOR (psi)\n,MPa\nx,1\n", "both in psi and in MPa"),
        ("MOR\n", "no rows"),
        ("", "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(1, 200)), "not text"),
        (b"PK\x03\x04broken", "not a readable workbook"),
        (b"PAR1broken", "damaged Parquet"),
        (workbook(May=[["MOR"], [1]], June=[["MOR"], [2]]), "May, June.*Give `sheet`"),
    ],
    ids=lambda each: each[:25] if isinstance(each, str) else "binary",
)
def test_what_cannot_be_read_for_sure_is_refused_with_its_place(content, cause):
    with pytest.raises(InputError, match=cause):
        read(content).numbers("MOR")


def test_the_user_can_settle_an_ambiguity():
    assert read("a;MOR\nx;1.234\ny;987\n", decimal=",").numbers("MOR").tolist() == [1234, 987]
    assert read(workbook(May=[["MOR"], [1]], June=[["MOR"], [2]]), sheet="june").numbers("MOR").tolist() == [2]


def test_a_comment_is_left_out_but_a_label_that_looks_like_one_is_not():
    table = read("grade,MOR\n# 1,40\n# tested in May, by the lab\n# 2,35\n")
    assert table.numbers("MOR").tolist() == [40, 35] and "row 3" in table.notes[0]


def test_a_lone_column_with_a_comma_in_its_header_is_not_split():
    table = read("MOR, MPa\n48,5\n51,25\n")
    assert (table.numbers("MOR").tolist(), table.units["MOR"]) == ([48.5, 51.25], "MPa")


@pytest.mark.oldest
def test_a_cyrillic_code_page_is_recognised():
    table = read("сорт древесины,MOR\nпервый сорт,1\nвторой сорт,2\n".encode("cp1251"), ["сорт древесины"])
    assert table.text("сорт древесины")[0] == "первый сорт" and "cp1251" in table.notes[0]


def test_a_unit_that_contradicts_the_header_is_refused():
    assert read(CLEAN).factor("MOR", "N/mm2", "stress") == 1
    with pytest.raises(InputError, match="is in MPa, but `unit` says psi"):
        read(CLEAN).factor("MOR", "psi", "stress")


def test_an_error_of_unit_is_flagged_and_kept():
    table = read("MOR\n48\n51\n47000\n45\n52\n")
    (doubt,) = table.warnings_for("MOR", table.numbers("MOR"))
    assert "row 4" in doubt and len(table) == 5
    assert not table.warnings_for("MOR", np.array([3.0, 40, 300, 15, 90]))


def test_a_table_past_the_limit_is_refused_before_it_is_parsed():
    with pytest.raises(InputError, match="limit of 5,000,000 rows"):
        read(b"MOR\n" + b"\xff\n" * (grid.MAX_ROWS + 1000))


@pytest.mark.parametrize(
    "text",
    [
        "id MOE MOR\nB1 12.1 48.5\nB2 9.8 51.25\n",
        "Beam no  MOE (GPa)  MOR (MPa)\n-------  ---------  ---------\n"
        "Beam 1        12.1       48.5\nBeam 2         9.8      51.25\n",
        "id MOE (GPa) MOR (MPa)\nB1 12,1 48,5\nB2 9,8 51,25\n",
        "# MOE MOR\n1.21e+01 4.85e+01\n9.8e+00 5.125e+01\n",
        "Tests of 3 May\n\nid   MOE    MOR\nB1   12.1   48.5\nB2          51.25\n",
        'id MOE MOR\n"B 1" 12.1 48.5\n"B 2" NA 51.25\n',
    ],
)
def test_columns_parted_by_spaces(text):
    assert read(text).numbers("MOR").tolist() == [48.5, 51.25]


@pytest.mark.parametrize(
    ("text", "column", "options"),
    [
        ("48.5\n51.25\n", "MOR", {}),
        ("# tests\n48.5\n51.25\n", "", {}),
        ("48,5\n51,25\n", "1", {"decimal": ","}),
        ("MOR\n48,5\n51,25\n", "", {}),
        ("B1;48,5\nB2;51,25\n", "", {}),
        ("1, 48.5\n2, 51.25\n", "2", {}),
        ("1 48,5\n2 51,25\n", "2", {}),
        ("id,MOR\nB1,48.5\nB2,51.25\n", "2", {}),
        ("2019,2020\n1.5,48.5\n2.5,51.25\n", "2020", {}),
        (workbook(a=[[48.5], [51.25]]), "", {}),
    ],
    ids=lambda each: each[:20] if isinstance(each, str) else "",
)
def test_a_column_without_a_name(text, column, options):
    assert read(text, [column], **options).numbers(column).tolist() == [48.5, 51.25]


@pytest.mark.parametrize(
    ("content", "column", "cause"),
    [
        ("48,5\n51,25\n", "1", "one number or two"),
        ("1,48.5\n2,51.25\n", "MOR", "no header row.*from 1 to 2"),
        ("E,MOR\n1,48.5\n2,51.25\n", "", "2 columns of numbers"),
        ("id MOE MOR\nB1 12.1 48.5\nB2 51.25\nB3 11.0 44.0\n", "MOR", "row 3 has 2 cells"),
    ],
)
def test_a_column_that_is_not_sure_is_refused(content, column, cause):
    with pytest.raises(InputError, match=cause):
        read(content, [column]).numbers(column)


@pytest.mark.parametrize(
    ("header", "unit"), [("MOR (edgewise)", None), ("MOR (MPa) (dry)", "MPa"), ("MOR (%)", "%"), ("MOR [kN/m]", "kN/m")]
)
def test_a_remark_in_brackets_is_no_unit(header, unit):
    assert read(f"id,{header}\nB1,4\n", [header]).units[header] == unit


@pytest.mark.oldest
def test_a_workbooks_error_cell_is_refused_as_in_text():
    data = io.BytesIO()
    with xlsxwriter.Workbook(data) as book:
        book.add_worksheet("empty")
        sheet = book.add_worksheet()
        sheet.write_column(0, 1, ["MOR", 48.5, 0, 0, 51.0])
        sheet.write_formula(2, 1, "=NA()", None, "#N/A")
        sheet.write_formula(3, 1, "=1/0", None, "#DIV/0!")
    with pytest.raises(InputError, match='row 4, column "MOR": "#DIV/0!" is not a number'):
        read(data.getvalue()).numbers("MOR")


def test_a_polish_code_page_is_recognised():
    table = read("Próbka;Obciążenie\n;(N)\n1;4100,5\n".encode("cp1250"), ["Obciążenie"])
    assert (table.numbers("Obciążenie").tolist(), table.units["Obciążenie"]) == ([4100.5], "N")


@pytest.mark.parametrize("odd", ["", "\r\n", ";\r\n", "# a comment\r\n", "id;MOR\r\n", '"B;x";\r\n', "Bx;NA\r\n"])
@pytest.mark.oldest
def test_a_long_file_is_read_at_once_with_the_same_result(odd):
    values = np.random.default_rng(0).normal(45, 6, 6000).round(2)
    rows = [f"B{i};{value}\r\n".replace(".", ",") for i, value in enumerate(values)]
    table = read("".join(["A title\r\nid;MOR\r\n", *rows[:3000], odd, *rows[3000:], "The end of it"]))
    numbers = table.numbers("MOR")
    assert numbers[~np.isnan(numbers)].tolist() == values.tolist()
    assert (table.rows[0], table.rows[-1]) == (3, 6002 + bool(odd))
