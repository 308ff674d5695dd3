"""A key that is accepted has an effect, or a warning."""

import pandas as pd
import pytest
from support import A8U, GIVEN, ROOF, STUDIES, check_study, margin, normal, spacing_study

import reliab

pytestmark = pytest.mark.usefixtures("unvaried")
GUMBEL = {"distribution": "gumbel", "mean": "1.4 kPa", "cov": 0.25}
POINT_IN_TIME = GUMBEL | {"mean": "0.3 kPa"}
TESTS = {"file": pd.DataFrame({"MOR (MPa)": [40.0 + i % 17 for i in range(30)]}), "column": "MOR"}
SIZE = {"width": "130 mm", "depth": "304.8 mm", "span": "2.5 m"}
KNOTS = {"mean": 0.1, "spread": 0.3, "largest": 0.3, "clear_wood": "24 MPa", "moe": "13 GPa"}
GRADE = {"moe": {"mean": "12 GPa", "cov": 0.1}, "tension": {"mean": "30 MPa", "cov": 0.2}, "finger_joint": "none"}
TYPED = {"format": {"load": "1.25*D + 1.5*S", "resistance": "phi*f"}, "factors": {"phi": 0.9}}

BEAM, TESTED = {"beams": {"b": GIVEN}}, {"beams": {"b": GIVEN | {"strength": TESTS}}}
SPACING, USER_DEFINED = spacing_study(), spacing_study(loads={"dead": GUMBEL, "snow": GUMBEL})
PRODUCT = spacing_study(loads={"combination": "product", "snow": GUMBEL, "occupancy": normal(1, 0.2)})
WITH_MOE = spacing_study(GIVEN | {"moe": {"distribution": "normal", "mean": "13 GPa", "cov": 0.05}})
FIRE = {"beams": {"b": A8U | {"count": 20}}, "fire": {"load": "5 kN/m", "rating": "30 min"}}
SHEAR = BEAM | {"shear": {"tests": [SIZE | {"loading": "uniform", "mean": "5 MPa", "count": 30}]}}
SHEAR_FILE = {"file": TESTS["file"] / 10, "column": "MOR"}
CODE = BEAM | {"calibration": {"sites": "Toronto", "dead_ratios": [0.0], "method": "form"}}
STOCK, BENDER = {"stocks": {"s": {"grades": {"X": GRADE}}}}, {"stocks": {"s": {"base": "bender-1985"}}}
ROD = {"formula": "z*R - S", "variables": {"R": normal(4, 0.4), "S": normal(2, 0.4)}}
ROD = {"calibration": TYPED | {"problem": ROD | {"design": {"parameter": "z", "strength": 3.0, "snow": 2.0}}}}
SPARE = margin()
SPARE["problems"]["margin"]["variables"]["Q"] = normal()
BOARDS = {"file": pd.DataFrame({"E (GPa)": [9.0, 14.0], "knot (mm)": [5.0, 50.0]}), "columns": {"moe": "E"}}
BOARDS["rules"] = {"grades": [{"name": "A", "moe": "12 GPa"}]}
SNOW = {"maxima": {"file": str(STUDIES / "data" / "simulated_snow.csv"), "column": "depth"}}
STORAGE = {"occupancy": {"model": "storage"}}
FLOOR = check_study(loads=STORAGE)

CASES = [
    (BEAM, "simulation.count", 500),
    (BEAM, "simulation.load_gap", "1 m"),
    (margin(), "simulation.loading", "third-point"),
    (BEAM, "beams.b.tail", 0.3),
    (TESTED, "beams.b.loading", "third-point"),
    (TESTED, "beams.b.strength.tested_at", SIZE),
    (BEAM, "beams.b.strength.tests", 30),
    (BEAM, "beams.b.piece_width", "90 mm"),
    (BEAM, "beams.b.specified_strength", "30 MPa"),
    (SPACING, "spacing.factors.alpha_companion", 0.5),
    (spacing_study(format="eurocode"), "spacing.factors.psi_snow", 0.7),
    (spacing_study(format="eurocode"), "spacing.factors.k_mod_long_term", 0.6),
    (spacing_study(loads=STORAGE, format="eurocode"), "spacing.factors.psi_occupancy", 0.5),
    (spacing_study(loads=STORAGE, format="nds"), "loads.occupancy.area_reduction", True),
    (spacing_study(loads=STORAGE), "loads.roof_live", False),
    (SPACING, "loads.minimum_snow", False),
    (spacing_study(load_duration={"model": "kmod"}), "spacing.load_duration.long_term", 0.65),
    (USER_DEFINED, "loads.roof_live", "2 kPa"),
    (check_study(GIVEN), "check.size_effect", False),
    (FLOOR, "deflection.loads", "variable"),
    ({"snow_records": {"r": SNOW}}, "snow_records.r.suspect_readings", "keep"),
    (USER_DEFINED, "beams.b.specified_strength", "30 MPa"),
    (TESTED | {"specified_strength": {}}, "specified_strength.tests", 80),
    (TESTED, "beams.b.strength.sheet", "Beams"),
    (TESTED, "beams.b.strength.encoding", "latin-1"),
    (CODE, "loads", ROOF),
    (BEAM, "basis", "europe"),
    (spacing_study(loads={"snow": {"site": "Alma, NB", "roof_mean": 0.5}}), "loads.snow.exposure", "sheltered"),
    (spacing_study(loads={"snow": {"ss": "2 kPa", "sr": "0 kPa", "cov": 0.3}}), "loads.snow.province", "BC"),
    (USER_DEFINED, "loads.years", 30),
    (USER_DEFINED, "loads.dead.point_in_time", POINT_IN_TIME),
    (USER_DEFINED, "loads.snow.point_in_time", POINT_IN_TIME),
    (USER_DEFINED, "loads.snow.nominal", "0 kPa"),
    (spacing_study(loads=ROOF | {"snow": {"ss": "0 kPa", "sr": "0 kPa"}}), "loads.snow.nominal", "2 kPa"),
    (PRODUCT, "loads.dead_ratio", 0.25),
    (PRODUCT, "loads.snow.nominal", "1.5 kPa"),
    (PRODUCT, "spacing.format", "eurocode"),
    (USER_DEFINED, "spacing.factors", {"phi": 0.8}),
    (SPACING, "spacing.size_effect", False),
    (spacing_study(**TYPED), "spacing.factors.gamma", 1.5),
    (WITH_MOE | {"deflection": {"loads": "variable"}}, "deflection.creep", 2),
    (SHEAR, "shear.tests.load_gap", "1 m"),
    (BEAM | {"shear": {"tests": [SIZE | {"loading": "uniform", "strength": SHEAR_FILE}]}}, "shear.tests.count", 99),
    (FIRE | {"fire": FIRE["fire"] | {"unbraced_length": "0 m"}}, "fire.buckling_coefficient", 16),
    (FIRE, "fire.unbraced_length", "9 m"),
    (CODE, "calibration.snow.mine", {"ss": "3 kPa", "sr": "0 kPa"}),
    (CODE, "calibration.occupancy.mine", {"model": "office"}),
    (CODE, "calibration.min_beta", 2.5),
    (CODE, "calibration.rounding", 0.01),
    (CODE, "calibration.dead", {"bias": 1.2}),
    (ROD, "calibration.format.reduce_occupancy", True),
    (ROD, "calibration.problem.variables.Q", normal()),
    (STOCK, "stocks.s.residuals", False),
    (STOCK, "stocks.s.length_adjustment", False),
    (BENDER, "stocks.s.length_effect", 3),
    (BENDER, "stocks.s.correlation", 0.7),
    (BENDER, "stocks.s.grades.L1.correlation", 0.7),
    (BEAM | {"classical": {"b": {}}}, "classical.b.layup", "8*X"),
    (BEAM | {"classical": {"b": {"layup": "8*X", "knots": {"X": KNOTS}}}}, "classical.b.knots.Y", KNOTS),
    (margin(), "problems.margin.precision", 0.01),
    (SPARE, "problems.margin.characteristic.Q", 0.05),
    (SPARE, "problems.margin.correlation", [["R", "Q", 0.5]]),
    ({"snow_records": {"r": SNOW}}, "snow_records.r.max_missing_days", 5),
    ({"grading": {"g": BOARDS}}, "grading.g.columns.knot", "knot"),
]
# These still show in a table that describes the input, but reach no answer.
SHOWN = [
    (spacing_study(limit_states="bending"), "beams.b.moe", WITH_MOE["beams"]["b"]["moe"]),
    (TESTED, "beams.b.tail", 0.5),
    (spacing_study(A8U | {"count": 500}), "beams.b.fit", "normal"),
    (STOCK, "stocks.s.grades.X.joint_proof_load", "10 MPa"),
]


def with_key(keys, path, value):
    step, _, rest = path.partition(".")
    if isinstance(keys, list):
        return [with_key(each, path, value) for each in keys]
    return keys | {step: with_key(keys.get(step, {}), rest, value) if rest else value}


def unused(results):
    notes = results.get("notes", pd.DataFrame(columns=["code", "text"]))
    return list(notes.query("code == 'unused-key'")["text"])


@pytest.mark.parametrize(("study", "path", "value"), CASES + SHOWN, ids=[path for _, path, _ in CASES + SHOWN])
def test_a_key_without_effect_is_named_beside_the_answer(study, path, value):
    plain, results = reliab.run(study), reliab.run(with_key(study, path, value))
    (text,) = unused(results)
    assert (
        path.split(".")[-1] in text.split(" has no effect")[0]
        and text.replace("`", "") in str(results)
        and not unused(plain)
    )
    if not any(each is study and where == path for each, where, _ in SHOWN):
        assert all(results[name].equals(plain[name]) for name in plain if name != "notes")


@pytest.mark.parametrize("study", [USER_DEFINED, PRODUCT, CODE, BENDER, margin()])
def test_a_stored_study_with_its_defaults_written_out_sets_nothing_in_vain(study):
    assert not unused(reliab.run(reliab.run(study).provenance["study"]))


def test_the_unit_of_a_slope_is_read():
    columns, rules = {"slope": {"column": "grain", "unit": "%"}}, {"grades": [{"name": "A", "slope": 14}]}
    grading = {"file": pd.DataFrame({"grain": [6.25, 20.0]}), "columns": columns, "rules": rules}
    assert reliab.run({"grading": {"g": grading}})["graded_boards"]["grade"].eq("A").tolist() == [True, False]


def test_a_section_of_named_entries_that_has_none_is_a_warning():
    assert "[classical] has no effect" in str(reliab.run(BEAM | {"classical": {}}))
