"""A design situation handed to plain OpenTURNS, and the user's own distributions handed in."""

import numpy as np
import openturns as ot
import pytest
from pytest import approx
from scipy import stats
from support import codes, plain_form

from reliab import Beam, Deflection, Glulam, Loads, Occupancy, Snow
from reliab.examples import beam, roof
from reliab.units import kPa

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
FLOOR = Loads(dead="1.5 kPa", occupancy=Occupancy("office", nominal="3 kPa"), snow=Snow("Vancouver"))
OWN = Loads(dead=stats.uniform(0.8 * kPa, 0.4 * kPa), snow=stats.fisk(6, scale=1.5 * kPa))
SITUATIONS = {
    "roof": roof,
    "two loads": roof.replace(loads=FLOOR),
    "heavy dead load": roof.replace(loads=Loads(dead="4 kPa", snow=Snow(ss="0.6 kPa", sr=0))),
    "one year": roof.replace(loads=Loads(dead="1 kPa", snow=Snow("Vancouver"), years=1), spacing="5 m"),
    "as built": roof.replace(beam=beam.replace(self_weight=True, unbraced_length="8 m", service="wet")),
    "europe": roof.replace(
        basis="europe",
        beam=beam.replace(glulam=Glulam.grade("GL24h")),
        loads=Loads(dead="1 kPa", snow=Snow(sk="2 kPa")),
    ),
    "us": roof.replace(
        basis="us", beam=beam.replace(glulam=Glulam.grade("24F-V4")), loads=Loads(dead="20 psf", snow=Snow(pg="40 psf"))
    ),
    "damage": roof.replace(load_duration="madison", loads=roof.loads.replace(lifetimes=1024)),
    "simulated": roof.replace(
        beam=Beam(Glulam.simulated("T1 C 4*D C Cc", count=2000), width=130, span="6.4 m"), spacing="1.5 m"
    ),
    "own": roof.replace(beam=beam.replace(glulam=Glulam.from_distribution(ot.Logistic(48, 3))), loads=OWN),
}


@pytest.mark.oldest
@pytest.mark.parametrize("name", [name for name in SITUATIONS if name != "own"])
def test_plain_form_on_the_event_gives_our_form(name):
    situation = SITUATIONS[name]
    ours, event = situation.reliability(method="form"), situation.event()
    assert isinstance(event, ot.ThresholdEvent) and event.getName() == ours.load_case
    assert plain_form(event) == approx(ours.beta, abs=1e-3)


def test_an_event_with_two_design_points_warns_and_ours_is_the_nearer():
    """A logistic strength and a log-logistic load both have heavy tails, so either alone can cause failure."""
    situation = SITUATIONS["own"]
    with pytest.warns(UserWarning):
        event = situation.event()
    ours = situation.reliability(method="form")
    found = sorted(plain_form(event, solver) for solver in (ot.AbdoRackwitz, ot.SQP))
    assert codes(ours) == {"other-design-points"} and found[0] == approx(ours.beta, abs=1e-3)


@pytest.mark.parametrize("solver", [ot.Cobyla, ot.SQP])
@pytest.mark.parametrize("state", ["bending", "shear", "deflection"])
def test_each_limit_state_and_other_solvers(state, solver):
    situation = roof.replace(deflection=Deflection(creep=1.5, model_error=0.05))
    assert plain_form(situation.event(state), solver) == approx(
        situation.reliability(state, method="form").beta, abs=1e-3
    )


@pytest.mark.parametrize("name", ["roof", "own"])
def test_sampling_the_event_gives_the_integrated_probability(name):
    situation = SITUATIONS[name].replace(spacing="4 m")
    ot.RandomGenerator.SetSeed(1)
    pf, count = situation.reliability().pf, 200_000
    assert situation.event().getSample(count).computeMean()[0] == approx(pf, abs=4 * (pf / count) ** 0.5)


def test_the_effective_strength_holds_load_duration_and_model_error():
    """With it, a limit state that is rebuilt by hand has our β. With the short-term strength it has a higher one."""
    stress = 2400 * 8000**2 / 8 / (130 * 456**2 / 6)
    situation = roof.replace(loads=Loads(snow=ot.Gumbel(0.6 * kPa, 2.5 * kPa)))

    def by_hand(strength):
        variables = ot.RandomVector(ot.JointDistribution([strength, ot.Gumbel(0.6 * kPa, 2.5 * kPa)]))
        margin = ot.SymbolicFunction(["R", "q"], [f"R - {stress} * q"])
        return plain_form(ot.ThresholdEvent(ot.CompositeRandomVector(margin, variables), ot.Less(), 0))

    ours = situation.reliability(method="form").beta
    assert by_hand(situation.strength(effective=True)) == approx(ours, abs=1e-3)
    assert by_hand(situation.strength()) > ours + 0.3 and "without" in situation.strength().getDescription()[0]


def test_a_strength_comes_back_as_it_was_given():
    for given in (ot.WeibullMin(50, 8), ot.Logistic(48, 3)):
        situation = roof.replace(beam=beam.replace(glulam=Glulam.from_distribution(given)))
        found, effective = situation.strength(), situation.strength(effective=True)
        for p in (1e-4, 0.05, 0.5, 0.99):
            x = given.computeQuantile(p)
            assert (found.computeQuantile(p)[0], found.computeCDF(x), found.computePDF(x)) == approx(
                (x[0], p, given.computePDF(x)), rel=1e-3
            )
        second = (0.87**2) * 1.01 * (given.getMean()[0] ** 2 + given.getStandardDeviation()[0] ** 2)
        moments = effective.getMean()[0], np.hypot(effective.getMean()[0], effective.getStandardDeviation()[0])
        assert moments == approx((0.87 * given.getMean()[0], second**0.5), rel=1e-3)


def test_own_distributions_of_every_strength_and_load_in_closed_form():
    glulam = Glulam.from_distribution(stats.norm(45, 5), moe=ot.Normal(12_000, 900), shear=ot.Normal(3, 0.4))
    floor = Occupancy(distribution=stats.norm(2 * kPa, 0.4 * kPa), point_in_time=ot.Normal(0.5 * kPa, 0.1 * kPa))
    loads = Loads(
        dead=ot.Normal(1 * kPa, 0.1 * kPa), occupancy=floor, snow=Snow(distribution=ot.Normal(1.2 * kPa, 0.2 * kPa))
    )
    own = Deflection(span_ratio=150, code_limits=False)
    situation = roof.replace(
        beam=beam.replace(glulam=glulam), loads=loads, load_duration=1, model_error=0, deflection=own
    )
    mean, sd = 4.2e-3 * 2400, np.linalg.norm([0.1e-3, 0.4e-3, 0.2e-3]) * 2400
    effects = {
        "bending": (45, 5, 8000**2 / 8 / (130 * 456**2 / 6)),
        "shear": (3, 0.4, 0.75 * 8000 / (130 * 456)),
        "deflection": (12_000, 900, 5 * 8000**3 * 150 / (384 * 130 * 456**3 / 12)),
    }
    for state, (resistance, scatter, effect) in effects.items():
        expected = (resistance - effect * mean) / np.hypot(scatter, effect * sd)
        assert situation.reliability(state).beta == approx(expected, abs=1e-3)
