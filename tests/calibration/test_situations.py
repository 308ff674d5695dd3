"""A calibration over a list of design situations, against plain OpenTURNS and each situation by itself."""

from functools import partial
from itertools import product

import numpy as np
import plain_openturns as plain
import pytest
from objects import at_code_limit, given_beam, graded, lognormal, normal, roofs, simulated, situation, weibull
from pytest import approx
from scipy import stats
from support import GIVEN, PER_KPA, PLAIN, noted, refused_key

import load_models
import reliab
from reliab import InputError, Loads, Occupancy, Snow
from reliab.arguments import Quantity
from reliab.units import kPa

pytestmark = pytest.mark.usefixtures("unvaried")
BEAM = given_beam(weibull(45, 0.12), specified_strength=30.6)
GRID = ["Vancouver", "Halifax"], [0.25, 1.0, 2.0]
PHI = {"phi": [0.4, 1.2]}


def assessed(designs, **more):
    return reliab.calibrate(designs, {}, **more)["situations"]


def test_each_situation_agrees_with_plain_openturns():
    table = assessed(roofs(BEAM, ["Vancouver", "Quebec City"], [0.3, 1.5, 8.0], [None, "office"]), method="form")
    expected = [
        plain.csa_beta((45, 0.12, 304.8, 6400), row.site, row.occupancy, row.dead_ratio, 0.9, 1.5)
        for row in table.itertuples()
    ]
    assert table["beta"].tolist() == approx(expected, abs=2e-3)
    assert {"snow", "occupancy"} == set(table["load_case"])


@pytest.mark.parametrize(("use", "ratio", "in_part"), [(None, 0.5, False), ("office", 1.5, True)])
def test_a_situation_has_the_beta_of_the_same_beam_at_the_codes_spacing(use, ratio, in_part):
    (design,) = roofs(BEAM, ["Ottawa"], [ratio], [use])
    results, alone = reliab.calibrate([design], {}), at_code_limit(design)
    assert (results["situations"][["leading_share", "companion_share"]] < 1).any(axis=None) == in_part
    assert results["situations"]["spacing_m"][0] == approx(alone.spacing / 1e3)
    check = results["calibration_check"].iloc[0]
    assert check["beta_sorm"] == approx(alone.reliability(method="sorm").beta, abs=1e-4)
    assert check["beta"] == approx(alone.reliability().beta, abs=1e-3)  # on a grid here, by quadrature there


def test_situations_need_form_no_grid_and_keep_their_order_and_weights():
    other = graded("24f-E", 130, 456, 8000)
    designs = [
        situation(BEAM, Loads(dead="0.7 kPa", snow=Snow("Ottawa"))),
        situation(other, Loads(dead="2 kPa", occupancy=Occupancy("residence", area_reduction=False))),
        situation(BEAM, Loads(dead="0.4 kPa", occupancy="storage")),
        situation(other, Loads(dead="0.7 kPa", snow=Snow("Ottawa"))),
    ]
    results = reliab.calibrate(designs, PHI, weights=[5, 1, 1, 3], method="integration")
    phi, table = results["calibration"]["calibrated"][0], results["situations"].query("stage == 'start'")

    def betas(phi):
        return np.array([at_code_limit(each.replace(factors={"phi": phi})).reliability().beta for each in designs])

    assert table["beta"].tolist() == approx(betas(0.9), abs=2e-3) and table["beam"].nunique() == 2
    misfit = [np.average((betas(phi + step) - 3) ** 2, weights=[5, 1, 1, 3]) for step in (-0.005, 0, 0.005)]
    assert np.argmin(misfit) == 1


def test_an_array_of_situations_will_do_and_an_empty_list_will_not():
    assert len(assessed(np.array(roofs(BEAM, *GRID)))) == 6 and refused_key(assessed, []) == "situations"


def test_a_beam_that_is_built_again_for_each_situation_counts_once():
    designs = [each.replace(beam=graded("24f-E", 130, 456, 8000)) for each in roofs(BEAM, *GRID)]
    assert set(assessed(designs)["beam"]) == {"B1"}


def test_the_list_gives_what_the_same_grid_in_a_study_gives():
    beam = GIVEN | {"specified_strength": "30.6 MPa"}
    study = reliab.calibrate({"b": beam}, PHI, sites=GRID[0], dead_ratios=GRID[1])
    # A Quantity keeps its last digit, as the study's dead loads do. The optimiser would magnify a difference there.
    loads = [
        Loads(dead=Quantity(ratio * load_models.snow(site).nominal), snow=Snow(site)) for site, ratio in product(*GRID)
    ]
    same = given_beam(specified_strength=30.6)
    script = reliab.calibrate([situation(same, each, None) for each in loads], PHI)
    assert script["situations"]["beta"].tolist() == study["situations"]["beta"].tolist()
    assert set(script) == set(study)


@pytest.mark.oldest
def test_every_situation_is_integrated_and_that_is_the_default():
    floor, ratios = Occupancy(distribution=normal(2 * kPa, 0.25), nominal="2 kPa"), np.linspace(0.2, 3, 8)
    beam = given_beam(lognormal(45, 0.15))
    designs = [
        situation(beam, Loads(dead=2 * each * kPa, occupancy=floor), format="eurocode", **PLAIN) for each in ratios
    ]
    table, sigma = assessed(designs), np.sqrt(np.log1p(0.15**2))
    resistance = stats.lognorm(sigma, scale=45 * np.exp(-(sigma**2) / 2))
    for ratio, row in zip(ratios, table.itertuples()):
        load = stats.norm(2 + 2 * ratio, np.hypot(0.5, 0.2 * ratio))
        pf = load.expect(lambda q, row=row: resistance.cdf(q * row.spacing_m * PER_KPA), lb=0, ub=30, epsabs=1e-14)
        assert row.beta == row.beta_integration == approx(stats.norm.isf(pf), abs=1e-3)
    check = reliab.calibrate(designs, {}, method="sorm")["calibration_check"].sort_values("dead_ratio")
    assert check["beta_integration"].tolist() == approx(table["beta"].tolist())


def test_a_typed_format_can_restate_a_built_in_one():
    typed = {"format": {"load": "1.25*D + 1.5*S", "resistance": "phi*f*KD*min(KZ, 1)"}, "factors": {"phi": 0.9}}
    own, built_in = (reliab.calibrate(roofs(BEAM, *GRID, **each), PHI)["calibration"] for each in (typed, {}))
    assert own["calibrated"][0] == approx(built_in["calibrated"][0], abs=1e-5)


def test_the_derived_strength_meets_the_target():
    results = reliab.calibrate(roofs(BEAM, *GRID), {}, derive={"covs": [0.12], "distributions": ["weibull"]})
    derived = results["derived_strength"]["derived_mpa"][0]
    assert assessed(roofs(given_beam(weibull(45, 0.12), specified_strength=derived), *GRID))["beta"].mean() == approx(
        3, abs=1e-4
    )
    row = results["normalisation"].iloc[0]
    assert row["derived_factor"] == approx(derived / 0.87 / results["beams"]["r05_mpa"][0], rel=1e-4)
    assert (row["formula_factor"], row["capped_factor"], row["capped_safe"]) == (
        approx(1.58 - 2.18 * 0.12),
        1.2,
        row["derived_factor"] >= 1.2,
    )


def test_a_characteristic_format_rests_on_the_fifth_percentile_alone():
    results = reliab.calibrate([situation(format="eurocode")], {})
    assert results["situations"]["design_strength_mpa"][0] == approx(49 * (1 - 1.644854 * 0.14))
    assert "specified-formula" not in noted(results)


def test_a_grade_is_designed_with_its_listed_strength():
    design = situation(graded("24f-E", 130, 610, 9100), Loads(dead="0.5 kPa", snow=Snow("Vancouver", cov=0.5)))
    row = assessed([design], method="integration").iloc[0]
    assert (row["design_strength_mpa"], row["beta"]) == approx((30.6, 2.43), abs=0.01)


def test_southern_pine_is_designed_with_its_volume_factor():
    beams = (graded(each, "5.125 in", "24 in", "30 ft") for each in ("24F-V4", "SP 24F-V4"))
    designs = [situation(beam, Loads(dead="15 psf", snow=Snow(pg="40 psf")), basis="us") for beam in beams]
    fir, pine = assessed(designs, method="form").itertuples()
    assert pine.spacing_m / fir.spacing_m == approx(0.35**-0.05) and pine.beta == approx(fir.beta, abs=1e-4)


@pytest.mark.parametrize(("basis", "grade"), [("canada", "24f-E"), ("europe", "GL24h"), ("us", "24F-V4")])
def test_storage_is_designed_as_a_check_does(basis, grade):
    beam = graded(grade, 130, 456, 10_000)
    designs = [situation(beam, Loads(dead="1.2 kPa", occupancy=use), basis=basis) for use in ("office", "storage")]
    designed = assessed(designs, method="integration").iloc[1]
    alone = designs[1].replace(spacing=1000 * designed["spacing_m"])
    assert (alone.check().utilisation["bending"], alone.reliability().beta) == approx((1, designed["beta"]), abs=2e-3)


@pytest.mark.parametrize("make", [partial(simulated, 2000), given_beam], ids=["simulated", "given"])
def test_a_strength_found_under_one_central_load_marks_every_table(make):
    results = reliab.calibrate([situation(make(loading="two-point", load_gap=0))], PHI)
    assert all("close-loads" in results[table]["warning_codes"][0] for table in ("calibration", "situations"))


@pytest.mark.parametrize(
    ("change", "more", "cause"),
    [
        ({"target_beta": 3.5}, {}, "target_beta"),
        ({"basis": "us"}, {}, "basis"),
        ({"loads": Loads(dead="1 kPa")}, {}, "situation 2"),
        ({"loads": Loads(snow=lognormal(1 * kPa, 0.3))}, {}, "nominal"),
        ({"loads": Loads(snow=Snow("Ottawa"), years=10)}, {}, "years"),
        ({}, {"weights": [1]}, "weights"),
        ({}, {"basis": "europe"}, "basis"),
    ],
)
def test_situations_that_do_not_belong_together_are_refused(change, more, cause):
    with pytest.raises(InputError, match=cause):
        reliab.calibrate([situation(BEAM), situation(BEAM).replace(**change)], PHI, **more)
