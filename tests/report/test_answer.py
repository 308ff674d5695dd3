"""The answer as its reader meets it: its form, its units, its figures, and a notebook."""

import base64
import re
import tomllib

import pandas as pd
import pytest
from pytest import approx
from support import A8U, GRADED, ROOF, check_study

import reliab
from reliab.report import export
from reliab.report.display import Units
from reliab.study.examples import example_named

WHISTLER = {"dead": {"nominal": "1 kPa"}, "snow": {"site": "Whistler"}}
SI = re.compile(r"\d (mm|m|MPa|kPa|kN|kN/m)\b|\((mm|m|m³|MPa|1/MPa|kPa|kN/m)\)")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("results")
    reliab.run(
        check_study(GRADED | {"service": "wet"}, WHISTLER) | {"sizing": {"widths": ["175 mm", "215 mm"]}}, folder
    )
    return folder


def lines(results):
    return str(results).split("\n\n")[1].splitlines()


def test_the_answer_is_the_question_two_verdicts_what_governs_and_what_was_not_checked(folder):
    question, code, target, limits, sizes, unchecked = lines(results := reliab.load(folder))
    assert all(
        each in question for each in ("130 × 456 mm", "24f-E", "8 m", "2.4 m apart", "Whistler", "wet", "50 years")
    )
    assert code.startswith("FAILS the code") and f"bending is at {14 * 2.4 * 8 / (124.075 * 0.8):.0%}" in code
    assert target.startswith(f"MISSES the target: β = {results['verdicts']['beta'][1]:.2f} against 3")
    assert f"the code up to {int(1000 * 124.075 * 0.8 / 14 / 8) / 1000} m apart (bending governs)" in limits
    assert all(f"{row.width_mm:g} × {row.depth_mm:g} mm" in sizes for row in results["sizing"].itertuples())
    assert unchecked.startswith("Not checked:") and "shear" not in unchecked and "bearing" in unchecked
    assert "stand for the true loss" in str(results)


def test_what_just_fails_does_not_read_as_the_limit():
    limits = reliab.run(check_study())["check"].iloc[0]
    assert "bending is at 100.1%" in str(reliab.run(check_study(spacing=f"{limits['code_spacing_m'] * 1.0005} m")))
    assert re.search(
        r"MISSES.* β = 2\.99\d against 3", str(reliab.run(check_study(spacing=f"{limits['target_spacing_m']} m")))
    )


def test_bending_alone_is_never_said_to_govern_and_a_derived_strength_is_not_the_codes():
    study = {
        "beams": {"b": A8U | {"count": 3000}},
        "loads": ROOF,
        "spacing": {"values": ["2 m"], "methods": ["integration"], "limit_states": ["bending"]},
    }
    said = str(reliab.run(study))
    assert "governs" not in said and "Not checked: shear, deflection" in said
    assert "derived from its simulation" in said and "By the code it" not in said
    checked = str(reliab.run(study | {"check": {"spacing": "2 m"}}))
    assert "which no code lists" in checked and "It meets those equations up to" in checked


def test_a_section_that_deflection_decides_is_given_with_its_beta_in_deflection():
    more = {"loads": {"occupancy": {"model": "office"}}, "sizing": {}, "deflection": {"target_beta": 1.5}}
    results = reliab.run(check_study() | more)
    row, said = results["sizing"].iloc[1], str(results)
    assert (
        f"β = {row['beta']:.2f} against 3 in strength, and deflection governs with {row['beta_deflection']:.2f}" in said
    )


def test_imperial_units_reach_every_sentence_table_and_figure_but_no_stored_table(tmp_path):
    beams = {"named": GRADED | {"self_weight": True}, "made": A8U | {"layup": "T1 18*D Cc", "count": 500}}
    study = check_study(spacing="8 ft") | {
        "beams": beams,
        "sizing": {"widths": "130 mm"},
        "shear": {},
        "classical": {"made": {}},
    }
    study |= {"spacing": {"values": ["2 m"], "methods": ["integration"]}, "fire": {"load": "5 kN/m", "rating": "1 h"}}
    imperial = reliab.run(study | {"units": "imperial"}, tmp_path)
    assert "5.118 × 17.95 in Douglas-fir 24f-E on 26.25 ft, 8 ft apart" in str(imperial) and "10.4 psf dead" in str(
        imperial
    )
    assert imperial["check"].equals(
        reliab.run(check_study(beams["named"], spacing="2438.4 mm") | {"beams": beams})["check"]
    )
    page = (tmp_path / "report.html").read_text(encoding="utf-8").partition("The study, with its defaults")[0]
    assert not SI.search(str(imperial)) and not SI.search(page) and "4,440 psi in bending" in page
    assert not any(SI.search(base64.b64decode(each).decode()) for each in re.findall(r'base64,([^"]+)', page))
    assert imperial.figure("check").axes[0].lines[-1].get_xdata() == approx([8, 8])
    assert imperial.figure("shear").axes[0].lines[0].get_xdata()[0] == approx(129 * 304.8 * 2130 / 304.8**3)


def test_text_in_quotes_or_in_a_formula_keeps_its_units():
    text = 'From 305 to 610 mm deep, A above 20 m², as in "0.5 kPa".'
    assert Units(imperial=True).text(text) == text.replace("305 to 610 mm", "12 to 24 in")


def test_figures_by_name_and_in_a_notebook(folder):
    results = reliab.load(folder)
    assert results.figure_names() == ["check", "sizing"]
    assert results.figure("sizing").axes[1].get_xlabel() == "depth (mm)"
    assert results.figure()._repr_png_().startswith(b"\x89PNG")
    with pytest.raises(reliab.InputError, match='Did you mean "sizing"'):
        results.figure("sizng")
    shown = results._repr_html_()
    assert shown.index("FAILS the code") < shown.index("<img") and "<table" not in shown and "<body" not in shown


@pytest.mark.parametrize(("kind", "mark"), [("svg", b"<svg"), ("pdf", b"%PDF"), ("png", b"PNG")])
def test_figures_as_files(folder, tmp_path, kind, mark):
    export.export_results(folder, kind, tmp_path / f"mine.{kind}", figure="check")
    assert mark in (tmp_path / f"mine.{kind}").read_bytes()[:300]


def test_the_main_figure_is_on_the_first_screen_and_a_phone_does_not_scroll_sideways(browser, tmp_path):
    reliab.run(tomllib.loads(example_named("check")), tmp_path)
    for width, height, panels in ((1280, 720, 1), (390, 844, 2)):
        page = browser.new_page(viewport={"width": width, "height": height})
        page.goto((tmp_path / "report.html").as_uri())
        first = page.locator("#main .panel").first.bounding_box()
        assert first["y"] + first["height"] < height and page.locator("#main img:visible").count() == panels
        assert page.evaluate("document.documentElement.scrollWidth") == width


def test_every_failing_beam_of_a_long_list_is_named_and_comes_first():
    constant = {"dead": {"nominal": "3 kPa", "cov": 0}}  # quick to integrate
    beams = {f"B{i:02}": GRADED | {"depth": "304 mm" if i % 14 == 0 else "798 mm"} for i in range(1, 29)}
    _, roll, first, second, *_ = str(reliab.run(check_study(loads=constant) | {"beams": beams})).split("\n\n")
    assert re.fullmatch(r"FAILS the code, 2 of 28 beams: B14 \(deflection at \d+%\), B28 .*\nMISSES .*B14.*B28.*", roll)
    assert first.startswith("B14:") and second.startswith("B28:")


def test_every_failed_row_is_named_however_many_reasons_there_are():
    table = pd.DataFrame({"beam": [f"B{i:02}" for i in range(40)], "status": "failed"})
    said = str(reliab.Results({"own": table.assign(message=[f"Reason {max(i, 9)}." for i in range(40)])}))
    assert all(name in said for name in table["beam"])


def test_an_assumed_target_is_reported_and_decides_only_once_it_is_set():
    study = check_study(GRADED, {"dead": {"nominal": "0.5 kPa"}, "occupancy": {"model": "office"}}, "2.2 m")
    assumed, given = (reliab.run(study | more) for more in ({}, {"deflection": {"target_beta": 1.5}}))
    deflection, (_, plain), (_, decided) = (
        assumed["check"].iloc[2],
        *(each["verdicts"].itertuples() for each in (assumed, given)),
    )
    assert deflection["beta"] < 1.5 < 3 < plain.beta and (plain.meets, plain.governs) == (True, "bending")
    assert "MEETS the target" in str(assumed) and "assumed target of 1.5 does not decide" in str(assumed)
    assert (decided.meets, decided.governs, decided.beta, decided.target_beta) == (
        False,
        "deflection",
        deflection["beta"],
        1.5,
    )
    assert re.search(r"MISSES the target: β = \S+ against 1.5 in deflection; β = \S+ against 3", str(given))
