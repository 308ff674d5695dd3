"""Find the lay-up of the least burden that meets its needs, by simulating few.

1. Scattered lay-ups are simulated roughly, to fit the estimate.
2. Those that it finds promising are simulated, and it is fitted again: with an eighth of the beams, then with all.
3. The best are simulated on fresh random numbers. Only that counts, and only by two standard errors or more.

Within a stage all lay-ups share their random numbers, so their differences are far sharper than their figures.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from reliab.glulam.search.economy import Economy
from reliab.glulam.search.estimate import MOE, Estimate, first_guess
from reliab.glulam.search.front import climb
from reliab.glulam.search.space import Space, bills
from reliab.probability.marginal import Array

Layup = tuple[int, ...]
SURE = 2.0  # standard errors
BEST = 5
MOST_COUNTS = 60  # a search and two variants of it simulate at most so many times its count
_TRADE_POINTS = 12
_ARRANGEMENTS = 3  # of one bill of boards, at most, in a stage
_REACH = 0.05


@dataclass(frozen=True, kw_only=True, eq=False)
class Score:
    """A simulated lay-up. Its `figures` are ln MOE, and others that go as ln strength."""

    figures: Array
    errors: Array  # zero unless it is being confirmed
    count: int
    detail: Any = None

    def margins(self, needs: Array) -> Array:
        return self.figures - SURE * self.errors - needs

    def meets(self, needs: Array) -> bool:
        return bool(self.margins(needs).min() >= 0)


Scores = dict[Layup, Score]


@dataclass(frozen=True, kw_only=True, eq=False)
class Task:
    space: Space
    economy: Economy
    moes: Array  # the grades' means
    needs: Array  # the least of each figure; −∞ for none
    simulate: Callable[[Sequence[Layup], int, bool], Iterable[Score]]  # so many of each; to confirm them, or not
    count: int
    seed: int
    both_faces: bool = False  # whether the last figure depends on the strength of the top face too

    def burden(self, layup: Layup) -> float:
        return float(self.economy.burden(bills(np.array([layup]), self.space.grades))[0])

    def scores(self, layups: Iterable[Layup], count: int, *, confirm: bool = False) -> Scores:
        distinct = list(dict.fromkeys(layups))
        return dict(zip(distinct, self.simulate(distinct, count, confirm), strict=True))

    def ranked(self, scores: Scores) -> list[Layup]:
        """Return those that meet the needs, the best first, each in the best order of its boards."""
        passing = (each for each in scores if scores[each].meets(self.needs))
        order = sorted(passing, key=lambda each: (self.burden(each), -scores[each].margins(self.needs).min()))
        return [each for i, each in enumerate(order) if _bill(each) not in map(_bill, order[:i])]

    def nearest(self, scores: Scores) -> Layup:
        return max(scores, key=lambda each: scores[each].margins(self.needs).min())


@dataclass(frozen=True, kw_only=True, eq=False)
class Found:
    estimate: Estimate
    error: Array  # how far the estimate may be under each figure
    front: Array
    stages: dict[str, Scores] = field(default_factory=dict)

    @property
    def confirmed(self) -> Scores:
        return self.stages["confirmed"]


def _bill(layup: Layup) -> Layup:
    return tuple(sorted(layup))


def _rows(layups: Array) -> list[Layup]:
    return list(map(tuple, layups.tolist()))


def _refitted(task: Task, estimate: Estimate, scores: Scores, freedom: float) -> Estimate:
    figures = np.array([each.figures - SURE * each.errors for each in scores.values()])
    margin = (figures - task.needs).min(axis=1)
    off = margin - np.clip(0.0, margin.min(), margin.max())
    return estimate.fitted(np.array(list(scores)), figures, 1 / np.hypot(1, off / _REACH), freedom)


def _climbed(task: Task, found: Found, estimate: Estimate, reach: float = _REACH) -> Found:
    def margin(layups: Array) -> Array:
        return (estimate(layups) - task.needs).min(axis=1)

    return replace(found, estimate=estimate, front=climb(task.space, task.economy, margin, found.front, reach=reach)[0])


def _promising(task: Task, found: Found, scores: Scores, keep: int, leeway: float) -> list[Layup]:
    """Return what should join the `keep` best; then what might beat them all, within `leeway` times the error."""
    layups, over = _rows(found.front), found.estimate(found.front) - task.needs
    ranked, tries = task.ranked(scores), Counter(map(_bill, scores))
    known = {_bill(each) for each in ranked}
    expected: list[tuple[float, Layup]] = [(task.burden(each), ()) for each in ranked]
    burdens, hopes = task.economy.burden(bills(found.front, task.space.grades)), {}
    for layup, burden, margins in zip(layups, burdens, over):
        if layup in scores or _bill(layup) in known or tries[_bill(layup)] >= _ARRANGEMENTS:
            continue
        if margins.min() >= 0:
            known.add(_bill(layup))
            expected.append((burden, layup))
        elif leeway and (hope := (margins / found.error).min()) > -leeway:
            hopes[layup] = hope, burden
    best = sorted(expected)[:keep]
    rivals = sorted(
        (each for each in hopes if not best or hopes[each][1] < best[0][0]), key=lambda each: -hopes[each][0]
    )
    nearest = [] if best else [layups[each] for each in np.argsort(-over.min(axis=1), kind="stable")[:2]]
    return [each for each in (*(layup for _, layup in best), *nearest, *rivals) if each and each not in scores]


def _stage(task: Task, found: Found, name: str, count: int, keep: int, rounds: Sequence[int], leeway: float) -> Found:
    """Simulate up to so many lay-ups in each of the `rounds`, and learn from them."""
    before, scores, confirm = found.estimate, Scores(), name == "confirmed"
    # What was best in the last stage comes first, whatever the estimate says of it.
    leaders = task.ranked([{}, *found.stages.values()][-1])[:1]
    for most in rounds:
        picks = [each for each in leaders if each not in scores] + _promising(task, found, scores, keep, leeway)
        if not picks:
            break
        scores |= task.scores(list(dict.fromkeys(picks))[:most], count, confirm=confirm)
        found = _climbed(task, found, _refitted(task, before, scores, 0.05))
    return replace(found, stages=found.stages | {name: scores})


def _trade(task: Task, found: Found, column: int) -> list[Layup]:
    """Return the lightest lay-up for each of some even steps of one figure."""
    front = climb(task.space, task.economy, lambda layups: found.estimate(layups)[:, column] - 100, found.front)
    steps = np.linspace(front.margin[0], front.margin.max() - 0.002, _TRADE_POINTS)
    return _rows(front.layups[np.searchsorted(np.maximum.accumulate(front.margin), steps)])


def search(task: Task) -> Found:
    space, rough = task.space, max(task.count // 50, 200)
    starts = space.starts()
    scattered = space.scattered(min(20 + 8 * space.grades, 100), np.random.default_rng(task.seed))
    scores = task.scores(_rows(np.vstack([starts, scattered])), rough)
    estimate = _refitted(task, first_guess(task.moes, len(task.needs), both_faces=task.both_faces), scores, 0.5)
    found = Found(
        estimate=estimate, error=estimate.misfit, front=np.vstack([starts, scattered[space.holds(scattered)]])
    )
    found = _climbed(task, found, estimate, np.inf)
    # Lay-ups along the front are more like the winner than scattered ones are.
    along = _rows(found.front[np.linspace(0, len(found.front) - 1, 40).astype(int)])
    scores |= task.scores((each for each in along if each not in scores), rough)
    estimate = _refitted(task, estimate, scores, 0.5)
    found = _climbed(task, replace(found, error=np.maximum(estimate.misfit, 1e-4)), estimate, np.inf)

    strength = max(range(1, len(task.needs)), key=lambda column: task.needs[column] > -np.inf)
    traded = [each for column in (strength, MOE) for each in _trade(task, found, column)]
    found = replace(found, stages={"trade": task.scores(traded, task.count // 8)})
    found = _stage(task, found, "screened", task.count // 8, BEST, (12, 12, 12, 12), 3.0)
    found = _stage(task, found, "raced", task.count, 2, (4, 2, 2), 1.0)
    return _stage(task, found, "confirmed", task.count, BEST, (BEST + 1, 4, 2), 0.0)


def search_again(task: Task, found: Found) -> Found:
    """Return the best lay-up for grades that differ a little from those of an earlier search."""
    found = _stage(task, replace(found, stages={}), "screened", task.count // 8, 2, (4, 8, 8, 4), 3.0)
    return _stage(task, found, "confirmed", task.count, 1, (2, 2, 1, 1), 1.0)
