"""The calculation sheet of a check. Its printed numbers are worked out again here, with Pint for the units."""

import html
import math
import re

import numpy as np
import pint
import pytest
from pytest import approx
from support import GIVEN, GRADED, ROOF, ROOT, check_study

import reliab
from reliab.examples import roof
from reliab.report.sheet import sheets

UNITS = pint.UnitRegistry()
UNITS.define("psf = lbf / ft**2")
UNITS.define("plf = lbf / ft")
UNITS.define("pcf = lbf / ft**3")
RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
NUMBER = r"(\d+(?:,\d{3})*(?:\.\d+)?)(?:×10([⁰-⁹¹²³⁻]+))?(?:\xa0([A-Za-z·/⁵]+[²³⁴]?))?"
FLOOR = {"dead": {"nominal": "4 kPa"}, "occupancy": {"model": "office", "area_reduction": True}}
LIGHT = {"dead": {"nominal": "0.3 kPa"}, "snow": {"pg": "10 psf"}}
CASES = {
    "canada": ("24f-E", [ROOF, FLOOR, {"dead": {"nominal": "2 kPa"}, "occupancy": {"model": "storage"}}]),
    "europe": ("GL24h", [FLOOR | {"snow": {"sk": "2 kPa"}}]),
    "us": ("Southern pine 24F-V4", [LIGHT, FLOOR]),
}
BUILDS = {
    "braced": {},
    "short": {"unbraced_length": "1 m", "self_weight": True},
    "middle": {"unbraced_length": "7 m", "service": "wet", "piece_width": "65 mm"},
    "slender": {"unbraced_length": "8 m", "width": "80 mm", "depth": "760 mm"},
}


def report(study, folder):
    reliab.run(study, folder)
    return (folder / "report.html").read_text(encoding="utf-8")


def worked_out(text):
    def quantity(match):
        value = float(match[1].replace(",", "")) * 10 ** int((match[2] or "0").translate(RAISED))
        unit = (match[3] or "").replace("lb", "lbf").replace("in", "inch").replace("⁵", "**5")
        return f"Q({value!r}, {re.sub('[²³⁴]', lambda power: '**' + power[0].translate(RAISED), unit)!r})"

    def plain(value):
        return value.m_as("") if isinstance(value, pint.Quantity) else value

    text = (
        re.sub(r"\u2060<sup>(.*?)</sup>", r"**(\1)", html.unescape(text))
        .replace("log10", "log")
        .replace("%", "\xa0percent")
    )
    text = re.sub("[²³⁴]", lambda power: f"**{power[0].translate(RAISED)}", re.sub(NUMBER, quantity, text))
    for sign, python in {"×": "*", "−": "-", "√": "root", "⅔": "(2 / 3)"}.items():
        text = text.replace(sign, python)
    names = {"root": lambda x: math.sqrt(plain(x)), "log": lambda x: math.log10(plain(x))}
    return eval(
        text, {"Q": lambda value, unit: UNITS.Quantity(value, unit).to_base_units() if unit else value, **names}
    )


@pytest.mark.parametrize("units", ["si", "imperial"])
@pytest.mark.parametrize("basis", CASES)
def test_the_numbers_of_each_equation_give_its_result(basis, units):
    grade, loads = CASES[basis]
    beams = {name: GRADED | {"grade": grade} | build for name, build in BUILDS.items()}
    for each in loads:
        tables = reliab.run(check_study(loads=each, spacing="5 m", basis=basis) | {"beams": beams, "units": units})
        steps = [step for one in sheets(tables._with_study()) for state in one["states"] for step in state["steps"]]
        assert sum(bool(step["numbers"]) for step in steps) > 4 * 20
        for step in steps:
            assert step["description"] and bool(step["numbers"]) == bool(step["equation"])
            if step["numbers"]:
                found, printed = worked_out(str(step["numbers"])), worked_out(step["value"])
                error = 0.006 if step["key"] == "utilisation" else 0  # it is printed as a whole percentage
                assert UNITS.Quantity(found / printed).m_as("") == approx(
                    1, abs=0.003 + error / abs(UNITS.Quantity(printed).m)
                ), step


@pytest.mark.parametrize(
    ("basis", "units", "keys"),
    [("canada", "si", {}), ("canada", "imperial", {}), ("europe", "si", {}), ("us", "imperial", {"format": "nds-asd"})],
)
def test_the_equations_of_a_continuous_beam_give_their_results_too(basis, units, keys):
    grade, (loads, *_) = CASES[basis]
    beam = {"grade": grade, "width": "175 mm", "depth": "532 mm", "spans": ["7 m", "9 m"], "overhangs": ["0 m", "2 m"]}
    beam |= {"bearing": "120 mm", "loads": [{"load": "dead", "point": "150 kN", "at": "7.2 m"}]}
    study = check_study(beam, loads | {"wind": {"uplift": "1 kPa"}}, basis=basis, **keys) | {"units": units}
    (sheet,) = sheets(reliab.run(study)._with_study())
    assert [state["title"] for state in sheet["states"]] == ["Bending", "Shear", "Deflection", "Bearing"]
    for step in (step for state in sheet["states"] for step in state["steps"] if step["numbers"]):
        found, printed = worked_out(str(step["numbers"])), worked_out(step["value"])
        error = 0.006 / abs(UNITS.Quantity(printed).m) if step["key"] == "utilisation" else 0
        assert UNITS.Quantity(found / printed).m_as("") == approx(1, abs=0.003 + error), step


def test_a_continuous_beam_has_its_envelopes_on_its_sheet(tmp_path):
    beam = GRADED | {
        "span": "6 m",
        "overhangs": ["1 m", "2 m"],
        "loads": [{"load": "snow", "point": "5 kN", "at": "9 m"}],
    }
    results = reliab.run(check_study(beam) | {"units": "imperial"}, tmp_path)
    page, figure = (tmp_path / "report.html").read_text(encoding="utf-8"), results.figure()
    assert "Snow load: 1,124 lb at 29.53 ft" in page and page.count("<figure>") == 2
    assert [axes.get_ylabel() for axes in figure.axes[1:]] == ["moment (lb·ft)", "shear (lb)", "deflection (in)"]
    least = min(np.nanmin(line.get_ydata()) for line in figure.axes[1].lines[1::2])
    assert least == approx(results["diagrams"]["moment_min_knm"].min() * 737.562, rel=1e-5)


def test_a_sheet_has_its_job_block_sketch_and_verdicts(tmp_path):
    head = {"project": "Hall <B>", "engineer": "An engineer", "date": "2027-01-05"}
    built = GRADED | {"self_weight": True, "unbraced_length": "2 m"}
    page = report(check_study(built, spacing="5.2 m") | head, tmp_path)
    job = dict(re.findall(r"<dt>(.*?)</dt><dd>(.*?)</dd>", page))
    assert [job[key] for key in ("Project", "Engineer", "Date", "Checked by")] == [*map(html.escape, head.values()), ""]
    footer = re.search(r'@bottom-left { content: "((?:\\[0-9a-f]{6})*)"', page)[1]
    assert "".join(chr(int(each, 16)) for each in footer.split("\\")[1:]) == f"Hall <B> · run {job['Run']}"
    sketch = re.search("<svg.*</svg>", page, re.DOTALL)[0]
    weight = 540 * 9.80665e-3 * 0.13 * 0.456
    assert all(
        each in sketch for each in ("Dead: 0.5 kPa × 5.2 m = 2.6 kN/m", f"Self-weight: {weight:.3g} kN/m", "L = 8 m")
    )
    assert sketch.count('class="brace"') == 5
    assert re.findall(r"(\w+) (PASSES|FAILS): the", page) == [
        ("Bending", "FAILS"),
        ("Shear", "PASSES"),
        ("Deflection", "PASSES"),
    ]
    assert "Hall <B> · An engineer · 2027-01-05" in str(reliab.load(tmp_path))


@pytest.mark.parametrize(
    ("unbraced", "places"),
    [("8 m", [0, 8]), ("4 m", [0, 4, 8]), ("7 m", [0, 0.5, 7.5, 8]), ("2.5 m", [0, 0.25, 2.75, 5.25, 7.75, 8])],
)
def test_the_braces_of_the_sketch_are_the_unbraced_length_apart(unbraced, places):
    (sheet,) = sheets(reliab.run(check_study(GRADED | {"unbraced_length": unbraced}))._with_study())
    assert [8 * each for each in sheet["sketch"]["braces"]] == approx(places)


def test_a_script_fills_the_job_block_too(tmp_path):
    reliab.collect(roof.verify(), project="Hall", engineer="An engineer", date="May").save(tmp_path)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert re.findall("<dd>(.*?)</dd>", page)[:3] == ["Hall", "An engineer", "May"]


def test_a_beam_without_a_code_check_or_from_an_earlier_release_still_has_a_sheet(tmp_path):
    own = {"snow": {"distribution": "gumbel", "mean": "1 kPa", "cov": 0.3}}
    page = report(check_study(GIVEN, own), tmp_path / "own")
    assert "Bending NO VERDICT" in page and "PASSES" not in page and "Roof snow: user-defined distribution" in page
    reliab.load(ROOT / "tests/fixtures/release_0_2").save(tmp_path / "old")
    page = (tmp_path / "old" / "report.html").read_text(encoding="utf-8")
    assert page.count("<h2>Calculation: ") == 2 and "φ·Fb·S·min(KZbg, KL)" in page


@pytest.mark.parametrize(("paper", "width"), [("A4", 672), ("Letter", 695)])
def test_it_prints_within_the_margins_and_no_calculation_is_longer_than_a_page(browser, tmp_path, paper, width):
    beams = {
        "B1": GRADED | {"grade": "24F-V4", "unbraced_length": "4 m", "self_weight": True},
        "B2": GRADED | {"grade": "24F-V4"},
    }
    report(
        check_study(loads=FLOOR | {"snow": {"pg": "40 psf"}}, basis="us") | {"beams": beams, "units": "imperial"},
        tmp_path,
    )
    page = browser.new_page(viewport={"width": width, "height": 900})  # inside the margins, in CSS pixels
    page.emulate_media(media="print")
    page.goto((tmp_path / "report.html").as_uri())
    assert page.evaluate("document.documentElement.scrollWidth") == width
    assert (
        max(page.eval_on_selector_all(".steps", "all => all.map(each => each.offsetHeight)")) < 927
    )  # Letter's height
    assert page.pdf(format=paper).startswith(b"%PDF")
