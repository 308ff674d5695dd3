"""`[schedule]`: tables as engineers keep them, their bad rows, and the workbook that comes back."""

import io

import pandas as pd
import pytest
import xlsxwriter
from pytest import approx
from python_calamine import CalamineWorkbook
from support import codes, noted, refusal

import reliab
from reliab import Beam, DesignSituation, Glulam, LineLoad, Loads, Occupancy, PointLoad, Snow, Wind
from reliab.files.schedules.reader import read_schedule
from reliab.files.tables.grid import Source
from reliab.report.exports.export import export_results
from reliab.study.runner import prepare
from reliab.units import parse

HEADER = "beam,grade,width (mm),depth (mm),span (m),spacing (m),dead (kPa)"
ROW = "B1,24f-E,130,456,8,2.4,1"
OTTAWA = {"snow": {"site": "Ottawa"}}
ONE_WIDTH = {"widths": ["130 mm"]}


def study_of(folder, text, loads=OTTAWA, **more):
    (path := folder / "beams.csv").write_text(text, encoding="utf-8")
    return {"schedule": {"file": str(path), **more.pop("keys", {})}, "sizing": ONE_WIDTH, **more} | (
        {"loads": loads} if loads else {}
    )


def values_of(content, **options):
    content = content.encode() if isinstance(content, str) else content
    (row,) = read_schedule(Source(name="beams", content=content, **options)).rows()
    return row.values, dict(row.faults)


def workbook(*sheets):
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        for rows in sheets:
            sheet = book.add_worksheet()
            for i, row in enumerate(rows):
                sheet.write_row(i, 0, row)
    return file.getvalue()


@pytest.mark.parametrize(
    ("content", "spans"),
    [
        ("Mark,Spans [m],DL (kN/m²)\nB1,7 + 9.5,1.5\n", [7, 9.5]),
        ('Level 2 beams\n\nMember,Span,Dead load\n,m,kPa\nB1,"7, 9.5",1.5\n', [7, 9.5]),
        ("beam;span (m);dead (kPa)\nB1;7+9,5;1,5\n", [7, 9.5]),
        ("beam\tspan_m\tdead_kpa\nB1\t7/9.5\t1.5\n", [7, 9.5]),
        ("beam,Span (m),Dead (K Pa)\nB1,７＋９．５,１．５\n", [7, 9.5]),
        ("beam,span (m),dead (kN / sq m)\nB1,7,1.5\n", [7]),
        ("beam,span,dead\nB1,3 x 6 m,1.5 kPa\n", [6, 6, 6]),
        ('beam,span (m),dead (kPa)\nB1,"20\'-6"" + 7000 mm",1.5\nTotal,13,\n', [6.2484, 7]),
        ('beam,span (ft),dead (Pa)\nRoof beams,,\nB1,20 1/2,"1,500"\n', [6.2484]),
        (workbook([["notes"]], [["Job 12"], [], ["Beam", "Span (mm)", "Dead (kPa)"], ["B1", 7000, 1.5]]), [7]),
    ],
)
def test_a_schedule_is_read_as_it_is_written(content, spans):
    values, faults = values_of(content)
    assert [parse(each, "length") / 1e3 for each in values["spans"]] == approx(spans)
    assert (values["name"], parse(values["dead"], "stress"), faults) == ("B1", approx(1.5e-3), {})


def test_the_unit_of_a_load_says_what_it_acts_on():
    values, _ = values_of(
        "span (m),dead (psf),dead (plf),point dead (kip),point at (m),size (in),occupancy\n"
        "8,1,2,3,4,5 1/8 x 12,office\n"
    )
    assert values == {"spans": ["8 m"], "dead": "1 psf", "dead line": "2 plf", "dead point": "3 kip", "at": "4 m"} | {
        "section": ["5 1/8 in", "12 in"],
        "use": "office",
    }


@pytest.mark.parametrize(
    ("cells", "field"),
    [
        ('"7,9",1', "spans"),
        ("8,#N/A", "dead"),
        ("8,NaN", "dead"),
        ("8,heavy", "dead"),
        ("8 kPa,1", "spans"),
        ("8,1 kN", "dead"),
        ("7-9,1", "spans"),
    ],
)
def test_a_doubtful_cell_is_a_fault(cells, field):
    assert list(values_of(f"beam,span (m),dead (kPa)\nB1,{cells}\n")[1]) == [field]


def test_each_row_is_the_beam_that_a_script_would_build(tmp_path):
    text = (
        f"{HEADER},live (kPa),use,snow (kPa),uplift (kPa),right overhang (m),"
        "dead (kN/m),point snow (kN),point at (m),bearing (mm)\n"
        f"{ROW},,,,,,,,,\nB2,24f-EX,130,570,6 + 7,2,1.5,2,storage,0,,,2,,,200\n"
        "B3,24f-EX,130,494,7,3,0.5,,,3,-1.5,2,,10,9,\n"
    )
    results = reliab.run(study_of(tmp_path, text, keys={"self_weight": True}))
    size = {"width": 130, "self_weight": True}
    beams = [
        Beam(Glulam.grade("24f-E"), **size, depth=456, span=8000),
        Beam(
            Glulam.grade("24f-EX"),
            **size,
            depth=570,
            spans=[6000, 7000],
            bearing=200,
            loads=[LineLoad("dead", 2)],
            name="B2",
        ),
        Beam(
            Glulam.grade("24f-EX"),
            **size,
            depth=494,
            span=7000,
            overhangs=[0, 2000],
            loads=[PointLoad("snow", 1e4, at=9000)],
            name="B3",
        ),
    ]
    loads = [
        Loads(dead="1 kPa", snow=Snow("Ottawa")),
        Loads(dead="1.5 kPa", occupancy=Occupancy("storage", nominal="2 kPa")),
        Loads(dead="0.5 kPa", snow=Snow("Ottawa", nominal="3 kPa"), wind=Wind(uplift="1.5 kPa")),
    ]
    situations = [DesignSituation(*each, spacing=spacing) for *each, spacing in zip(beams, loads, (2400, 2000, 3000))]
    for row, each in zip(results["schedule"].itertuples(), situations):
        check, sized = each.check(), each.size(**ONE_WIDTH)
        assert (row.utilisation, row.beta) == approx((max(check.utilisation.values()), each.reliability("system").beta))
        assert (row.meets_code, row.governs) == (check.passes, check.governs)
        assert (row.code_depth_mm, row.target_depth_mm) == (sized.by_code.depth, sized.by_target.depth)
    assert results["schedule"]["warning_codes"].tolist() == ["", "", "support-uplift"]
    scripted = reliab.check_schedule(situations, **ONE_WIDTH)
    pd.testing.assert_frame_equal(scripted.to_frame(), results["schedule"].drop(columns="row"))
    assert "Schedule of 3 beams" in str(scripted)


def test_the_quick_search_finds_the_section_of_the_full_one():
    beam = Beam(Glulam.grade("24f-EX"), spans=[6000] * 3, self_weight=True, bearing=250)
    floor = DesignSituation(beam, Loads(dead="1.5 kPa", occupancy="storage"), spacing=3000)
    columns = ["width_mm", "depth_mm", "governs", "meets_code", "meets_target"]
    pd.testing.assert_frame_equal(
        reliab.check_schedule([floor]).to_frame("sizing")[columns], floor.size().to_frame()[columns]
    )


def test_a_bad_row_is_named_with_its_column_and_the_others_run(tmp_path):
    bad = {
        "B2,24f-Q,130,456,8,2.4,1": "grade",
        "B3,24f-E,wide,456,8,2.4,1": "width (mm)",
        "B4,24f-E,130,456,8000,2.4,1": "span (m)",
        "B5,24f-E,130,456,,2.4,1": "span (m)",
        "B6,24f-E,130,456,8,,1": "spacing (m)",
        "B7,24f-E,130,456,8,2.4,-1": "dead (kPa)",
        "B8,24f-E,130,456,8,2.4,": "dead (kPa)",
        "B9,24f-E,,456,8,2.4,1": "width (mm)",
    }
    results = reliab.run(study_of(tmp_path, "\n".join([HEADER, *bad, ROW, "B10,24f-E,40,456,8 + 8,2.4,1"])))
    table = results["schedule"]
    assert table["status"].tolist() == ["failed"] * 8 + ["ok", "failed"]
    for number, (column, message) in enumerate(zip(bad.values(), table["message"]), 2):
        assert f'beams.csv, row {number}, column "{column}": ' in message
    slender = table.iloc[-1]  # it is refused as it stands, but still gets a section that will do
    assert ("row 11: " in slender["message"], slender["code_width_mm"]) == (True, 130)
    assert "NO VERDICT for 9" in str(results)


def test_the_workbook_comes_back_in_the_units_of_the_study(tmp_path):
    header = "Mark,Grade,Size (in),Span (ft),Trib width (ft),DL (psf),Snow (psf),Notes"
    text = f"{header}\n007,24F-V4,5 1/8 x 12,30,10,15,28,=SUM(A1)\nB2,24F-V4,5 1/8 x 21,30,10,15,28,\n"
    study = study_of(tmp_path, text, None, basis="us", units="imperial", check={"format": "nds-asd"})
    results = reliab.run(study | {"sizing": {"widths": ["5.125 in"]}}, tmp_path / "out")
    book = CalamineWorkbook.from_path(export_results(tmp_path / "out", "xlsx", None))
    names, *rows = book.get_sheet_by_name("Schedule").to_python()
    first, second = (dict(zip(names, each)) for each in rows)
    assert names[:8] == header.split(",")
    assert [first[each] for each in ("Mark", "Span (ft)", "Notes", "code check")] == ["007", 30, "=SUM(A1)", "FAILS"]
    # Under D + S, Fb·CD·CV·S must reach 48,375 lb·ft. 16.5 in would do, but the deflection of span/180 needs 18 in.
    assert (
        5 * 43 * 10 / 12 * 360**4 / (384 * 1.8e6 * 5.125 * 18**3 / 12)
        < 2
        < 5 * 43 * 10 / 12 * 360**4 / (384 * 1.8e6 * 5.125 * 16.5**3 / 12)
    )
    assert [second[f"smallest {each} by the code (in)"] for each in ("width", "depth")] == [5.125, 18]
    assert (second["code check"], second["largest factored reaction (lb)"]) == ("PASSES", approx(6450))
    assert "NDS 2018 (ASD)" in str(results)
    again = {"schedule": {"file": str(tmp_path / "out" / "results.xlsx"), "sheet": "Schedule"}}
    assert reliab.run(study | again)["schedule"]["utilisation"].tolist() == approx(
        results["schedule"]["utilisation"].tolist()
    )


def test_what_is_not_read_or_is_assumed_is_said(tmp_path):
    text = f"{HEADER},live (kPa),snow (kPa),factored crane (kN),floor\n{ROW},2,2,5,2nd\n{ROW},2,2,5,3rd\n"
    notes = prepare(study_of(tmp_path, text, None, keys={"grade": "20f-E"})).notes()
    assert {"unread-column", "same-name", "no-category", "no-site", "reading", "unused-key"} <= set(notes["code"])
    assert "bad-row" not in set(notes["code"])


def test_a_schedule_stands_beside_the_beams_of_a_study(tmp_path):
    beams = {"own": {"grade": "24f-E", "width": "130 mm", "depth": "456 mm", "spans": ["6 m", "6 m"], "spacing": "3 m"}}
    loads = OTTAWA | {"dead": {"nominal": "1 kPa"}}
    results = reliab.run(
        study_of(tmp_path, f"{HEADER}\nB1,24f-E,130,456,8,,\n", loads, beams=beams, check={"spacing": "2 m"})
    )
    assert results["verdicts"].groupby("beam")["spacing_m"].first().to_dict() == {"B1": 2, "own": 3}
    assert all(words in str(results) for words in ("Schedule of 1 beam", "own: 130 × 456 mm", "spans 6 + 6 m"))
    assert (codes(results), "patterns" in noted(results)) == (set(), True)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("beam,length of fence\nB1,8\n", "no column of spans"),
        (f"{HEADER}\n", "no rows"),
        (f"{HEADER},DL (psf)\n{ROW},20\n", "mean the same"),
        ("\n".join([HEADER, *[ROW] * 10_001]), "limit of 10,000 beams"),
    ],
    ids=range(4),
)
def test_a_table_that_is_no_schedule_is_refused(tmp_path, text, words):
    assert words in refusal(study_of(tmp_path, text))


def test_a_schedule_may_have_more_beams_than_a_section(tmp_path):
    text = "\n".join([HEADER, *(f"B{i},24f-E,130,456,8,2.4,1" for i in range(600))])
    assert "bad-row" not in set(prepare(study_of(tmp_path, text)).notes()["code"])


def test_a_schedule_of_line_loads_needs_no_spacing(tmp_path):
    text = "beam,grade,size (mm),span (m),dead (kN/m),live (kN/m)\nB1,24f-E,130 x 456,8,2,5\n"
    (row,) = reliab.run(study_of(tmp_path, text, None))["schedule"].itertuples()
    assert (row.max_reaction_kn, pd.isna(row.spacing_m)) == (approx((1.25 * 2 + 1.5 * 5) * 4), True)


@pytest.mark.parametrize("header", ["Live, office", "snow drift (kPa)", "dead (factored)", "Length (m)"])
def test_a_column_that_may_be_a_load_but_is_not_read_marks_every_verdict(tmp_path, header):
    table = reliab.run(study_of(tmp_path, f'{HEADER},"{header}"\n{ROW},2\n'))["schedule"]
    assert (table["status"][0], table["warning_codes"][0]) == ("warning", "unread-column")


def test_a_load_width_is_the_spacing():
    assert values_of("span (m),load width (m)\n8,3\n")[0] == {"spans": ["8 m"], "spacing": "3 m"}


def test_a_section_that_meets_the_target_but_fails_the_code_is_marked(tmp_path):
    """β leaves out bearing. The reaction of (1.25·1 + 1.5·2.32)·2.4·4 = 45 kN is too much for 30 mm at any depth,
    which resists at most 0.8·7·1.15·130·30 N = 25 kN.
    """
    text = f"{HEADER},bearing (mm)\n{ROW},30\n{ROW.replace('B1', 'B2')},150\n"
    summary = str(reliab.run(study_of(tmp_path, text), tmp_path / "out"))
    assert [line.split()[0] for line in summary.splitlines() if line.endswith("mm *")] == ["B1"]
    assert "A section with * fails the code check." in summary
    book = CalamineWorkbook.from_path(export_results(tmp_path / "out", "xlsx", None))
    _, *rows = book.get_sheet_by_name("Schedule").to_python()
    assert [row[0] for row in rows if "for the target β fails the code check" in row[-1]] == ["B1"]
