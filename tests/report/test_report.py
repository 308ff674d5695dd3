import base64
import contextlib
import csv
import io
import re

import pandas as pd
import pytest
from python_calamine import CalamineWorkbook
from support import A8U, GIVEN, ROOF, ROOT, check_study, margin, spacing_study

import reliab
from reliab.report.exports import export
from reliab.report.results import redraw
from reliab.report.sections import APPENDIX, PARTS

FORMAT_1 = ROOT / "tests" / "fixtures" / "format_1"
SCRIPT, SUM = "<script>alert(1)</script>", "=1+1"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("results")
    tests = pd.DataFrame({"f": range(30, 50), "lot": ["@SUM(A1)", "$\\bad{$"] * 10})
    study = {
        "title": SCRIPT,
        "beams": {SUM: GIVEN, "_<b>$x^$": GIVEN},
        "loads": ROOF,
        "spacing": {"values": ["2 m", "3 m"]},
    }
    reliab.run(study | {"fits": {SCRIPT: {"file": tests, "column": "f", "by": "lot"}}}, folder)
    return folder


def test_the_report_needs_nothing_else_and_keeps_text_as_text(folder):
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert "<script" not in page and "<b>" not in page and "&lt;script&gt;" in page
    assert not re.search(r'(src|href)="(?!data:)', page)
    assert page.index("<h2>Results") < page.index("<img") < page.index("<h2>Assumptions and sources")
    assert "Simple span, laterally braced" in page[: page.index("<img")]


def test_no_heading_holds_a_sentence():
    assert [part.title for part in (PARTS | APPENDIX).values() if part.title.endswith(".")] == []


def test_the_names_that_a_user_gives_to_columns_and_cells_are_not_translated(tmp_path):
    problems = margin()["problems"]
    problems["swept"] = problems["margin"] | {"formula": "R - n*S", "sweep": {"n": [1, 1.5]}}
    swept, own = reliab.run({"problems": problems}), pd.DataFrame({"psi": [1.0], "method": ["my_form"]})
    reliab.Results({**swept, "mine": own}, swept.provenance).save(tmp_path)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert {"n", "psi", "standard normal value u"} <= set(re.findall("<th[^>]*>([^<]*)</th>", page))
    assert ">my_form<" in page and ">FORM<" in page and "sample size" not in page


def test_the_report_is_redrawn_from_the_tables_alone(folder):
    before = (folder / "report.html").read_bytes()
    (folder / "report.html").unlink()
    assert redraw(folder).read_bytes() == before


def test_a_workbook_opens_on_the_answer_and_holds_every_table_and_no_formula(folder, tmp_path, monkeypatch):
    monkeypatch.setattr(export, "SHEET_ROWS", 200)
    book = CalamineWorkbook.from_path(export.export_results(folder, "xlsx", tmp_path / "out.xlsx"))
    results = reliab.load(folder)
    assert set(results) < set(book.sheet_names)
    assert "\n".join(line for (line,) in book.get_sheet_by_index(0).to_python()) == str(results)
    header, first, *_ = book.get_sheet_by_name("spacing").to_python()
    assert first[0] == SUM and first[header.index("β")] == pytest.approx(results["spacing"]["beta"][0])
    assert "spacing (m)" in header
    pages = [book.get_sheet_by_name(name).height - 1 for name in book.sheet_names if name.startswith("strength_curves")]
    assert len(pages) > 1 and sum(pages) == len(results["strength_curves"])
    with pytest.raises(reliab.InputError, match="there already"):
        export.export_results(folder, "xlsx", tmp_path / "out.xlsx")


@pytest.mark.parametrize(
    ("options", "first", "header"),
    [({}, "Answer", None), ({"simulated": True}, "Answer", "MOR (MPa)"), ({"plain": True}, "fits", "mor_mpa")],
)
def test_the_simulated_beams_are_in_a_workbook_only_if_asked(options, first, header, tmp_path):
    book = CalamineWorkbook.from_path(export.export_results(FORMAT_1, "xlsx", tmp_path / "out.xlsx", **options))
    assert book.sheet_names[0] == first and ("simulated_beams" in book.sheet_names) == bool(header)
    assert not header or header in book.get_sheet_by_name("simulated_beams").to_python()[0]


def test_a_workbook_is_in_the_units_of_its_study_and_a_plain_one_in_si(tmp_path):
    beam = {"grade": "24F-V4", "width": "5 1/8 in", "depth": "21 in", "span": "30 ft"}
    loads = {"dead": {"nominal": "15 psf"}, "snow": {"nominal": "35 psf"}}
    reliab.run(check_study(beam, loads, "10 ft", "us", format="nds-asd") | {"units": "imperial"}, tmp_path)
    sheets = pd.read_excel(export.export_results(tmp_path, "xlsx", None), None, engine="calamine")
    assert sheets["beams"].loc[0, ["width (in)", "depth (in)", "span (ft)"]].tolist() == pytest.approx([5.125, 21, 30])
    assert sheets["reactions"]["max (lb)"].tolist() == pytest.approx([50 * 10 * 30 / 2] * 2)
    moment = sheets["check_working"].query("symbol == 'M'").iloc[0]
    assert (moment["value"], moment["unit"]) == (pytest.approx(50 * 10 * 30**2 / 8), "lb·ft")
    assert "plf" in moment["substitution"]
    assert not [name for table in sheets.values() for name in table if re.search(r"\((mm?|kN.*|[kM]Pa)\)", name)]
    plain = export.export_results(tmp_path, "xlsx", tmp_path / "plain.xlsx", plain=True)
    assert pd.read_excel(plain, "beams", engine="calamine")["depth_mm"][0] == pytest.approx(21 * 25.4)


def test_csv_keeps_a_formula_from_running(folder, tmp_path):
    export.export_results(folder, "csv", tmp_path)
    for name, column, text in (("spacing", "beam", f"'{SUM}"), ("fits", "group", "'@SUM(A1)")):
        with (tmp_path / f"{name}.csv").open(encoding="utf-8-sig", newline="") as file:
            assert text in [row[column] for row in csv.DictReader(file)]


def test_every_figure_draws_and_every_table_fits_a_printed_page(browser, tmp_path):
    reliab.load(FORMAT_1).save(tmp_path)
    page = browser.new_page(viewport={"width": 672, "height": 900})  # A4 inside its margins
    page.emulate_media(media="print")
    page.goto((tmp_path / "report.html").as_uri())
    widths = page.eval_on_selector_all("img", "images => images.map(image => image.naturalWidth)")
    assert len(widths) > 15 and min(widths) > 0
    assert (
        page.eval_on_selector_all(
            "table", "all => all.filter(t => t.offsetWidth > 672).map(t => t.closest('section').id)"
        )
        == []
    )
    assert page.pdf(format="A4").startswith(b"%PDF")


def test_a_single_simulated_beam_still_gets_its_report(tmp_path):
    reliab.run({"beams": {"b": A8U | {"count": 1}}, "specified_strength": {}}, tmp_path)
    assert "needs at least 19 values" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_the_answer_names_each_target_and_gives_a_beam_s_fire_ratings_together():
    study = {
        "beams": {"floor": A8U | {"count": 2000}},
        "loads": ROOF,
        "spacing": {"values": ["2 m"], "methods": ["integration"], "target_beta": 3.1},
        "deflection": {"span_ratio": 1000, "target_beta": 1.2},
        "fire": {"load": "3 kN/m", "rating": ["30 min", "45 min"], "unbraced_length": "0 m"},
    }
    answer = str(reliab.run(study))
    assert re.search(
        r"β = 1.2. Deflection under snow governs.*\n.*Bending alone would allow [\d.]+ m, for β = 3.1", answer
    )
    assert re.search(r"rating of 30 min and β .* rating of 45 min", answer) and answer.count("Fire resistance") == 1


def test_a_shared_failure_names_every_beam_that_it_concerns():
    spacing = {"values": ["2 m"], "methods": ["integration"], "target_beta": 14}
    answer = str(reliab.run({"beams": {"east": GIVEN, "west": GIVEN}, "loads": ROOF, "spacing": spacing}))
    assert "No result (maximum spacing: east and west)" in answer


def test_each_note_has_a_code_and_each_warning_is_said_once():
    few = GIVEN | {"strength": {"file": pd.DataFrame({"f (MPa)": range(40, 50)}), "column": "f"}}
    results = reliab.run(
        {"beams": {"few": few, "deep": A8U | {"layup": "T1 20*D Cc", "count": 200}}, "specified_strength": {}}
    )
    notes = results["notes"]
    assert notes["code"].str.fullmatch("[a-z]+(-[a-z]+)*").all()
    assert set(notes.query("kind == 'warning'")["code"]) == {"few-tests", "untested-size"}
    assert (
        results["specified_strength"]["capped"][1]
        and "upper limit applies" in results["specified_strength"]["message"][1]
    )
    assert str(results).count("is extrapolated") == 1 and "upper limit applies" not in str(results)


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_results_print_in_any_code_page(encoding):
    stream = io.TextIOWrapper(io.BytesIO(), encoding)
    with contextlib.redirect_stdout(stream):
        print(reliab.run(margin(title="Poutre 主梁")), flush=True)
    assert stream.buffer.getvalue().startswith(b"Poutre ??\n\nmargin: failure when R - S < 0\n  beta = 1.414")


def test_a_name_that_the_figures_font_lacks_is_left_to_the_browser(tmp_path):
    reliab.run(spacing_study() | {"beams": {"主梁": GIVEN}}, tmp_path)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    figures = [base64.b64decode(each).decode() for each in re.findall(r"base64,([^\"]+)", page)]
    assert any(re.search(r"<text[^>]*>[^<]*主梁", each) for each in figures) and "browser&#39;s font" in page
