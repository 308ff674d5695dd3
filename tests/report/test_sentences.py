"""The wording of the summary is tested here and in test_answer.py. Other tests go by values and codes."""

import math
import re

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats
from support import A8U, GIVEN, GRADED, PER_KPA, PLAIN, ROOF, check_study, spacing_study

import reliab

CONSTANT = {"dead": {"nominal": "1 kPa", "cov": 0}}
SIZE = {key: GIVEN[key] for key in ("width", "depth", "span")}
VALUES = np.random.default_rng(2).lognormal(3.8, 0.12, 12)
MEAN, SD = np.log(VALUES).mean(), np.log(VALUES).std(ddof=1)
STIFF = {"moe": {"distribution": "lognormal", "mean": "9 GPa", "cov": 0.1}}
FIXED = spacing_study(GIVEN, {"dead": {"nominal": "2 kPa", "cov": 0}}, values=["5 m"], **PLAIN)
LIGHT = {"dead": {"nominal": "0.3 kPa"}, "snow": {"ss": "0.5 kPa", "sr": "0 kPa"}}
SEARCH = {
    "stock": "douglas-fir",
    "laminations": 8,
    "width": "130 mm",
    "span": "6.4 m",
    "count": 2000,
    "better_joints": False,
}
DAMAGE = {"sites": "Ottawa", "dead_ratios": [0.5], "load_duration": "madison", "lifetimes": 1024}
VARIED = {"beams": {"b": GIVEN | {"specified_strength": "30 MPa"}}, "assumptions": {"vary": "model_error"}}
WINTERS = {
    "here": {
        "maxima": {"file": pd.DataFrame({"q (kPa)": stats.gumbel_r(1, 0.35).rvs(15, random_state=5)}), "column": "q"}
    }
}


def beam_of(values, **keys):
    return SIZE | {"strength": {"file": pd.DataFrame({"MOR (MPa)": values}), "column": "MOR"}, **keys}


def sure(study, **keys):
    return reliab.run(study | {"confidence": keys})


SENTENCES = {
    "At that spacing, β for strength is .*, which is below the target of 3.0": spacing_study(GRADED),
    "Bending and shear under dead load alone govern together": FIXED | {"shear": {"block_strength": "4 MPa"}},
    "Bending under dead load alone governs": FIXED | {"shear": {"block_strength": "7 MPa"}},
    "has 84% of the leading load, because a smaller load lowers": spacing_study(
        loads={"dead": {"nominal": "8 kPa"}, "occupancy": {"model": "residence"}}
    ),
    "roof live load governs": check_study(loads=LIGHT),
    "sheltered from the wind, the maximum spacing": spacing_study(),
    "under the lifetime load history.*not fitted to glulam": spacing_study(
        loads=ROOF | {"lifetimes": 1024}, load_duration="madison"
    ),
    "most sensitive to the roof snow factor": spacing_study()
    | {"assumptions": {"vary": ["roof_factor", "model_error"]}},
    "None of the assumptions that were varied changes the maximum spacing.\n  When one": spacing_study(GIVEN | STIFF)
    | {"assumptions": {"vary": "model_error"}, "deflection": {"target_beta": 1.5}},
    "no spacing meets the target β in bending": spacing_study(beam_of([36, 41, 45, 50, 55], fit="normal")),
    "treats the fit as exact. Deflection alone would allow": spacing_study(beam_of(VALUES, **STIFF), CONSTANT)
    | {"confidence": {}, "deflection": {"span_ratio": 10, "target_beta": -10}},
    "uncertainty of 15 winters of snow": spacing_study(loads={"snow": {"records": "here"}})
    | {"snow_records": WINTERS, "confidence": {}},
    "its boards and joints": spacing_study(A8U | {"count": 500}) | {"confidence": {"draws": 20}},
    "closer spacing": {"beams": {"b": GRADED}, "loads": ROOF, "sizing": {"spacing": "2.4 m", "max_depth": "50 mm"}},
    "T1 runs out.*Not checked: shear": {
        "layups": {
            "s": SEARCH
            | {"supply": {"T1": 5, "C": 45, "D": 50}, "fixed": {1: "T1"}, "require": {"specified_strength": "31 MPa"}}
        }
    },
    "where 16000 MPa is required": {"layups": {"s": SEARCH | {"prices": {"T1": 1}, "require": {"moe": "16000 MPa"}}}},
    "Under dead load alone": VARIED | {"calibration": DAMAGE},
    "not be derived": VARIED | {"calibration": DAMAGE | {"target_beta": 8}},
    "would be wider without the bounds": VARIED
    | {"calibration": {"sites": "Ottawa", "calibrate": {"phi": [0.4, 0.5]}}},
}


@pytest.mark.parametrize("pattern", SENTENCES)
def test_the_summary_says(pattern):
    assert re.search(pattern, str(results := reliab.run(SENTENCES[pattern])), re.DOTALL)
    assert all(
        results.figure(name) for name in {"more_tests", "confidence", "assumptions"} & set(results.figure_names())
    )


@pytest.mark.parametrize("deflection", [None, {"span_ratio": 240, "target_beta": 1.5}])
def test_the_printed_spacing_is_the_least_one_rounded_down(deflection):
    results = reliab.run(spacing_study(GRADED) | {"deflection": deflection})
    least = min(results["code_spacing"]["spacing_m"][0], results["max_spacing"].query("governs")["spacing_m"].item())
    assert 0 <= least - float(re.search(r"Maximum spacing[ a-z]*: ([\d.]+) m", str(results))[1]) < 0.01


def test_a_tested_beam_always_gets_the_spacing_that_allows_for_its_tests():
    allowed = math.exp(MEAN - stats.t.isf(special.ndtr(-3), 11) * math.sqrt(13 / 12) * SD) / PER_KPA
    beam = beam_of(VALUES, fit="lognormal", specified_strength="30 MPa", specified_shear="9 MPa")
    results = reliab.run(spacing_study(beam, CONSTANT, **PLAIN))
    assert "confidence" not in results
    assert f"of its 12 tests, the maximum spacing for the target β is {math.floor(10 * allowed) / 10}" in str(results)
    for factor, said in (
        (0.98, "MET. "),
        (1.05, "NOT MET when the statistical uncertainty of its 12 tests is included"),
    ):
        answer = str(reliab.run(check_study(beam, CONSTANT, f"{factor * allowed} m", **PLAIN)))
        assert f"Target reliability: {said}" in answer and "of its 12 tests, the maximum spacing" in answer
    sized = reliab.run({"beams": {"b": beam}, "loads": ROOF, "sizing": {"spacing": "3 m", "widths": "130 mm"}})
    assert "of its 12 tests, its maximum spacing is" in str(sized)
    assert "With the statistical uncertainty" not in str(reliab.run(spacing_study()))


def test_a_limit_state_that_no_spacing_meets_is_never_passed_over():
    assert "With the statistical uncertainty" not in str(
        sure(spacing_study(beam_of(VALUES, **STIFF), target_beta=9) | {"deflection": {}})
    )
