"""What a design point tells: its place, each variable's importance and sensitivities, and partial factors."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from reliab.methods.approximations import form
from reliab.methods.approximations.sensitivity import combination_factor, partial_factor
from reliab.methods.engine import Analysis
from reliab.methods.systems import System
from reliab.notes import Note, status_columns
from reliab.probability.marginal import Marginal
from reliab.result import Tables, gather

POINT_COLUMNS = (
    *("member", "point", "variable", "value", "u", "importance", "mean", "sd", "dbeta_dmean", "dbeta_dsd"),
    *("fractile", "characteristic", "design", "role", "factor"),
)


Fractiles = Mapping[str, tuple[float, Marginal]]  # a companion load's is of its maximum


def point_tables(analysis: Analysis, label: dict[str, Any], fractiles: Fractiles, warnings: list[Note]) -> Tables:
    members = analysis.members if isinstance(analysis, System) else {"": analysis}
    return gather(_tables(each, label | {"member": name}, fractiles, warnings) for name, each in members.items())


def with_psi(factors: pd.DataFrame, loads: list[str]) -> pd.DataFrame:
    """Give a companion load the γ that it has when it leads, and the ψ that reduces it."""
    leads = factors[factors["variable"] == factors["leading"]].set_index("variable")
    psi = combination_factor(factors["design"], factors["variable"].map(leads["design"]))
    factor = factors["variable"].map(leads["factor"]).where(factors["variable"].isin(loads), factors["factor"])
    companion = factors["variable"].isin(loads) & (factors["variable"] != factors["leading"])
    factors = factors.assign(factor=factor, role=factors["role"].mask(companion, "companion"))
    factors.insert(factors.columns.get_loc("factor") + 1, "psi", psi)
    return factors


def _tables(analysis: Analysis, label: dict[str, Any], fractiles: Fractiles, warnings: list[Note]) -> Tables:
    problem, points, slopes, factors = analysis.problem, [], [], []
    for number, point in enumerate(analysis.points, 1):
        for (name, value), u, share in zip(problem.physical(point.u).items(), point.u, form.importance(problem, point)):
            place = {"variable": name, "value": float(value), "u": u, "importance": share}
            points.append(label | {"point": number, "beta": point.beta} | place)
    if analysis.sensitivities:
        nearest = analysis.points[0]
        design, standing = (
            problem.physical(nearest.u),
            status_columns(analysis.answer("form").with_notes(*warnings).notes),
        )
        for name, marginal in problem.variables.items():
            by_mean, by_sd = analysis.sensitivities[name]
            row = label | {"variable": name}
            moments = {"mean": float(marginal.mean), "sd": float(marginal.sd)}
            slopes.append(row | moments | {"dbeta_dmean": by_mean, "dbeta_dsd": by_sd} | standing)
            if name in fractiles and name in design:
                fractile, maximum = fractiles[name]
                characteristic = float(maximum.quantile(fractile))
                columns = partial_factor(characteristic, float(design[name]), resists=by_mean > 0)
                factors.append(row | {"beta": nearest.beta, "fractile": fractile} | columns | standing)
    rows = {"problem_points": points, "sensitivities": slopes, "partial_factors": factors}
    return {name: pd.DataFrame(each) for name, each in rows.items()}
