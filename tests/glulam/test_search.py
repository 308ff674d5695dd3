"""The parts of the search for a lay-up, against brute force on formulas. No beam is simulated here."""

from itertools import groupby, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize

from reliab.errors import InputError
from reliab.glulam.search.economy import Economy, with_stand_ins
from reliab.glulam.search.estimate import first_guess
from reliab.glulam.search.front import climb
from reliab.glulam.search.space import bills, space_of
from reliab.glulam.search.stages import Score, Task, search

ORDERED = np.triu(np.ones((4, 4), bool))  # each grade stands in for those after it
EVERY = np.array(list(product(range(4), repeat=7)))
MOES, STRENGTHS = np.array([15.0, 14, 12, 10]), np.array([48.0, 36, 33, 28])
SEEDS = st.integers(0, 10**6)


def figures(layups):
    """ln MOE of the transformed section, and ln strength by a rule unlike the estimate's: the weakest lamination."""
    layups = np.asarray(layups)
    moe, height = MOES[layups], np.arange(layups.shape[1]) + 0.5
    lever = np.average(np.broadcast_to(height, moe.shape), 1, moe)[:, None] - height
    whole = (moe * (lever**2 + 1 / 12)).sum(1) * 12 / len(height) ** 3
    usage = moe * lever * 2 / len(height) / whole[:, None] / STRENGTHS[layups]
    return np.log([whole, 1 / usage.max(1)]).T


def some_rules(random):
    allowed = random.random((7, 4)) < 0.9
    allowed[:, random.integers(4)] = True
    balanced, most = bool(random.integers(2)), int(random.integers(1, 8))
    fits = allowed[np.arange(7), EVERY].all(1) & ((EVERY[:, 1:] != EVERY[:, :-1]).sum(1) < most)
    fits &= (EVERY[:, ::-1] == EVERY).all(1) | (not balanced)
    if ordered := random.integers(2):
        fits &= EVERY[:, 0] == EVERY[:, :3].min(1)
    return space_of(allowed, balanced=balanced, most_zones=most, better=ORDERED if ordered else None), EVERY[fits]


@given(SEEDS)
def test_the_climb_finds_the_cheapest_that_passes_under_any_rules(seed):
    random = np.random.default_rng(seed)
    (space, every), prices = some_rules(random), np.sort(random.uniform(1, 2, 4))[::-1]
    estimate = first_guess(MOES, 2)
    estimate.terms[1, 7:] += np.tile(np.log(STRENGTHS), 3)
    needs = estimate(every[[random.integers(len(every))]])[0] - 1e-9

    def margin(layups):
        return (estimate(layups) - needs).min(1)

    starts = space.starts()
    front = climb(space, Economy(prices=prices, better=ORDERED), margin, starts[space.holds(starts)])
    assert set(map(tuple, front.layups)) <= set(map(tuple, every))
    cheapest = prices[every][margin(every) >= 0].sum(1).min()
    assert prices[front.layups[front.margin >= 0][0]].sum() == pytest.approx(cheapest)


def test_too_few_zones_are_refused_with_the_least_that_would_do():
    allowed = np.array([[1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 1, 1], [0, 0, 1]], bool)
    assert [len(list(groupby(each))) for each in space_of(allowed, balanced=False).starts()] == [3, 3, 3]
    with pytest.raises(InputError, match="need 3 zones"):
        space_of(allowed, balanced=False, most_zones=2)


@given(SEEDS)
def test_a_supply_makes_as_many_beams_as_a_linear_program_finds(seed):
    random = np.random.default_rng(seed)
    feeds, supply = (random.random((5, 5)) < 0.3) | np.eye(5, dtype=bool), random.dirichlet(np.ones(5))
    bill, economy = random.multinomial(9, np.full(5, 0.2)), Economy(supply=supply, better=feeds)
    taken = np.c_[np.kron(np.eye(5), np.ones(5)), np.zeros(5)]
    placed = np.c_[np.kron(np.ones(5), np.eye(5)), -bill]
    bounds = [(0, None if each else 0) for each in (*feeds.ravel(), True)]
    beams = -optimize.linprog([0] * 25 + [-1], taken, supply, placed, np.zeros(5), bounds).fun
    assert economy.used(bill[None])[0] == pytest.approx(9 * beams)
    plan = economy.plan(bill)
    assert plan.sum(0) == pytest.approx(bill * beams, abs=1e-7) and not plan[~feeds].any()
    out = economy.runs_out(bill)
    assert out.any() and plan.sum(1)[out] == pytest.approx(supply[out], abs=1e-7)


def test_stand_ins_go_nearest_to_mid_depth_first():
    plan = np.diag([1.0, 1, 0, 2.5])
    plan[1, 3] = 1.5
    assert with_stand_ins((0, 3, 3, 3, 3, 1), plan) == (0, 3, 1, 1, 3, 1)


def test_a_lay_up_that_was_lucky_in_the_search_is_not_confirmed():
    space, prices = space_of(np.ones((7, 4), bool), balanced=False), np.array([1.6, 1.3, 1.1, 1.0])
    needs = np.log([12.0, 37.5])

    def simulate(layups, count, confirm):
        luck = np.array([0, 0 if confirm else 0.04])
        return [Score(figures=each + luck, errors=confirm * np.full(2, 1e-4), count=count) for each in figures(layups)]

    economy = Economy(prices=prices, better=ORDERED)
    task = Task(space=space, economy=economy, moes=MOES, needs=needs, simulate=simulate, count=1000, seed=1)
    found = search(task)
    best, lucky = task.ranked(found.confirmed)[0], task.ranked(found.stages["raced"])[0]
    assert (figures([best]) >= needs).all() and not (figures([lucky]) >= needs).all()
    passing = EVERY[(figures(EVERY) >= needs + 2e-4).all(1)]
    assert prices[list(best)].sum() == pytest.approx(economy.cost(bills(passing, 4)).min())
