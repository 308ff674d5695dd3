"""The summary as its reader meets it: its form, its units, its figures, and a notebook."""

import base64
import re
import tomllib

import pandas as pd
import pytest
from pytest import approx
from support import A8U, GIVEN, GRADED, ROOF, check_study, margin, spacing_study

import reliab
from reliab.examples import beam, roof
from reliab.report.display import Units
from reliab.report.exports import export
from reliab.report.summary import headline
from reliab.report.tables import Tables
from reliab.study.examples import example_named

WHISTLER = {"dead": {"nominal": "1 kPa"}, "snow": {"site": "Whistler"}}
OTTAWA = WHISTLER | {"snow": {"site": "Ottawa"}}
SI = re.compile(r"\d\s(mm|m|MPa|kPa|kN|kN/m)\b|\((mm|m|m³|MPa|1/MPa|kPa|kN/m)\)")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("results")
    reliab.run(
        check_study(GRADED | {"service": "wet"}, WHISTLER) | {"sizing": {"widths": ["175 mm", "215 mm"]}}, folder
    )
    return folder


def lines(results):
    return [line.strip() for line in str(results).split("\n\n")[1].splitlines()]


def test_the_summary_of_a_check_is_a_small_table(folder):
    heading, header, bending, shear, deflection, target, limits, *sizes, loads, unchecked = lines(
        results := reliab.load(folder)
    )
    assert heading == "b: 130 × 456 mm Douglas-fir 24f-E, span 8 m, 2.4 m spacing     CSA O86 / NBC 2020: FAILS"
    assert re.split(" {2,}", header) == ["utilisation", "where", "β (50 years)", "target"]
    beta = f"{results['check']['beta'][0]:.2f}".replace("-", "−")
    assert bending.split() == ["Bending", f"{14 * 2.4 * 8 / (124.075 * 0.8):.0%}", "midspan", beta, "3.0"]
    assert shear.split()[2] == "supports" and len(deflection.split()) == 4  # deflection has no target
    assert target.startswith("Target reliability: NOT MET in bending.")
    assert limits.startswith(f"Maximum spacing: {int(1000 * 124.075 * 0.8 / 14 / 8) / 1000} m by the code, ")
    found = zip(results["sizing"].itertuples(), sizes, strict=True)
    assert all(f"{row.width_mm:g} × {row.depth_mm:g} mm" in line for row, line in found)
    assert "Whistler" in loads and "wet service" in loads and "Moisture is not modelled" in str(results)
    assert unchecked.startswith("Not checked:") and "shear" not in unchecked and "bearing" in unchecked


def test_a_script_shows_the_same_summary_as_a_study():
    study, script = str(reliab.run(check_study(loads=OTTAWA))), str(roof.replace(beam=beam.replace(name="b")).verify())
    assert study == f"reliab study\n\n{script}"
    assert '<table class="grid">' in roof.verify()._repr_html_()
    assert str(roof.check()).startswith("CSA O86: PASSES\n")
    assert re.match(r"Reliability index in bending under snow: β = \d\.\d\d, by integration", str(roof.reliability()))


@pytest.mark.parametrize(
    ("study", "said"),
    [
        (
            check_study(),
            "the target of 3.0 corresponds to a failure probability of 0.0013 (about 1 in 740) in 50 years",
        ),
        (
            check_study(loads=ROOF | {"years": 1}, target_beta=4.7),  # EN 1990 pairs it with about one in a million
            "the target of 4.7 corresponds to a failure probability of 0.0000013 (about 1 in 770,000) in 1 year.",
        ),
        (margin(), "β = 1.41 corresponds to a failure probability of 0.079 (about 1 in 13)"),
        (
            {"beams": {"b": A8U | {"count": 200}}, "fire": {"load": "5 kN/m", "rating": "45 min"}},
            "in the first 45 min of a fire",
        ),
    ],
)
def test_beta_is_explained_with_its_probability_and_its_period(study, said):
    results = reliab.run(study)
    assert all(
        said in each and each.count("β is the reliability index") == 1 for each in (str(results), results._repr_html_())
    )


def test_what_has_a_beta_is_not_listed_as_unchecked():
    tested = reliab.Beam(reliab.Glulam.from_tests(range(40, 60)), width=130, depth=456, span=8000)
    curves = spacing_study(GRADED, limit_states=["bending"]) | {"shear": {}, "deflection": {}}
    for shown in (
        roof.replace(beam=tested).confidence(),
        roof.vary_assumptions(vary="model_error"),
        reliab.run(curves),
    ):
        assert "shear" not in re.search("Not checked: .*", str(shown))[0]
    assert "Not checked: fire" in str(reliab.run(curves))


@pytest.mark.parametrize("name", ["beam", "Beam 2"])
def test_a_beam_that_is_called_beam_is_named_once(name, tmp_path):
    few = GIVEN | {"strength": {"file": pd.DataFrame({"f (MPa)": range(40, 50)}), "column": "f"}}
    said = str(reliab.run(check_study() | {"beams": {name: few}}, tmp_path))
    assert f"Warning ({name}): " in said
    assert "beam beam" not in (said + (tmp_path / "report.html").read_text(encoding="utf-8")).lower()


def test_what_just_fails_does_not_read_as_the_limit():
    limits = reliab.run(check_study())["check"].iloc[0]
    assert re.search(
        r"Bending +100\.1%", str(reliab.run(check_study(spacing=f"{limits['code_spacing_m'] * 1.0005} m")))
    )
    said = str(reliab.run(check_study(spacing=f"{limits['target_spacing_m']} m")))
    assert re.search(r"NOT MET.* is 2\.99\d, and its target is 3\.0", said)


def test_bending_alone_is_never_said_to_govern_and_a_derived_strength_is_not_the_codes():
    study = {
        "beams": {"b": A8U | {"count": 3000}},
        "loads": ROOF,
        "spacing": {"values": ["2 m"], "methods": ["integration"], "limit_states": ["bending"]},
    }
    said = str(reliab.run(study))
    assert "governs" not in said and "Not checked: shear, deflection" in said
    assert "derived from the simulated beams. It is not a value that the code lists." in said
    checked = str(reliab.run(study | {"check": {"spacing": "2 m", "factors": {"phi": 0.8}}}))
    assert "CSA O86 / NBC 2020 equations with your factors: PASSES" in checked


def test_a_section_that_deflection_decides_is_given_with_its_beta_in_deflection():
    more = {"loads": {"occupancy": {"model": "office"}}, "sizing": {}, "deflection": {"target_beta": 1.5}}
    results = reliab.run(check_study() | more)
    row = results["sizing"].iloc[1]
    assert re.search(
        rf"Deflection governs, with β = {row['beta_deflection']:.2f}, and .* is {row['beta']:.2f}", str(results)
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
    assert "5.118 × 17.95 in Douglas-fir 24f-E, span 26.25 ft, 8 ft spacing" in str(
        imperial
    ) and "dead 10.4 psf" in str(imperial)
    assert imperial["check"].equals(
        reliab.run(check_study(beams["named"], spacing="2438.4 mm") | {"beams": beams})["check"]
    )
    page = (tmp_path / "report.html").read_text(encoding="utf-8").partition("The input, with its defaults")[0]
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
    assert shown.index("FAILS") < shown.index("<img") and shown.count("<table") == 1 and "<body" not in shown


@pytest.mark.parametrize(("kind", "mark"), [("svg", b"<svg"), ("pdf", b"%PDF"), ("png", b"PNG")])
def test_figures_as_files(folder, tmp_path, kind, mark):
    export.export_results(folder, kind, tmp_path / f"mine.{kind}", figure="check")
    assert mark in (tmp_path / f"mine.{kind}").read_bytes()[:300]


def test_the_results_are_on_the_first_screen_and_a_phone_does_not_scroll_sideways(browser, tmp_path):
    reliab.run(tomllib.loads(example_named("check")), tmp_path / "check")
    reliab.run(spacing_study(GRADED), tmp_path / "spacing")
    for width, height, panels in ((1280, 720, 1), (390, 844, 2)):
        page = browser.new_page(viewport={"width": width, "height": height})
        for name in ("check", "spacing"):
            page.goto((tmp_path / name / "report.html").as_uri())
            box = page.locator(".answer").bounding_box()
            assert box["y"] + box["height"] < height and page.evaluate("document.documentElement.scrollWidth") == width
        assert page.locator("#main img:visible").count() == panels


def test_many_beams_have_one_row_each_with_the_failures_first():
    constant = {"dead": {"nominal": "3 kPa", "cov": 0}}  # quick to integrate
    beams = {f"B{i:02}": GRADED | {"depth": "304 mm" if i % 14 == 0 else "798 mm"} for i in range(1, 29)}
    results = reliab.run(check_study(loads=constant) | {"beams": beams})
    heading, _, *rows = lines(results)[:30]
    assert heading == "Check of 28 beams     CSA O86 / NBC 2020: 2 of 28 FAIL"
    assert [row.split()[0] for row in rows] == ["B14", "B28", *(name for name in beams if name not in ("B14", "B28"))]
    assert [("FAILS" in row, "NOT MET" in row) for row in rows] == [(True, True)] * 2 + [(False, False)] * 26
    assert len(str(results).splitlines()) < len(beams) + 15


def test_what_holds_for_only_some_of_the_beams_names_them():
    said = str(reliab.run(check_study() | {"beams": {"listed": GRADED, "own": GIVEN}}))
    assert "For own: The code check uses a shear strength of" in said and "Not checked: deflection (of own)" in said
    assert "The design strength of own is derived" in said


def test_the_table_of_beams_from_a_script_gives_each_its_own_spacing_and_target():
    wide = roof.replace(beam=beam.replace(name="wide", service="wet"), spacing="3 m", target_beta=3.5)
    _, _, first, second, *rest = map(str.strip, str(reliab.collect(roof.verify(), wide.verify())).splitlines())
    assert re.match(r"wide .* 3 m .* 3\.5 NOT MET", first) and re.match(r"B1 .* 2\.4 m .* 3\.0 MET", second)
    assert "differ by beam" in " ".join(rest) and "dry service" not in " ".join(rest)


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
    assert "Target reliability: MET" in str(assumed) and "It has no target unless you set one." in str(assumed)
    assert (decided.meets, decided.governs, decided.beta, decided.target_beta) == (
        False,
        "deflection",
        deflection["beta"],
        1.5,
    )
    assert re.search(r"NOT MET in deflection, where β is \S+ and its target is 1.5. β for failure in", str(given))


def test_the_spacing_figure_names_each_limit_state_and_target_and_keeps_bending_on_top():
    study = spacing_study(GRADED, values=["2 m", "3 m"]) | {"shear": {}, "deflection": {"target_beta": 1.2}}
    for axes in (both := reliab.run(study).figure("spacing").axes):
        (band,) = (line for line in axes.lines if line.get_linewidth() > 5)
        assert all(line.get_zorder() > band.get_zorder() for line in axes.lines if line is not band)
    assert both[0].get_legend_handles_labels()[1] == ["bending", "shear", "bending or shear", "deflection"]
    labels = {text.get_text(): text.xy[1] for text in both[0].texts}
    assert labels == {"target in bending and shear: 3.0": 3.0, "target in deflection: 1.2": 1.2}


def test_a_headline_names_the_beam_and_gives_both_verdicts():
    results = reliab.run(check_study(loads=OTTAWA, spacing="3 m"))
    # The README's beam may stand 3.27 m apart by the code, and 2.83 m for its target.
    assert headline(Tables(results, results.provenance["study"])).splitlines() == [
        "b: 130 × 456 mm Douglas-fir 24f-E, span 8 m, 3 m spacing",
        "CSA O86 / NBC 2020: PASSES",
        "Target reliability: NOT MET in bending",
    ]
