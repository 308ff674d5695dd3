"""The tables of one search at one depth."""

import math
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from reliab import parallel
from reliab.errors import AnalysisError, InputError
from reliab.glulam.search import joints
from reliab.glulam.search.economy import better, with_stand_ins
from reliab.glulam.search.space import bills, shielded
from reliab.glulam.search.stages import BEST, Found, Layup, Score, Task, search, search_again
from reliab.members.analyses.layups.depth import DepthSearch
from reliab.members.analyses.layups.merits import Merits
from reliab.notes import Note, failure, status_columns, warning
from reliab.result import Tables
from reliab.units import tidy

if TYPE_CHECKING:
    from reliab.members.analyses.layups.search import LayupSearch

_FIGURES = ("moe", "specified_strength", "beta")  # in the order of a score's
_SHIELDED = (
    "An inner tension lamination is of a better grade than the outer one. The model predicts a gain from that, but "
    "no beam test has confirmed it. Use the better grade on the outside, or test such beams."
)
Row = dict[str, Any]


def tables_of(depth: DepthSearch, compared: Mapping[str, Layup]) -> Tables:
    try:
        rows = _rows(depth, compared)
    except AnalysisError as error:  # the grades scatter too much to have a specified strength
        raise InputError(str(error)) from None
    parallel.report(depth.stage, 1.0)
    head = {"search": depth.search.beam.name, "laminations": len(depth.space.allowed)}
    return {name: pd.DataFrame([head | row for row in each]) for name, each in rows.items()}


def _rows(depth: DepthSearch, compared: Mapping[str, Layup]) -> dict[str, list[Row]]:
    task = depth.task()
    found = search(task)
    ranked = task.ranked(found.confirmed)[:BEST]
    shown = ranked or [task.nearest(found.confirmed)]
    theirs = found.confirmed | task.scores(set(compared.values()) - set(found.confirmed), task.count, confirm=True)
    rows = {
        "layups": [{"rank": i} | _judged(depth, task, each, found.confirmed[each]) for i, each in enumerate(shown, 1)],
        "layups_compared": [
            {"name": name} | _judged(depth, task, each, theirs[each]) | {"allowed": _allowed(depth, each)}
            for name, each in compared.items()
        ],
        "layup_table": [
            {"lamination": i, "grade": depth.names[grade]} for each in ranked[:1] for i, grade in enumerate(each, 1)
        ],
        "layups_tried": [
            {"stage": stage, "n": score.count} | _figures(depth, each, score) | {"lacks": _lacks(task, score)}
            for stage, scores in found.stages.items()
            for each, score in scores.items()
        ],
        "layup_joints": list(_with_better_joints(depth, found, shown[0])) if depth.search.better_joints else [],
    }
    best = rows["layups"][0]
    if not ranked:
        why = failure(_no_layup(depth, task, found, shown[0]), "no-layup")
        warnings = _warnings(depth, shown[0], found.confirmed[shown[0]])
        best |= {"beta": math.nan, "beta_se": math.nan} | status_columns(why, warnings)
    elif depth.economy.supply is not None:
        plan = depth.economy.plan(_bill(depth, shown[0])[0])
        rows["layup_supply"] = list(_supply(depth, shown[0], plan))
        risk = warning("weak-stand-ins", _stand_in_warning(depth, task, shown[0], plan))
        best |= status_columns(_warnings(depth, shown[0], found.confirmed[shown[0]]), risk)
    for row in rows["layups"]:
        row["simulated"] = depth.simulated
    return rows


def _bill(depth: DepthSearch, layup: Layup) -> np.ndarray:
    return bills(np.array([layup]), len(depth.names))


def _allowed(depth: DepthSearch, layup: Layup) -> bool:
    return max(layup) < len(depth.names) and bool(depth.space.holds(np.array([layup]))[0])


def _figures(depth: DepthSearch, layup: Layup, score: Score) -> Row:
    merits: Merits = score.detail
    cost = used = math.nan
    if max(layup) < len(depth.names):  # else it has a grade that is not to be had
        cost, used = (float(each(_bill(depth, layup))[0]) for each in (depth.economy.cost, depth.economy.used))
    return {
        "layup": depth.written(layup),
        "cost": tidy(cost),
        "boards_m": len(layup) * depth.span / 1e3 / used,
        "used_share": used,
        "specified_mpa": merits.specified,
        "moe_mpa": merits.moe,
        "beta": merits.answer.beta if merits.answer else math.nan,
    }


def _lacks(task: Task, score: Score) -> str:
    return ", ".join(name for name, margin in zip(_FIGURES, score.margins(task.needs)) if margin < 0)


def _supports(search: "LayupSearch") -> str:
    beam, layout = search.beam, search.beam._layout
    kind = "continuous beam" if beam.spans[1:] else "simple span" if layout.is_simple else "overhanging beam"
    parts = [kind + " with loads of its own" * bool(layout.names)]
    if search.situation:
        edges = {"top": beam.unbraced_length or 0} | ({"bottom": beam.unbraced_length_bottom} if search.hogs else {})
        for edge, braces in edges.items():
            held = f"braced every {braces / 1e3:g} m" if braces else "fully braced"
            parts.append(f"{edge} edge {'held only at the supports' if braces is None else held}")
        parts.append(f"{beam.service} service")
    return ", ".join(parts)


def _warnings(depth: DepthSearch, layup: Layup, score: Score) -> list[Note]:
    untested = bool(shielded(np.array([layup]), better(depth.grades), hogs=depth.search.hogs)[0])
    return [*score.detail.warnings, *warning("untested-layup", _SHIELDED * untested)]


def _judged(depth: DepthSearch, task: Task, layup: Layup, score: Score) -> Row:
    merits, needs, size = score.detail, depth.search, depth.beam(layup)._geometry
    return {
        **_figures(depth, layup, score),
        "specified_se_mpa": merits.specified_error,
        "moe_se_mpa": merits.moe_error,
        "beta_se": merits.beta_error if merits.answer else math.nan,
        "meets": score.meets(task.needs),
        "governs": _FIGURES[score.margins(task.needs).argmin()],
        "lacks": _lacks(task, score),
        "width_mm": size.width,
        "depth_mm": size.depth,
        "span_m": size.span / 1e3,
        "supports": _supports(needs),
        "required_specified_mpa": float(needs.specified_strength or math.nan),
        "required_moe_mpa": float(needs.moe or math.nan),
        "target_beta": needs.situation.target_beta if needs.situation else math.nan,
        "spacing_m": needs.situation._at / 1e3 if needs.situation else math.nan,
        "n": score.count,
        **status_columns(_warnings(depth, layup, score)),
    }


def _shortfalls(depth: DepthSearch, score: Score, margins: np.ndarray) -> str:
    merits, needs = score.detail, depth.search
    texts = [
        f"an MOE of {merits.moe:.0f} MPa where {needs.moe or 0:.0f} MPa is required",
        f"a specified strength of {merits.specified:.2f} MPa where {needs.specified_strength or 0:.4g} MPa is required",
        f"β = {merits.answer.beta:.2f} against {needs.situation.target_beta:g}"
        if merits.answer and needs.situation
        else "",
    ]
    return " and ".join(text for text, margin in zip(texts, margins) if margin < 0)


def _no_layup(depth: DepthSearch, task: Task, found: Found, nearest: Layup) -> str:
    score = found.confirmed[nearest]
    text = f"The nearest, {depth.written(nearest)}, has {_shortfalls(depth, score, score.margins(task.needs))}."
    if (score.figures >= task.needs).all():
        return (
            f"No lay-up is certain to meet the requirement. {text} The difference is within the sampling error, so "
            "simulate more beams."
        )
    return f"No lay-up was found that meets the requirement. {text} Ask for less, or allow better boards or joints."


def _supply(depth: DepthSearch, layup: Layup, plan: np.ndarray) -> Iterator[Row]:
    assert depth.economy.supply is not None
    runs_out = depth.economy.runs_out(_bill(depth, layup)[0])
    for grade, (name, share, goes) in enumerate(zip(depth.names, depth.economy.supply, plan)):
        yield {
            "grade": name,
            "supply_share": share,
            "own_share": goes[grade],
            "stand_in_share": goes.sum() - goes[grade],
            "stands_in_for": ", ".join(depth.names[each] for each in np.flatnonzero(goes) if each != grade),
            "left_share": max(0.0, round(share - goes.sum(), 7)),
            "runs_out": bool(runs_out[grade]),
        }


def _stand_in_warning(depth: DepthSearch, task: Task, layup: Layup, plan: np.ndarray) -> str:
    """A stiffer board draws more stress, so a better one need not make a better beam."""
    if (made := with_stand_ins(layup, plan)) == layup:
        return ""
    score = task.scores([made], task.count, confirm=True)[made]
    if not (lacks := _shortfalls(depth, score, score.figures - task.needs)):
        return ""
    return (
        f"With substituted boards, the lay-up may be {depth.written(made)}, which has only {lacks}. Set stand_ins = "
        "false to forbid substitution."
    )


def _with_better_joints(depth: DepthSearch, found: Found, best: Layup) -> Iterator[Row]:
    if not any(each.joint for each in depth.grades[: len(depth.names)]):
        return
    changes = {"proof load": joints.proof_loaded, "stronger": joints.stronger}
    text = (
        f"The proof load breaks {joints.PROOF_BREAKS:.0%} of the joints of each grade, and does not damage the "
        f"others. Stronger joints are {joints.STRONGER - 1:.0%} stronger. The cost of either measure is not included."
    )
    depth.search.notes.record_assumption("better-joints", depth.search.topic, text)
    for name, change in changes.items():
        task = depth.task(change)
        scores = search_again(task, found).confirmed
        scores = scores if best in scores else scores | task.scores([best], task.count, confirm=True)
        ranked, same = task.ranked(scores), _figures(depth, best, scores[best])
        chosen = ranked[0] if ranked else task.nearest(scores)
        yield {
            "joints": name,
            "proof_load_mpa": change(depth.grades[best[0]]).joint_proof_load or math.nan,
            "joint_factor": joints.STRONGER if change is joints.stronger else 1.0,
            "same_layup_specified_mpa": same["specified_mpa"],
            "same_layup_beta": same["beta"],
            "meets": bool(ranked),
            **_figures(depth, chosen, scores[chosen]),
        }
