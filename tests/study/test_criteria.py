"""One study has one set of criteria, and a key at its default changes nothing."""

import copy
import tomllib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import GIVEN, GRADED, ROOF, ROOT, check_study, codes, margin, refused_key, spacing_study

import reliab
from reliab.codes.formats import FORMATS
from reliab.members.basis import built_in
from reliab.study.core.parsing import checked
from reliab.study.registry import SECTIONS, Study
from reliab.study.runner import completed, prepare

pytestmark = pytest.mark.usefixtures("unvaried")
GL24H = {"grade": "GL24h", "width": "140 mm", "depth": "450 mm", "span": "10 m", "self_weight": True}
V4 = {"grade": "24F-V4", "width": "5.125 in", "depth": "18 in", "span": "26 ft"}
FLOOR = {"dead": {"nominal": "0.5 kPa"}, "occupancy": {"model": "office"}}
SPACING = {"values": ["2.4 m"], "methods": ["integration"]}
FIXTURE = ROOT / "tests" / "fixtures" / "format_1"


def defaults_of(study):
    """Return each key that the study leaves to its default, as a path, with that default."""

    def walk(recorded, written, path):
        for key, value in recorded.items():
            if key not in written:
                yield (*path, key), value
            elif isinstance(value, dict) and isinstance(written[key], dict):
                yield from walk(value, written[key], (*path, key))

    return list(walk(prepare(study).recorded(), study, ()))


def with_keys(study, keys):
    study = copy.deepcopy(study)
    for (*path, key), value in keys:
        table = study
        for step in path:
            table = table.setdefault(step, {})
        table[key] = copy.deepcopy(value)
    return study


def test_no_key_of_any_section_changes_the_study_when_it_is_set_to_its_default(monkeypatch):
    monkeypatch.chdir(FIXTURE)
    whole = tomllib.loads((FIXTURE / "study.toml").read_text(encoding="utf-8"))
    whole |= {"check": {"spacing": "2 m"}, "sizing": {}, "confidence": {}, "assumptions": {}, "assessment": {}}
    whole["spacing"] |= {"factors": {"phi": 0.6}, "target_beta": 2.5}
    search = {"stock": "douglas-fir", "laminations": 8, "width": "130 mm", "span": "6 m", "prices": {"D": 1, "Cc": 2}}
    whole["layups"] = {"s": search | {"require": {"beta": 3, "spacing": "2 m"}}}
    whole["claims"] = {"c": {"beam": next(iter(whole["beams"])), "grade": "24f-E"}}
    whole["stocks"] = {"own": {"base": "douglas-fir", "thickness": "45 mm"}}
    whole["schedule"] = {"file": str(ROOT / "reliab/study/examples/beams.csv")}
    assert set(whole) >= set(SECTIONS)
    recorded, defaults = resolved(whole), defaults_of(whole)
    assert len(defaults) > 100
    assert [path for path, value in defaults if resolved(with_keys(whole, [(path, value)])) != recorded] == []


def resolved(study):
    """Return the study as its analyses see it, without preparing them."""
    return completed(checked(Study, study), built_in(study.get("basis", "canada"))).model_dump(mode="json")


STUDIES = [
    check_study(GRADED, FLOOR) | {"spacing": SPACING | {"factors": {"phi": 0.6}, "load_duration": 0.7}},
    check_study(GL24H, FLOOR | {"snow": {"sk": "1 kPa"}}, basis="europe", factors={"gamma_m": 1.3}),
    check_study(V4, {"dead": {"nominal": "10 psf"}, "snow": {"pg": "10 psf"}}, basis="us") | {"spacing": SPACING},
]


@pytest.fixture(scope="module")
def plain():
    return [reliab.run(study) for study in STUDIES]


@settings(max_examples=9)
@given(st.sampled_from(range(len(STUDIES))), st.data())
def test_keys_that_are_set_to_their_defaults_change_no_table(plain, which, data):
    study, stored = STUDIES[which], plain[which].provenance["study"]["check"]
    keys = defaults_of(study | {"deflection": {}})
    keys += [
        (("check", "factors", name), value)
        for name, value in (FORMATS[stored["format"]].factors | stored["factors"]).items()
    ]
    keys.append((("deflection", "span_ratio"), (180, 300, 180)[which]))
    chosen = sorted(data.draw(st.lists(st.sampled_from(keys), min_size=3, max_size=12)), key=lambda each: len(each[0]))
    results = reliab.run(with_keys(study, chosen))
    for name in set(plain[which]) - {"notes"}:
        table = results[name]
        if "deflection" not in set(plain[which][name].get("limit_state", ["deflection"])):
            table = table.query("limit_state != 'deflection'")  # the section adds its curves
        assert table.equals(plain[which][name]), name


def test_factors_are_shared_one_by_one_and_reach_a_calibration():
    study = check_study(GRADED, ROOF, format="csa-o86", factors={"alpha_dead": 1.4}, size_effect=False)
    study |= {"spacing": SPACING | {"factors": {"phi": 0.6}, "target_beta": 3.5}, "sizing": {"factors": {"phi": 0.7}}}
    prepared = prepare(study | {"calibration": {"sites": "Ottawa"}})
    stored = prepared.recorded()
    for section, phi in (("spacing", 0.6), ("check", 0.6), ("calibration", 0.6), ("sizing", 0.7)):
        assert stored[section]["factors"] == {"phi": phi, "alpha_dead": 1.4} and stored[section]["target_beta"] == 3.5
    assert not stored["spacing"]["size_effect"] and "criteria-differ" in set(prepared.notes()["code"])


def test_a_section_takes_nothing_that_contradicts_its_own_keys():
    study = check_study(GIVEN, ROOF, format="eurocode", factors={"gamma_m": 1.3}, load_duration="madison")
    calibration = {"sites": "Ottawa", "calibrate": {"phi": [0.5, 1]}, "combination": "turkstra"}
    stored = prepare(study | {"calibration": calibration, "sizing": {"format": "nds"}}).recorded()
    assert [stored["calibration"][key] for key in ("format", "factors", "load_duration")] == ["csa-o86", {}, "csa"]
    assert stored["sizing"]["factors"] == {}


def test_the_three_sections_share_what_one_of_them_sets():
    study = check_study(GRADED, ROOF, target_beta=3.5, factors={"phi": 0.8}) | {"spacing": {"values": ["2 m"]}}
    stored = reliab.run(study | {"sizing": {"target_beta": 2.5, "widths": "130 mm"}}).provenance["study"]
    assert [stored[each]["target_beta"] for each in ("spacing", "check", "sizing")] == [3.5, 3.5, 2.5]
    assert stored["sizing"]["factors"] == stored["spacing"]["factors"] == {"phi": 0.8}
    assert reliab.run(stored).provenance["study"] == stored


def test_damage_implies_lifetimes_and_the_record_says_so():
    results = reliab.run(spacing_study(loads=ROOF | {"lifetimes": 2048}, load_duration="gerhards"))
    assert results.provenance["study"]["loads"]["combination"] == "lifetimes"
    assert reliab.run(results.provenance["study"])["spacing"].equals(results["spacing"])
    assert prepare(spacing_study()).recorded()["loads"]["combination"] == "turkstra"


@pytest.mark.parametrize(
    ("study", "key"),
    [
        (check_study(GRADED | {"grade": "24f"}), "beams.b.grade"),
        (check_study(GRADED | {"layup": "4*D"}), "beams.b"),
        (check_study(GRADED | {"specified_strength": "30 MPa"}), "beams.b.specified_strength"),
        (check_study({"grade": "24f-E", "span": "8 m"}), "beams.b"),
        (check_study(GRADED | {"unbraced_length": "9 m"}), "beams.b.unbraced_length"),
        (check_study(factors={"phi": 0}), "check.factors"),
        (check_study(format="eurocode", factors={"k_mod_snow": 0}), "check.factors"),
        (check_study(spacing="24 mm"), "check.spacing"),
        (spacing_study(limit_states="shear"), "spacing.limit_states"),
        (spacing_study() | {"basis": "eu"}, "basis"),
        (spacing_study(loads={"snow": {"site": "Windsor"}}), "loads.snow"),
        (spacing_study(loads={"snow": {"nominal": "1 kPa"}}), "loads.snow"),
        (spacing_study(loads={"snow": {"sk": "1 kPa", "exposure": "sheltered"}}) | {"basis": "europe"}, "loads.snow"),
        (spacing_study(loads=ROOF | {"lifetimes": 10}), "loads.lifetimes"),
        ({"beams": {"b": GRADED}, "loads": ROOF, "sizing": {}}, "sizing.spacing"),
        (
            {
                "beams": {"b": {"grade": "24f-E", "span": "8 m"}},
                "loads": ROOF,
                "sizing": {},
                "check": {"spacing": "2 m"},
            },
            "check",
        ),
        (margin(confidence={}), "confidence"),
        (margin(assumptions={}), "assumptions"),
    ],
)
def test_a_refusal_names_its_key(study, key):
    assert refused_key(prepare, study).startswith(key)


@pytest.mark.parametrize(
    ("strength", "deflection", "warned"), [(-1, None, True), (0, None, True), (3, -0.5, True), (0.5, 0, False)]
)
def test_a_target_that_accepts_failure_more_often_than_not_gets_a_warning(strength, deflection, warned):
    study = check_study(target_beta=strength) | {"deflection": {"target_beta": deflection}}
    assert ("low-target" in codes(reliab.run(study))) == warned
