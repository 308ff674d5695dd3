"""The design strength that meets a target, and the normalisation factor that it implies.

A strength meets the target when the weighted mean β of its situations does, with the factors as they stand.
With no size or confidence factor, fb = 0.87·B·R05, so B = fb / (0.87·R05).
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from reliab.codes.formats import Format
from reliab.codes.specified import SPECIFIED
from reliab.errors import AnalysisError
from reliab.members.calibration.committee import Loadings, situations_of
from reliab.members.member import Member
from reliab.probability.named import by_fifth_percentile


def strengths_at_target(
    members: dict[str, Member], loadings: Loadings, code: Format, method: str, target: float
) -> pd.DataFrame:
    """Return each member's design strength at the target, found for all at once by the secant method."""
    situations = situations_of([(*each, 1.0) for each in members.items()], loadings, code, method)
    weights = situations.weights.reshape(len(members), -1)

    def betas(logs: np.ndarray) -> np.ndarray:
        return situations.betas(code.factors, np.repeat(np.exp(logs), weights.shape[1])).reshape(weights.shape)

    logs, slope = np.zeros(len(members)), np.full(len(members), -2.5)
    message, miss, step = "The search for this strength did not converge.", None, logs
    try:
        for _ in range(30):
            found = betas(logs)
            previous, miss = miss, np.average(found, axis=1, weights=weights) - target
            if np.abs(miss).max() < 1e-5:
                strengths = np.exp(logs) * [member.design_strength for member in members.values()]
                return pd.DataFrame(
                    {"derived": strengths, "beta_min": found.min(axis=1), "status": "ok", "message": ""}
                )
            if previous is not None:
                moved = np.abs(step) > 1e-6
                slope[moved] = np.minimum((miss - previous)[moved] / step[moved], -0.05)
            step = np.clip(-miss / slope, -0.7, 0.7)
            logs = logs + step
    except AnalysisError as error:
        message = str(error)
    return pd.DataFrame(
        {"derived": np.nan, "beta_min": np.nan, "status": "failed", "message": message}, index=range(len(members))
    )


def normalisations_at_target(member: Member, shapes: Iterable[tuple[str, float]], **goal: Any) -> pd.DataFrame:
    """Return B for each family and CoV. Only the shape matters, so each gets the member's size and 5th percentile."""
    r05, virtual = float(member.bending.model.quantile(0.05)), {}
    for family, cov in shapes:
        bending = replace(member.bending, model=by_fifth_percentile(family, r05, cov))
        virtual[f"{family} at a CoV of {cov:g}"] = replace(
            member, bending=bending, design_strength=r05, size_factor=1.0
        )
    table = strengths_at_target(virtual, **goal)
    return table.assign(derived=table["derived"] / (SPECIFIED["duration"] * r05))
