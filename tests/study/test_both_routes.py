"""Each key reaches its object: a study file and a script give the same tables."""

import numpy as np
import openturns as ot
import pandas as pd
import pytest
from objects import SIZE, gamma, given_beam, graded, gumbel, lognormal, simulated, situation
from support import A8U, GIVEN, GRADED, ROOF, check_study, codes, noted, refused_key, spacing_study

import reliab
from reliab import Beam, Dead, Deflection, Glulam, LaminationGrade, Loads, Occupancy, Snow, Stock
from reliab.units import kPa

BUILT = {"self_weight": True, "unbraced_length": "4 m", "service": "wet", "piece_width": "100 mm"}
TESTS = [36.0, 38, 39, 41, 41.5, 43, 44, 45, 45.5, 46, 47, 48, 49, 50, 51, 52, 53, 55, 57, 60]
SMALL = {"width": "80 mm", "depth": "150 mm", "span": "3 m"}
BEAMS = {
    "built": (
        GRADED | BUILT | {"density": "700 kg/m3"},
        Beam(Glulam.grade("24f-E", density=700), width=130, depth=456, span=8000, **BUILT),
    ),
    "given": (
        GIVEN
        | {"strength": {"distribution": ot.Normal(49e6, 6.86e6), "unit": "Pa", "tested_at": SMALL, "tests": 30}}
        | {"moe": {"distribution": "lognormal", "mean": "12 GPa", "cov": 0.1}, "specified_shear": "2.5 MPa"},
        given_beam(tested_at=SMALL, tests=30, moe=lognormal(12_000, 0.1), specified_shear=2.5),
    ),
    "tested": (
        GIVEN | {"strength": {"file": pd.DataFrame({"f (MPa)": TESTS}), "column": "f"}, "fit": "lognormal"},
        Beam(Glulam.from_tests(TESTS, fit="lognormal"), **SIZE),
    ),
    "simulated": (
        A8U | {"count": 2000, "loading": "third-point", "stock": "mohadevan-2007", "specified_strength": "25 MPa"},
        simulated(2000, loading="third-point", stock="mohadevan-2007", specified_strength=25),
    ),
}
DEAD, RETAIL = (
    {"nominal": "1 kPa", "bias": 1.05, "cov": 0.15},
    {"model": "retail", "nominal": "4 kPa", "area_reduction": True},
)
SNOW = {"ss": "0.6 kPa", "sr": "0.1 kPa", "province": "BC", "exposure": "sheltered", "roof_cov": 0.3}
OWN = {"nominal": "2.4 kPa", "category": "storage"}
LOADS = {
    "canada": (
        {"dead": DEAD, "snow": SNOW, "years": 30, "roof_live": "1.2 kPa"},
        Loads(dead=Dead(**DEAD), snow=Snow(**SNOW), years=30, roof_live=1.2 * kPa),
    ),
    "europe": (
        {"occupancy": RETAIL, "snow": {"sk": "1 kPa", "cov": 0.3}},
        Loads(occupancy=Occupancy(**RETAIL), snow=Snow(sk="1 kPa", cov=0.3)),
    ),
    "us": (
        {"snow": {"pg": "10 psf"}, "minimum_snow": False, "rain_on_snow": False, "roof_live": False}
        | {
            "occupancy": OWN
            | {
                "distribution": "gumbel",
                "mean": "2 kPa",
                "cov": 0.2,
                "point_in_time": {"distribution": "gamma", "mean": "0.5 kPa", "cov": 0.5},
            }
        },
        Loads(
            snow=Snow(pg="10 psf"),
            minimum_snow=False,
            rain_on_snow=False,
            roof_live=False,
            occupancy=Occupancy(distribution=gumbel(2 * kPa, 0.2), point_in_time=gamma(0.5 * kPa, 0.5), **OWN),
        ),
    ),
}
CRITERIA = {
    "target_beta": 2.5,
    "model_error": 0.07,
    "load_effect_error": 0.05,
    "load_duration": 0.8,
    "format": "eurocode",
    "factors": {"gamma_m": 1.3},
}


def assert_same(study, *results):
    expected = reliab.run(study)
    for name, table in (each for result in results for each in result.tables.items()):
        numbers, rows = table.select_dtypes("number"), expected[name]
        if "section" in table:  # a study has the rows of [check] and of [spacing] in one table
            rows = rows[rows["section"].isin(table["section"])].reset_index(drop=True)
        pd.testing.assert_frame_equal(numbers, rows[list(numbers)], rtol=1e-6, check_dtype=False, obj=name)


@pytest.mark.parametrize("name", BEAMS)
def test_each_kind_of_beam(name):
    keys, beam = BEAMS[name]
    design = situation(beam, spacing="2.4 m")
    study = spacing_study(keys) | check_study(keys)
    assert_same(study, design.verify(), design.spacing_curve(["3 m"]), beam.summary())


@pytest.mark.parametrize("basis", LOADS)
def test_the_loads_of_each_basis(basis):
    keys, loads = LOADS[basis]
    assert_same(
        check_study(GRADED, keys, "6 m", basis),
        situation(graded("24f-E", 130, 456, 8000), loads, "6 m", basis=basis).verify(),
    )


def test_the_criteria_sizing_and_the_assumptions():
    own = {"span_ratio": 250, "loads": "variable", "target_beta": 1.0, "creep": 1.5, "model_error": 0.1}
    limits = {"widths": ["80 mm", "175 mm"], "max_depth": "600 mm", "max_depth_ratio": 6}
    design = situation(graded("GL24h", 130, 456, 8000), spacing="2.4 m", deflection=Deflection(**own), **CRITERIA)
    study = check_study(GRADED | {"grade": "GL24h"}, ROOF, **CRITERIA) | {"deflection": own, "sizing": limits}
    study["assumptions"] = {"vary": ["model_error"]}
    assert_same(study, design.verify(), design.size(**limits), design.vary_assumptions(["model_error"]))


def test_confidence_fire_and_the_specified_strength():
    keys, beam = BEAMS["tested"]
    study = check_study(keys) | {"confidence": {"prior": "jcss"}, "specified_strength": {}}
    assert_same(study, situation(beam, spacing="2.4 m").confidence(prior="jcss"), beam.specified_strength())
    fire, rule = {"load": "3 kN/m", "sides": 4}, {"tests": 30, "size_factor": "present", "normalisation_cap": False}
    study = {"beams": {"b": A8U | {"count": 500}}, "fire": fire | {"rating": "30 min"}, "specified_strength": rule}
    assert_same(study, simulated(500).fire(30, **fire), simulated(500).specified_strength(**rule))


WINTERS = np.random.default_rng(1).gumbel(1.1, 0.3, 40).round(2).tolist()


@pytest.mark.parametrize(
    ("winters", "expected"),
    [
        (WINTERS, set()),
        (WINTERS[:12], {"few-winters"}),
        ([*WINTERS, 11.0], {"suspect-reading"}),
        ([*WINTERS, *[0.0] * 12], {"doubtful-record", "suspect-reading"}),
        ([each / 1000 for each in WINTERS], {"doubtful-record"}),
    ],
)
def test_winter_maxima_are_screened_alike(winters, expected):
    winters = np.random.default_rng(2).permutation(winters)
    record = {"maxima": {"file": pd.DataFrame({"load (kPa)": winters}), "column": "load", "summary_rows": 0}}
    study = reliab.run(check_study(GRADED, {"snow": {"records": "r"}}) | {"snow_records": {"r": record}})
    loads = Loads(snow=Snow.from_maxima(winters, unit="kPa"))
    found = situation(graded("24f-E", 130, 456, 8000), loads, "2.4 m").reliability()
    assert found.beta == pytest.approx(study["check"]["beta"][0], rel=1e-9)
    assert expected <= codes(found) <= codes(study)
    assert (found.status == "ok") == (not expected)


def test_days_are_not_taken_for_winters():
    days = np.sin(np.linspace(0, np.pi, 120)) + 0.1
    assert refused_key(Snow.from_maxima, days, unit="kPa") == "maxima"


def test_a_misplaced_decimal_mark_gets_a_warning_by_both_routes():
    tests = [*TESTS, 475.0]
    keys = GIVEN | {"strength": {"file": pd.DataFrame({"f (MPa)": tests}), "column": "f"}}
    beam = Beam(Glulam.from_tests(tests), **SIZE)
    for result in (reliab.run(check_study(keys)), beam.summary(), situation(beam).reliability()):
        assert "doubtful-values" in codes(result)
    stiffness = np.linspace(11_000, 14_000, len(TESTS))
    for moe, is_wrong in ((stiffness, False), ([1200, *stiffness[1:]], True)):
        grade = LaminationGrade.from_tests(moe=moe, strength=TESTS, gauge="2.44 m", finger_joint="none")
        own = simulated(500, "8*A", stock=Stock({"A": grade}))
        assert ("doubtful-values" in codes(situation(own).reliability())) == is_wrong


def test_a_tested_beam_allows_for_its_number_of_tests_by_both_routes():
    keys, beam = BEAMS["tested"]
    fitted = situation(beam).max_spacing()
    design = situation(beam, spacing=0.995 * fitted)
    study = reliab.run(spacing_study(keys) | check_study(keys, spacing=f"{design.spacing} mm"))
    results = design.spacing_curve(["3 m"]), design.verify()
    script = reliab.collect(*results)["confidence_limits"].drop(columns="beam")
    pd.testing.assert_frame_equal(script, study["confidence_limits"].drop(columns="beam"), rtol=1e-6)
    allowed = 1e3 * script["spacing_predictive_m"].iloc[-1]
    assert results[1].meets_target and allowed < design.spacing and codes(results[1]) == {"target-needs-more-tests"}
    assert not codes(design.replace(spacing=0.99 * allowed).verify()) | codes(design.replace(spacing="4 m").verify())
    assert "fit-taken-as-exact" in noted(design.reliability())
    with_prior = design.confidence(prior="jcss")
    for order in ((results[1], with_prior), (with_prior, results[1])):
        assert reliab.collect(*order)["confidence_limits"].equals(with_prior.tables["confidence_limits"])
