"""The tables of one search at one depth."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from reliab.errors import AnalysisError, InputError
from reliab.glulam.search import joints
from reliab.glulam.search.economy import better, with_stand_ins
from reliab.glulam.search.space import bills, shielded
from reliab.glulam.search.stages import BEST, Found, Layup, Score, Task, search, search_again
from reliab.members.merits import Merits
from reliab.methods.core.answer import Answer, failed
from reliab.study.choices.layups.trials import Trials
from reliab.study.core.context import Tables
from reliab.units import tidy

_FIGURES = ("moe", "specified_strength", "beta")  # in the order of a score's
_SHIELDED = (
    "A better grade lies inside its outer tension lamination. The model rewards that, but no beam test has checked it. "
    "Use the better grade on the outside, or test such beams."
)
Row = dict[str, Any]


def tables_of(trials: Trials, compared: Mapping[str, Layup]) -> Tables:
    try:
        rows = _rows(trials, compared)
    except AnalysisError as error:  # the grades scatter too much to have a specified strength
        raise InputError(str(error)) from None
    trials.context.progress(trials.stage, 1.0)
    head = {"search": trials.name, "laminations": len(trials.space.allowed)}
    return {name: pd.DataFrame([head | row for row in each]) for name, each in rows.items()}


def _rows(trials: Trials, compared: Mapping[str, Layup]) -> dict[str, list[Row]]:
    task = trials.task()
    found = search(task)
    ranked = task.ranked(found.confirmed)[:BEST]
    shown = ranked or [task.nearest(found.confirmed)]
    theirs = found.confirmed | task.scores(set(compared.values()) - set(found.confirmed), task.count, confirm=True)
    rows = {
        "layups": [{"rank": i} | _judged(trials, task, each, found.confirmed[each]) for i, each in enumerate(shown, 1)],
        "layups_compared": [
            {"name": name} | _judged(trials, task, each, theirs[each]) | {"allowed": _allowed(trials, each)}
            for name, each in compared.items()
        ],
        "layup_table": [
            {"lamination": i, "grade": trials.names[grade]} for each in ranked[:1] for i, grade in enumerate(each, 1)
        ],
        "layups_tried": [
            {"stage": stage, "n": score.count} | _figures(trials, each, score) | {"lacks": _lacks(task, score)}
            for stage, scores in found.stages.items()
            for each, score in scores.items()
        ],
        "layup_joints": list(_with_better_joints(trials, found, shown[0])) if trials.keys.better_joints else [],
    }
    best = rows["layups"][0]
    if not ranked:
        why = f"{_no_layup(trials, task, found, shown[0])} {best['message']}".strip()
        best |= {"beta": math.nan, "beta_se": math.nan} | failed(why).verdict()
    elif trials.economy.supply is not None:
        plan = trials.economy.plan(_bill(trials, shown[0])[0])
        rows["layup_supply"] = list(_supply(trials, shown[0], plan))
        standing = Answer(status=best["status"], message=best["message"])
        best |= standing.warn(_stand_in_doubt(trials, task, shown[0], plan)).verdict()
    for row in rows["layups"]:
        row["simulated"] = trials.simulated
    return rows


def _bill(trials: Trials, layup: Layup) -> np.ndarray:
    return bills(np.array([layup]), len(trials.names))


def _allowed(trials: Trials, layup: Layup) -> bool:
    return max(layup) < len(trials.names) and bool(trials.space.holds(np.array([layup]))[0])


def _figures(trials: Trials, layup: Layup, score: Score) -> Row:
    merits: Merits = score.detail
    cost = used = math.nan
    if max(layup) < len(trials.names):  # else it has a grade that is not to be had
        cost, used = (float(each(_bill(trials, layup))[0]) for each in (trials.economy.cost, trials.economy.used))
    return {
        "layup": trials.written(layup),
        "cost": tidy(cost),
        "boards_m": len(layup) * trials.span / 1e3 / used,
        "used_share": used,
        "specified_mpa": merits.specified,
        "moe_mpa": merits.moe,
        "beta": merits.answer.beta if merits.answer else math.nan,
    }


def _lacks(task: Task, score: Score) -> str:
    return ", ".join(name for name, margin in zip(_FIGURES, score.margins(task.needs)) if margin < 0)


def _judged(trials: Trials, task: Task, layup: Layup, score: Score) -> Row:
    merits, needs, size = score.detail, trials.keys.needs, trials.beam(layup).geometry
    return {
        **_figures(trials, layup, score),
        "specified_se_mpa": merits.specified_error,
        "moe_se_mpa": merits.moe_error,
        "beta_se": merits.beta_error if merits.answer else math.nan,
        "meets": score.meets(task.needs),
        "governs": _FIGURES[score.margins(task.needs).argmin()],
        "lacks": _lacks(task, score),
        "width_mm": size.width,
        "depth_mm": size.depth,
        "span_m": size.span / 1e3,
        "required_specified_mpa": float(needs.specified_strength or math.nan),
        "required_moe_mpa": float(needs.moe or math.nan),
        "target_beta": math.nan if needs.beta is None else needs.beta,
        "spacing_m": (needs.spacing or math.nan) / 1e3,
        "n": score.count,
        **Answer()
        .warn(*merits.doubts, _SHIELDED * bool(shielded(np.array([layup]), better(trials.grades))[0]))
        .verdict(),
    }


def _shortfalls(trials: Trials, score: Score, margins: np.ndarray) -> str:
    merits, needs = score.detail, trials.keys.needs
    texts = [
        f"an MOE of {merits.moe:.0f} MPa against {needs.moe or 0:.0f} MPa",
        f"a specified strength of {merits.specified:.2f} MPa against {needs.specified_strength or 0:.4g} MPa",
        f"β = {merits.answer.beta:.2f} against {needs.beta:g}" if merits.answer else "",
    ]
    return " and ".join(text for text, margin in zip(texts, margins) if margin < 0)


def _no_layup(trials: Trials, task: Task, found: Found, nearest: Layup) -> str:
    score = found.confirmed[nearest]
    text = f"The nearest, {trials.written(nearest)}, has {_shortfalls(trials, score, score.margins(task.needs))}."
    if (score.figures >= task.needs).all():
        return f"No lay-up surely meets the requirement. {text} That is within the sampling error: raise the count."
    return f"No lay-up was found that meets the requirement. {text} Ask for less, or allow better boards or joints."


def _supply(trials: Trials, layup: Layup, plan: np.ndarray) -> Iterator[Row]:
    assert trials.economy.supply is not None
    runs_out = trials.economy.runs_out(_bill(trials, layup)[0])
    for grade, (name, share, goes) in enumerate(zip(trials.names, trials.economy.supply, plan)):
        yield {
            "grade": name,
            "supply_share": share,
            "own_share": goes[grade],
            "stand_in_share": goes.sum() - goes[grade],
            "stands_in_for": ", ".join(trials.names[each] for each in np.flatnonzero(goes) if each != grade),
            "left_share": max(0.0, round(share - goes.sum(), 7)),
            "runs_out": bool(runs_out[grade]),
        }


def _stand_in_doubt(trials: Trials, task: Task, layup: Layup, plan: np.ndarray) -> str:
    """A stiffer board draws more stress, so a better one need not make a better beam."""
    if (made := with_stand_ins(layup, plan)) == layup:
        return ""
    score = task.scores([made], task.count, confirm=True)[made]
    if not (lacks := _shortfalls(trials, score, score.figures - task.needs)):
        return ""
    return f"With its stand-ins it may be {trials.written(made)}, which has only {lacks}. Write stand_ins = false."


def _with_better_joints(trials: Trials, found: Found, best: Layup) -> Iterator[Row]:
    if not any(each.joint for each in trials.grades[: len(trials.names)]):
        return
    changes = {"proof load": joints.proof_loaded, "stronger": joints.stronger}
    text = (
        f"The proof load breaks {joints.PROOF_BREAKS:.0%} of each grade's joints, and harms no other. Stronger joints "
        f"are {joints.STRONGER - 1:.0%} stronger. What either costs is not counted."
    )
    trials.context.basis("better-joints", f"lay-ups {trials.name}", text)
    for name, change in changes.items():
        task = trials.task(change)
        scores = search_again(task, found).confirmed
        scores = scores if best in scores else scores | task.scores([best], task.count, confirm=True)
        ranked, same = task.ranked(scores), _figures(trials, best, scores[best])
        chosen = ranked[0] if ranked else task.nearest(scores)
        yield {
            "joints": name,
            "proof_load_mpa": change(trials.grades[best[0]]).joint_proof_load or math.nan,
            "joint_factor": joints.STRONGER if change is joints.stronger else 1.0,
            "same_layup_specified_mpa": same["specified_mpa"],
            "same_layup_beta": same["beta"],
            "meets": bool(ranked),
            **_figures(trials, chosen, scores[chosen]),
        }
