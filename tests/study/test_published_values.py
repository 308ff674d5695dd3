"""The studies that repeat a publication or an earlier release."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import special
from support import A8U, GIVEN, ROOT, STUDIES, spacing_study

import reliab

RELEASED = ROOT / "tests" / "fixtures" / "own_stocks"


def test_the_product_form_meets_the_independent_values():
    results = reliab.run(STUDIES / "published_spacing.toml")
    table = results["spacing"].pivot_table("beta", ["beam", "spacing_m"], "method", sort=False)[
        ["form", "sorm", "integration"]
    ]
    expected = [
        [3.9818, 3.9584, 3.9541], [3.1908, 3.1690, 3.1661], [2.5589, 2.5370, 2.5348],
        [4.3822, 4.3557, 4.3507], [3.6056, 3.5835, 3.5798], [2.9844, 2.9626, 2.9600],
    ]  # fmt: skip
    assert table.to_numpy() == approx(np.array(expected), abs=0.002)
    assert results["max_spacing"].query("method == 'form'")["spacing_m"].tolist() == approx([4.281, 4.972], abs=0.001)
    assert results["spacing"]["beta"].tolist() == approx((-special.ndtri(results["spacing"]["pf"])).tolist())
    assert results["design_points"].groupby(["beam", "spacing_m"])["importance"].sum().tolist() == approx([1] * 8)


def test_the_fit_moves_beta_as_the_independent_computation_says():
    loads = reliab.run(STUDIES / "published_spacing.toml").provenance["study"]["loads"]

    def at_4_m(beam):
        return reliab.run(spacing_study(beam, loads, values=["4 m"]))

    results = at_4_m(A8U | {"stock": "mohadevan-2007", "loading": "third-point"})  # the figures are for that model
    found = {"sample": results["spacing"]["beta"][0]}
    fits = results["strength_fits"].set_index("fit", drop=False)
    # The independent figure is met by a lognormal of the sample's moments. reliab's, by likelihood, gives 3.06.
    fits.loc["lognormal", ["mean_mpa", "cov"]] = results["beams"].loc[0, ["mean_mpa", "cov"]].astype(float)
    for fit in fits.itertuples():
        strength = {"distribution": fit.fit.removesuffix("-tail"), "mean": f"{fit.mean_mpa} MPa", "cov": fit.cov}
        found[fit.fit] = at_4_m(GIVEN | {"strength": strength})["spacing"]["beta"][0]
    expected = {"sample": 3.03, "lognormal": 3.09, "normal": 2.91, "weibull": 2.60, "weibull-tail": 2.98}
    assert found == approx(expected, abs=0.025)
    moves = results["fit_sensitivity"].set_index("fit")["beta"]
    assert moves["sample"] == approx(3) and moves["lognormal"] - moves["weibull"] == approx(0.5, abs=0.05)


def test_moes_beams_reach_their_specified_strength():
    results = reliab.run(STUDIES / "moe_tests.toml")
    row = results["specified_strength"].iloc[0]
    assert row[["n", "mean_mpa", "cov", "r05_mpa", "size_factor", "specified_mpa"]].tolist() == approx(
        [47, 54.469, 0.14704, 38.913, 1.2839, 29.809], rel=5e-5
    )
    assert row["capped"] and set(results["spacing"]["strength_model"]) == {"weibull"}


def test_the_old_snow_model_still_gives_the_stored_answer(monkeypatch):
    monkeypatch.chdir(ROOT / "tests/fixtures/format_1")
    stored = reliab.load(".")
    study = stored.provenance["study"]
    name = next(name for name, beam in study["beams"].items() if "strength" in beam)
    loads = study["loads"] | {"snow": {"site": "Toronto", "cov": 0.5, "roof_mean": 0.6}}
    again = reliab.run({"beams": {name: study["beams"][name]}, "loads": loads, "spacing": study["spacing"]})
    old = stored["spacing"].query("beam == @name and limit_state == 'bending'")["beta"]
    assert again["spacing"]["beta"].tolist() == approx(old.tolist(), abs=1e-4)


@pytest.mark.parametrize("as_stored", [False, True], ids=["its file", "its provenance"])
def test_a_released_study_that_names_its_rule_gives_the_same_tables(as_stored):
    stored = reliab.load(RELEASED)
    again = reliab.run(stored.provenance["study"] if as_stored else RELEASED / "study.toml")
    assert list(again) == list(stored)
    for name in set(stored) - {"notes"}:
        old = stored[name].drop(columns="message", errors="ignore")  # its wording may change
        pd.testing.assert_frame_equal(again[name][list(old)], old, rtol=1e-9, check_dtype=False)


def test_the_thesiss_stock_gives_what_douglas_fir_gave_when_released():
    stored = reliab.load(ROOT / "tests" / "fixtures" / "format_1")["simulated_beams"]
    again = reliab.simulate(**A8U | {"stock": "mohadevan-2007"}, count=40)
    pd.testing.assert_frame_equal(again[list(stored)].drop(columns="beam"), stored.drop(columns="beam"), rtol=1e-9)
