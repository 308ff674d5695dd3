"""The public objects by themselves. Bare numbers are in N, mm and MPa."""

import dataclasses
import math
import pickle
import re
import subprocess
import sys

import numpy as np
import openturns as ot
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import optimize, stats
from support import GRADED, ROOF, check_study, codes, refused_key

import reliab
from reliab import Beam, Dead, Deflection, DesignSituation, Glulam, InputError, Loads, Occupancy, Snow
from reliab.codes.formats import FORMATS
from reliab.examples import beam, lay_up, roof
from reliab.members.loads.duration import critical_shares, true_duration_factor
from reliab.units import ft, inch, kPa, m, psf

SIZE = {"width": 130, "depth": 380, "span": 7000}
STRENGTH = ot.Normal(45, 6)
PER_LOAD = 7000**2 / 8 / (130 * 380**2 / 6)  # the stress under 1 N/mm
NOMINALS = st.fixed_dictionaries({key: st.floats(1e-4, 8e-3) for key in ("dead", "occupancy", "snow")})


def given_beam(glulam=None, **size):
    return Beam(Glulam.from_distribution(STRENGTH, **glulam or {}), **SIZE | size)


@pytest.mark.parametrize("method", ["integration", "form"])
def test_beta_and_the_largest_spacing_in_closed_form(method):
    situation = DesignSituation(given_beam(), Loads(dead=2 * kPa), spacing=4 * m, load_duration=0.8, model_error=0)

    def beta(spacing):
        stress = 2e-3 * spacing * PER_LOAD
        return (0.8 * 45 - stress) / np.hypot(0.8 * 6, 0.1 * stress)

    found = situation.reliability(method=method)
    assert (found.beta, found.pf) == approx((beta(4000), stats.norm.sf(beta(4000))), rel=1e-3, abs=1e-4)
    largest = optimize.brentq(lambda at: beta(at) - 2.5, 1, 1e4)
    assert situation.max_spacing(2.5, limit_state="bending") == approx(largest, rel=1e-4)
    if method == "form":
        stress = 2e-3 * 4000 * PER_LOAD
        share = (0.8 * 6) ** 2 / ((0.8 * 6) ** 2 + (0.1 * stress) ** 2)
        assert found.importance["strength"] == approx(share, rel=1e-4)
        assert found.design_point["strength"] == approx(45 - 6 * math.sqrt(share) * beta(4000), rel=1e-4)


def test_a_strength_is_brought_to_the_size_of_the_beam():
    def mean(size_effect=True, **size):
        situation = DesignSituation(
            given_beam({"tested_at": SIZE}, **size), Loads(dead="1 kPa"), size_effect=size_effect
        )
        return situation.strength().getMean()[0]

    assert mean(depth=760) == approx(45 * 0.5**0.1) and mean(width=80) == approx(45 * (130 / 80) ** 0.1)
    with pytest.warns(UserWarning, match="size effect"):
        assert mean(depth=760, size_effect=False) == 45
    simulated = Beam(Glulam.simulated("T1 C 4*D C Cc", count=500), width=130, span=6400)
    narrow, as_tested = (roof.replace(beam=simulated.replace(width=width)).strength() for width in (80, 130))
    assert narrow.getMean()[0] == approx(as_tested.getMean()[0])  # the simulation earns a narrow beam nothing


def test_a_sized_beam_keeps_the_size_of_its_tests():
    situation = DesignSituation(given_beam(), roof.loads, spacing="5 m")
    found = situation.size(widths=[130])
    row = found.to_frame().set_index("criterion").loc["target"]
    again = situation.replace(beam=found.by_target.replace(name="copy"))
    assert found.by_target.depth > 380 and again.reliability("system").beta == approx(row["beta"], rel=1e-12)
    assert again.strength().getMean()[0] == approx(45 * (380 / found.by_target.depth) ** 0.1)


@pytest.mark.parametrize(("gap", "expected"), [(7000 / 3, set()), (0.0, {"close-loads"})])
def test_a_strength_under_close_loads_gets_a_warning(gap, expected):
    tested = given_beam({"loading": "two-point", "load_gap": gap})
    assert codes(roof.replace(beam=tested).reliability()) == expected


def test_the_utilisation_by_hand():
    loads = Loads(dead=1 * kPa, snow=Snow(ss=2 * kPa, sr=0.4 * kPa))
    check = DesignSituation(given_beam({"specified_strength": 30.6}), loads, spacing=2400).check()
    assert check.utilisation["bending"] == approx((1.25e-3 + 1.5 * 2e-3) * 2400 * PER_LOAD / (0.9 * 30.6))
    moment = check.steps["bending"].to_frame().set_index("symbol").loc["M"]
    assert (moment["value"], moment["unit"]) == (approx(4.25 * 2.4 * 7**2 / 8), "kN·m")
    (load,) = (each for each in check.steps["bending"] if each.symbol == "qS")
    assert (load.value, load.unit) == (approx(2.0), "kPa")
    assert "deflection" not in check.utilisation and "no-moe" in {note.code for note in check.assumptions}


@given(NOMINALS, st.sampled_from(sorted(FORMATS)))
def test_the_utilisation_is_one_at_the_spacing_that_the_code_allows(nominals, name):
    office, snow = Occupancy("office", nominal=nominals["occupancy"]), Snow(pg=nominals["snow"])
    loads = Loads(dead=nominals["dead"], occupancy=office, snow=snow)
    situation = DesignSituation(given_beam({"specified_strength": 20}), loads, format=name)
    check = situation.replace(spacing=situation.max_spacing(by="code")).check()
    assert max(check.utilisation.values()) == approx(1) and check.passes


@given(NOMINALS, st.floats(0, 3), st.floats(0, 3))
def test_no_part_of_the_loads_is_worse_than_the_few_that_are_tried(loads, by_leading, by_companion):
    """For any true loads, as multiples of their nominals, against a fine grid of shares."""
    dead, leading, companion = loads.values()

    def severity(a, b):
        load = dead + by_leading * a * leading + by_companion * b * companion
        return load / true_duration_factor(dead, a * leading, b * companion)

    tried = [(0.0, 0.0), (1.0, 1.0), (0.0, 1.0), *critical_shares(dead, leading, companion)]
    grid = np.meshgrid(np.linspace(0, 1, 201), np.linspace(0, 1, 201))
    assert severity(*grid).max() <= max(severity(*shares) for shares in tried) * (1 + 1e-9)


@pytest.mark.parametrize(
    ("basis", "grade", "snow"),
    [("canada", "24f-E", {"site": "Ottawa"}), ("europe", "GL28h", {"sk": "2 kPa"}), ("us", "24F-V4", {"pg": "30 psf"})],
)
def test_the_objects_and_the_study_file_have_the_same_defaults(basis, grade, snow):
    keys = {"dead": {"nominal": "1 kPa"}, "occupancy": {"model": "office"}, "snow": snow}
    table = reliab.run(check_study(GRADED | {"grade": grade}, keys, basis=basis))["check"].set_index("limit_state")
    loads = Loads(dead=1 * kPa, occupancy="office", snow=Snow(**snow))
    situation = DesignSituation(beam.replace(glulam=Glulam.grade(grade)), loads, spacing=2.4 * m, basis=basis)
    assert situation.check().utilisation == approx(table["utilisation"].to_dict(), rel=1e-12)
    assert [situation.reliability(state).beta for state in table.index] == approx(list(table["beta"]), rel=1e-12)


def test_a_simulated_beam_is_the_same_by_both_routes():
    keys = {"stock": "douglas-fir", "layup": "T1 2*D Cc", "count": 2000, "width": "130 mm", "span": "3 m"}
    results = reliab.run(check_study(keys, ROOF) | {"specified_strength": {}})
    situation = DesignSituation(lay_up, Loads(dead="0.5 kPa", snow=Snow("Vancouver")), spacing="2.4 m")
    assert situation.reliability().beta == results["check"]["beta"][0]
    assert lay_up.specified_strength().value == results["specified_strength"]["specified_mpa"][0]


@given(st.floats(15, 40), st.floats(10, 60))
def test_units_do_not_change_the_answer(feet, dead):
    def beta(width, span, load):
        return DesignSituation(beam.replace(width=width, span=span), Loads(dead=load), spacing="2 m").reliability().beta

    assert beta(5.125 * inch, feet * ft, dead * psf) == approx(beta("5 1/8 in", f"{feet} ft", f"{dead} psf"), rel=1e-9)


@given(st.floats(0.3, 3), st.floats(1.01, 2))
def test_beta_falls_as_the_spacing_rises(metres, times):
    closer, wider = (roof.replace(spacing=metres * each * m).reliability().beta for each in (1, times))
    assert wider < closer


def test_an_argument_at_its_default_changes_nothing():
    loads = Loads(
        dead=Dead(1 * kPa, bias=1, cov=0.1), snow=Snow("Ottawa", exposure="normal"), years=50, combination="turkstra"
    )
    defaults = {"format": "csa-o86", "target_beta": 3, "load_duration": "csa", "model_error": 0.1, "size_effect": True}
    spelled = DesignSituation(beam, loads, spacing=2400, factors={"phi": 0.9}, deflection=Deflection(), **defaults)
    assert spelled.verify().to_frame().equals(roof.verify().to_frame()) and not spelled.verify().warnings


def test_what_the_basis_gave_follows_a_new_basis():
    loads = Loads(dead="1 kPa", snow=Snow(sk="2 kPa"))
    moved = roof.replace(spacing="3 m", model_error=0.2).replace(basis="europe", loads=loads)
    assert (moved.target_beta, moved.format, moved.model_error, moved.spacing) == (3.8, "eurocode", 0.2, 3000)


@pytest.mark.parametrize(
    "thing", [beam, beam.glulam, roof, roof.loads, roof.loads.snow, roof.check(), roof.reliability()]
)
def test_nothing_can_be_changed(thing):
    with pytest.raises(dataclasses.FrozenInstanceError):
        setattr(thing, dataclasses.fields(thing)[0].name, None)


def test_no_dictionary_of_an_object_or_a_result_can_be_changed():
    own = {"model": "kmod", "permanent": 0.5}
    situation = roof.replace(load_duration=own)
    own["permanent"] = 0.1
    assert situation.load_duration["permanent"] == 0.5
    stock, form = lay_up.glulam.stock, roof.reliability(method="form")
    held = situation.load_duration, roof.factors, stock.grades, stock.grades["D"].moe
    for each in (*held, roof.check().utilisation, form.design_point):
        with pytest.raises(TypeError):
            each["new"] = 1
        assert pickle.loads(pickle.dumps(each)) == each


def test_objects_with_equal_arguments_are_equal():
    def built(span):
        own = Beam(Glulam.grade("24f-E"), width="13 cm", depth=456, span=span)
        return DesignSituation(own, Loads(dead=1 * kPa, snow=Snow("Ottawa")), spacing=2400)

    assert built("8 m") == roof != built("9 m") and len({roof, built(8000), roof.replace(spacing="2.4 m")}) == 1
    assert roof != roof.replace(spacing="3 m") and roof != roof.replace(factors={"phi": 0.8})
    assert lay_up.replace() == lay_up != lay_up.replace(glulam=lay_up.glulam.replace(seed=2))


def test_a_situation_can_go_to_another_process():
    beta = roof.reliability().beta
    for situation in (roof, roof.replace(beam=beam.replace(service="wet"))):
        situation.verify()
    assert pickle.loads(pickle.dumps(roof)).reliability().beta == beta
    assert pickle.loads(pickle.dumps(situation)).reliability().beta == situation.reliability().beta


@pytest.mark.parametrize(
    ("key", "make"),
    [
        ("span", lambda: beam.replace(span=8)),
        ("width", lambda: beam.replace(width=5.125)),
        ("depth", lambda: beam.replace(depth=18)),
        ("unbraced_length", lambda: beam.replace(unbraced_length=4)),
        ("span", lambda: beam.replace(span=None)),
        ("span", lambda: beam.replace(span=math.nan)),
        ("span", lambda: beam.replace(span="8 kPa")),
        ("self_weight", lambda: beam.replace(self_weight="no")),
        ("glulam", lambda: beam.replace(glulam="24f-E")),
        ("grade", lambda: Glulam.grade("24f-Z")),
        ("spacing", lambda: roof.replace(spacing=2.4)),
        ("spacing", lambda: roof.replace(spacing=96)),
        ("spacing", lambda: roof.replace(spacing=None).reliability()),
        ("dead", lambda: Loads(dead=1)),
        ("dead", lambda: Loads(dead=0.1)),
        ("snow", lambda: Loads(snow=2 * kPa)),
        ("snow", lambda: Loads(snow=ot.Gumbel(0.4, 1.6))),
        ("snow", lambda: Loads(snow=ot.Gumbel(0.02, 0.1))),
        ("ss", lambda: Snow(ss=2.4, sr=0.4)),
        ("cov", lambda: Dead("1 kPa", cov=10)),
        ("strength", lambda: Glulam.from_distribution(ot.Normal(6000, 800))),
        ("strength", lambda: Glulam.from_distribution(ot.Poisson(40))),
        ("strength", lambda: Glulam.from_tests([6000, 6500, 7000, 7200, 8000])),
        ("strength", lambda: Glulam.from_tests([40, 45, math.nan, 50, 55, 60])),
        ("moe", lambda: Glulam.from_distribution(STRENGTH, moe=ot.Normal(12.4, 1))),
        ("layup", lambda: Glulam.simulated("T1 Q Cc")),
        ("basis", lambda: roof.replace(basis="mars")),
        ("factors", lambda: roof.replace(factors={"fi": 0.8})),
        ("load_duration.model", lambda: roof.replace(load_duration={"permanent": 0.6})),
        (
            "loads.combination",
            lambda: roof.replace(load_duration="madison", loads=roof.loads.replace(combination="turkstra")),
        ),
        ("method", lambda: roof.reliability(method="FORM ")),
        ("limit_state", lambda: roof.reliability("torsion")),
        ("unbraced_length", lambda: beam.replace(unbraced_length="9 m")),
        ("strength", lambda: Glulam.from_tests(["strong", "weak"])),
        ("strength", lambda: Glulam.from_tests([[40, 45, 50], [55, 60, 65]])),
        ("strength", lambda: Glulam.from_tests([40, 45, 50, 55])),
        ("strength", lambda: Glulam.from_tests([40, 45, 50, 55, 60], censored=["no"] * 5)),
        ("strength", lambda: Glulam.from_distribution([40, 45, 50, 55, 60])),
        ("maxima", lambda: Snow.from_maxima([1.2, -1] * 10, unit="kPa")),
        ("maxima", lambda: Snow.from_maxima([1200, 900] * 10, unit="kPa")),
        ("unit", lambda: Snow.from_maxima([120, 90] * 10, unit="cm")),
    ],
)
def test_a_wrong_or_implausible_argument_is_refused_by_name(key, make):
    assert refused_key(make) == key


@pytest.mark.parametrize(
    "ask",
    [
        beam.virtual_beams,
        beam.specified_strength,
        lambda: beam.fire("30 min", load="2 kN/m"),
        lambda: beam.search_layups(moe=12_000, prices={"D": 1}),
        lambda: lay_up.replace(depth=400),
        lambda: roof.replace(beam=given_beam()).reliability("deflection"),
        lambda: roof.max_spacing(3, by="code"),
        lambda: roof.replace(load_duration="madison", loads=roof.loads.replace(lifetimes=1024)).strength(
            effective=True
        ),
        lambda: Snow.from_maxima([1.2, 0.9] * 4, unit="kPa"),
        lambda: roof.verify().to_frame("spacing"),
    ],
)
def test_a_question_that_has_no_meaning_for_this_object_is_refused(ask):
    with pytest.raises(InputError):
        ask()


@pytest.mark.parametrize(
    ("thing", "key", "number", "hints"),
    [
        (beam, "span", 8, ["8 m", "8 ft"]),
        (beam, "width", 0.09, ["0.09 m"]),
        (beam, "width", 5.125, ["5.125 in"]),
        (roof.loads, "dead", 60, ["60 psf"]),
        (roof.loads, "dead", 5000, []),
    ],
)
def test_a_bare_number_gets_the_units_in_which_it_is_plausible(thing, key, number, hints):
    with pytest.raises(InputError) as caught:
        thing.replace(**{key: number})
    assert re.findall('"(.+?)"', str(caught.value)) == hints


def test_a_result_carries_its_warnings_and_assumptions():
    assert {"load-duration", "model-error", "basis"} <= {note.code for note in roof.reliability().assumptions}
    few = roof.replace(beam=Beam(Glulam.from_tests([41, 44, 47, 52, 55]), **SIZE))
    for result in (few.reliability(), few.check(), few.verify(), few.spacing_curve(["2 m"]), few.beam.summary()):
        assert result.status == "warning" and "few-tests" in codes(result) and len(result.to_frame())
    assert few.check().passes is None and "no-design-strength" in codes(few.check())
    assert few.beam.specified_strength().status == "failed"
    for call in (few.max_spacing, few.event, few.strength):  # their answers have no place for a warning
        with pytest.warns(UserWarning, match="5 tests"):
            call()


@pytest.mark.parametrize(
    "changes",
    [
        {"beam": beam.replace(glulam=Glulam.grade("24f-E", density=900))},
        {"beam": beam.replace(glulam=Glulam.grade("GL24h"), piece_width=80)},
        {"beam": given_beam({"tail": 0.3})},
        {"deflection": Deflection(loads="variable", span_ratio=240, creep=2)},
    ],
)
def test_an_argument_that_has_no_effect_gets_a_warning(changes):
    assert codes(roof.replace(**changes).reliability()) == {"unused-key"}


def test_without_nominal_loads_the_check_fails_and_beta_stands():
    situation = roof.replace(loads=Loads(snow=ot.Gumbel(0.4 * kPa, 1.6 * kPa)))
    check = situation.check()
    assert (check.status, check.passes, check.utilisation, codes(check)) == ("failed", None, {}, {"no-nominal-load"})
    assert situation.reliability().status == "ok"


def test_a_result_shows_itself_and_keeps_text_as_text():
    result = roof.replace(beam=beam.replace(name="<script>")).verify()
    assert "<table" in result._repr_html_() and "<script>" not in result._repr_html_()
    assert "<table" in roof.check()._repr_html_() and "<table" in roof.reliability(method="form")._repr_html_()


def test_a_script_loads_nothing_of_the_study_file():
    code = "import sys; from reliab.examples import roof; roof.verify(); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not [name for name in loaded if name.startswith(("reliab.study", "reliab.report", "pydantic", "numba"))]
