"""What a design point tells: its place, each variable's importance and sensitivities, and partial factors."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from reliab.methods import form
from reliab.methods.engine import Analysis
from reliab.methods.sensitivity import partial_factor, sensitivities
from reliab.methods.systems import System
from reliab.study.core.context import Tables, gather

POINT_COLUMNS = (
    *("member", "point", "variable", "value", "u", "importance", "mean", "sd", "dbeta_dmean", "dbeta_dsd"),
    *("fractile", "characteristic", "design", "role", "factor"),
)


def point_tables(analysis: Analysis, label: dict[str, Any], fractiles: Mapping[str, float]) -> Tables:
    members = analysis.members if isinstance(analysis, System) else {"": analysis}
    return gather(_tables(member, label | {"member": name}, fractiles) for name, member in members.items())


def _tables(analysis: Analysis, label: dict[str, Any], fractiles: Mapping[str, float]) -> Tables:
    problem, points, slopes, factors = analysis.problem, [], [], []
    for number, point in enumerate(analysis.points, 1):
        for (name, value), u, share in zip(problem.physical(point.u).items(), point.u, form.importance(problem, point)):
            place = {"variable": name, "value": float(value), "u": u, "importance": share}
            points.append(label | {"point": number, "beta": point.beta} | place)
    if analysis.points and (nearest := analysis.points[0]).smooth:
        design, doubt = problem.physical(nearest.u), analysis.answer("form")
        standing = doubt.verdict()
        for name, marginal in problem.variables.items():
            by_mean, by_sd = sensitivities(problem, nearest, name)
            row = label | {"variable": name}
            moments = {"mean": float(marginal.mean), "sd": float(marginal.sd)}
            slopes.append(row | moments | {"dbeta_dmean": by_mean, "dbeta_dsd": by_sd} | standing)
            if name in fractiles and name in design:
                characteristic = float(marginal.quantile(fractiles[name]))
                columns = partial_factor(characteristic, float(design[name]), resists=by_mean > 0)
                factors.append(row | {"beta": nearest.beta, "fractile": fractiles[name]} | columns | standing)
    rows = {"problem_points": points, "sensitivities": slopes, "partial_factors": factors}
    return {name: pd.DataFrame(each) for name, each in rows.items()}
