import html
import re
from dataclasses import replace

import pytest
from pytest import approx
from support import GIVEN, STUDIES, normal

import reliab
from reliab.calibration import notation
from reliab.codes.figures import NOTATION
from reliab.codes.formats import FORMATS
from reliab.codes.loads import Nominals

BEAM = GIVEN | {"specified_strength": "17 MPa"}
QUICK = {"assumptions": {"vary": ["model_error", "situations"]}}
CHAPTERS = [
    "Scope",
    "The design equation",
    "The limit state",
    "The variables",
    "Results",
    "Sensitivity",
    "Recommendation",
]


def paper(study, folder):
    results = reliab.run(study, folder)
    return results, (folder / "report.html").read_text(encoding="utf-8")


def test_a_calibration_is_a_paper(tmp_path):
    keys = {
        "sites": ["Ottawa", "Halifax"],
        "occupancies": "office",
        "dead_ratios": [0.5],
        "calibrate": {"phi": [0.5, 2]},
    }
    head = {"authors": ["<b>One</b> committee", "Another"], "date": "May 2027", "units": "imperial"}
    results, page = paper({"beams": {"b": BEAM}, "calibration": keys} | head | QUICK, tmp_path)
    assert "&lt;b&gt;One&lt;/b&gt; committee and Another · May 2027" in page and "May 2027" in str(results)
    assert re.findall(r"<h2>\d&ensp;(.*)</h2>", page) == CHAPTERS
    for kind, tag in (("Figure", "<figure"), ("Table", '<div class="wide">')):
        assert re.findall(rf"<b>{kind} (\d+)\.", page) == [str(i + 1) for i in range(page.count(tag))]
    cited = html.unescape(page.partition("<h2>References</h2>")[2].partition("</section>")[0])
    assert all(name in cited for name in ("Mohadevan (2007)", "NBC 2020"))
    assert "Ellingwood" not in cited and "<td>psf</td>" in page

    variables = results["variables"].set_index(["symbol", "case"])
    assert variables.loc[("r", ""), ["mean", "cov"]].tolist() == approx([0.48, 0.45])
    assert variables.loc[("Q_{L}", "office: at a point in time"), ["mean", "cov", "assumed"]].tolist() == approx(
        [0.5, 0.6, 1]
    )
    # Ottawa's Ss of 2.4 kPa is the 0.98 quantile of a Gumbel with a CoV of 0.44, which lies 2.592 sd over the mean.
    annual = 2.4 / (1 + 2.5923 * 0.44)
    assert variables.loc[("Q_{S}", "Ottawa, ρ = 0.17: 50-year maximum"), "mean"] == approx(
        annual * (1 + 0.44 * 3.0502), rel=1e-4
    )
    symbols = results["symbols"]["symbol"]
    assert symbols.is_unique and set(results["variables"]["symbol"]) <= set(symbols)


@pytest.mark.parametrize("name", FORMATS)
@pytest.mark.parametrize("optional", [False, True])
def test_the_printed_equation_is_the_one_that_is_computed(name, optional):
    code, listed = FORMATS[name], NOTATION["formats"][name]
    assert set(listed["factors"]) == {*code.factors, *code.optional}
    given = code.with_optional(code.factors) if optional else code.factors
    code = replace(code, factors={key: value * (1 - i / 90) for i, (key, value) in enumerate(given.items(), 1)})
    known = {listed["factors"][key][0]: each for key, each in code.with_optional(code.factors).items()}
    known |= {"f_{b}": 30, "f_{k}": 30, "F_{b}": 30, "K_{Z}": 1.3, "C_{V}": 1}

    def value(text, **more):
        for symbol in sorted(known | more, key=len, reverse=True):
            text = re.sub(rf"(?<![\w{{,]){re.escape(symbol)}(?![\w}}])", str((known | more)[symbol]), text)
        return eval(text.partition(" = ")[2].replace("·", "*"))

    for dead, live, snow, wind in ((0.5, 2, 1, 0.3), (0.5, 1, 2, 0.3), (0.5, 0.7, 0.6, 3), (0.9, 0.95, 0.95, 0.95)):
        loads = {"dead": dead, "occupancy": live, "snow": snow} | ({"wind": wind} if code.has_wind else {})
        (strength, *combinations), ratios = [text for _, text, _ in notation._format(name, code, [loads])[0]], []
        for load, _, duration in (each.partition(",  with  ") for each in combinations):
            factors = {"k_{d}": value(duration or " = 1"), "K_{D}": 1.15 if "W_{n}" in load else 1}
            factors["K_{D}"] *= 1 if re.search("[LS]$|W", load) else 0.65
            ratios.append(value(load, D=dead, L=live, S=snow, **{"W_{n}": wind}) / value(strength, **factors))
        assert code.required(code.factors, Nominals(loads=loads, strength=30, size=1.3)) == approx(max(ratios))


@pytest.mark.parametrize(
    ("basis", "keys", "margin"),
    [
        ("europe", {"occupancies": "office"}, "g = θ_{R}·k_{t}·R·W − θ_{E}·q·a·ℓ²/8; q = G + c·Q_{L} + r·Q_{S}"),
        ("us", {"model_error": 0, "dead_ratios": [0]}, "g = k_{t}·R·W − q·a·ℓ²/8; q = Q_{S}"),
        (
            "canada",
            {"sites": "none", "occupancies": "office", "load_duration": "gerhards", "lifetimes": 1024},
            "g = θ_{R}·R·W − q_{e}·a·ℓ²/8; q = G + Q_{L}",
        ),
    ],
)
def test_the_limit_state_has_the_studys_own_variables(basis, keys, margin):
    results = reliab.run({"basis": basis, "beams": {"b": BEAM}, "calibration": {"dead_ratios": [1]} | keys} | QUICK)
    assert "; ".join(results["equations"].query("part == 'limit state'")["text"][:2]) == margin
    assert results["symbols"]["symbol"].is_unique


def test_a_figure_that_the_study_changes_loses_its_source():
    sites = {
        "listed": {"sk": "1 kPa"},
        "roof": {"sk": "1 kPa", "roof_mean": 0.9},
        "ground": {"sk": "1 kPa", "cov": 0.3},
    }
    keys = {"sites": list(sites), "snow": sites, "dead_ratios": [1]}
    table = reliab.run({"basis": "europe", "beams": {"b": BEAM}, "calibration": keys} | QUICK)["variables"]
    given = table[(table["source"] == "given") & (table["symbol"] != "R")]
    assert given[["symbol", "case"]].values.tolist() == [["r", "roof"], ["Q_{S}", "ground: 50-year maximum"]]


def test_typed_formulas_stay_text(tmp_path):
    problem = {"formula": "where(R<9, z*R - S, 1)", "variables": {"R": normal(1, 0.1), "S": normal(1, 0.3)}}
    problem["design"] = {"parameter": "z", "strength": 1, "snow": 1}
    code = {"format": {"load": "k_1*S", "resistance": "f"}, "factors": {"k_1": 2.0}, "problem": problem}
    _, page = paper({"calibration": code}, tmp_path)
    assert "<code>where(R&lt;9, z*R - S, 1)</code>" in page and "<code>k_1*S</code>" in page
    assert "No factor was calibrated" in page


def test_a_date_may_be_tomls_own_and_a_failed_calibration_is_still_a_paper(tmp_path):
    text = (STUDIES / "eurocode_glulam.toml").read_text(encoding="utf-8").replace("target_beta = 3.3", "min_beta = 9")
    (tmp_path / "s.toml").write_text(f"date = 2027-05-01\n{text}", encoding="utf-8")
    _, page = paper(tmp_path / "s.toml", tmp_path)
    assert "2027-05-01" in page and "The assumptions were not varied" in page
