"""The range of a calibrated factor, against whole calibrations under each alternative."""

import numpy as np
import pandas as pd
from objects import given_beam, lognormal, roofs, varied, weibull_with_fifth
from pytest import approx

import reliab
from reliab import Snow
from reliab.calibration.variations import stand_ins

BEAM = given_beam(lognormal(45, 0.15), specified_strength=30.6)
SITES, RATIOS = ["Vancouver", "Ottawa", "Halifax"], [0.25, 1.0, 2.0]
PHI = {"phi": [0.4, 1.3]}


def calibrated(designs, bounds=PHI, vary="scatter", **more):
    weights = [1 if each.loads.occupancy else 2 for each in designs]
    return reliab.calibrate(designs, bounds, weights=weights, method="integration", vary=vary, **more)


def first_factor(results):
    return results["calibration"]["calibrated"][0]


def test_a_calibration_always_has_its_range_and_twelve_situations_stand_for_eighteen():
    def phi(beam=BEAM, sites=SITES, uses=(None, "office"), **criteria):
        return first_factor(calibrated(roofs(beam, sites, RATIOS, uses, **criteria)))

    results = calibrated(roofs(BEAM, SITES, RATIOS, (None, "office")), vary=None)
    weibull = given_beam(weibull_with_fifth(BEAM.summary().fifth_percentile, 0.15), specified_strength=30.6)
    expected = {
        "as studied": first_factor(results),
        "roof factor mean 0.6": phi(sites=[Snow(site, exposure="sheltered") for site in SITES]),
        "load duration madison": phi(load_duration="madison", loads={"lifetimes": 1024}),
        "model error CoV 0.05": phi(model_error=0.05),
        "strength family weibull": phi(weibull),
        "site Vancouver alone": phi(sites=["Vancouver"]),
        "occupancy office alone": phi(uses=["office"]),
    }
    found = varied(results["assumptions"], "phi")
    assert {name: found[name] for name in expected} == approx(expected, abs=0.01)
    assert f"{min(found.values()):.2f} to {max(found.values()):.2f}" in str(results)


def test_a_floor_and_a_bound_hold_in_the_variants():
    def variants(bounds=PHI):
        return calibrated(roofs(BEAM, ["Ottawa"], RATIOS), bounds, "model_error", min_beta=3.1)["assumptions"]

    found, whole = (
        varied(variants(), "phi"),
        calibrated(roofs(BEAM, ["Ottawa"], RATIOS, model_error=0.15), min_beta=3.1),
    )
    assert found["model error CoV 0.15"] == approx(first_factor(whole), abs=0.002)
    assert variants({"phi": [0.4, found["as studied"] + 0.005]})["on_bound"].sum() == 1
    assert variants({"phi": [found["as studied"] - 0.005, 1.3]})["value"].isna().sum() == 1


def test_one_kind_of_situation_gives_each_factor_with_the_other_held():
    results = calibrated(roofs(BEAM, ["Ottawa"], RATIOS), {"phi": [0.4, 1.5], "alpha_principal": [1, 3]}, "situations")
    held = roofs(BEAM, ["Ottawa"], [1.0], factors={"alpha_principal": results["calibration"]["calibrated"][1]})
    assert varied(results["assumptions"], "phi")["dead ratio 1 alone"] == approx(
        first_factor(calibrated(held)), abs=0.002
    )


def test_a_factor_stays_as_it_is_in_situations_that_lack_its_load():
    keys = {"materials": "steel", "leading": ["snow", "occupancy"], "dead_ratios": "by-material"}
    calibration = {"calibrate": {"gamma_q_snow": [1, 3]}, **keys}
    results = reliab.run({"basis": "europe", "calibration": calibration, "assumptions": {"vary": "situations"}})
    assert results["assumptions"]["value"].tolist() == approx([results["calibration"]["calibrated"][0]] * 3, abs=1e-3)


def test_stand_ins_are_taken_from_each_cluster():
    features = pd.DataFrame({"x": np.repeat([0.0, 5.0, 9.0], 4) + np.tile([0, 0.1, 0.2, 0.4], 3), "y": 1.0}).to_numpy()
    chosen, places = stand_ins(features, np.ones(12), 3)
    assert chosen.tolist() == [2, 6, 10] and places.tolist() == [0] * 4 + [1] * 4 + [2] * 4
