"""`[calibration.derive]`: the specified strength that meets the target, and the normalisation factor it implies.

A strength meets the target when the weighted mean β of its situations does, with the factors as they stand.
With no size or confidence factor, fb = 0.87·B·R05, so B = fb / (0.87·R05).
"""

from dataclasses import replace
from itertools import product
from typing import Annotated, Any, Literal

import numpy as np
import pandas as pd
from pydantic import Field

from reliab.codes.formats import Format
from reliab.codes.specified import SPECIFIED, normalisation
from reliab.errors import AnalysisError
from reliab.probability.named import by_name
from reliab.study.beams.specified import settings
from reliab.study.calibration.beam_situations import Loadings, Member, beam_situations
from reliab.study.core.context import Context, Tables
from reliab.study.core.fields import DISTINCT, Section


class DeriveKeys(Section):
    covs: Annotated[list[Annotated[float, Field(ge=0.02, le=0.5)]], Field(min_length=1, max_length=30), DISTINCT] = [
        0.05,
        0.10,
        0.15,
        0.20,
        0.25,
        0.30,
    ]
    distributions: Annotated[list[Literal["weibull", "lognormal", "normal"]], Field(min_length=1), DISTINCT] = [
        "weibull",
        "lognormal",
    ]


def _meet_target(members: list[Member], loadings: Loadings, code: Format, method: str, target: float) -> pd.DataFrame:
    """Return each member's design strength at the target, found for all at once by the secant method."""
    situations = beam_situations(members, loadings, code, method)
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
                strengths = np.exp(logs) * [member.design_strength for member in members]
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
        {"derived": np.nan, "beta_min": np.nan, "status": "failed", "message": message},
        index=range(len(members)),
    )


def derive(
    keys: DeriveKeys, context: Context, members: list[Member], loadings: Loadings, code: Format, **goal: Any
) -> Tables:
    own = _meet_target(members, loadings, code, **goal)
    own.insert(0, "beam", [member.name for member in members])
    own.insert(1, "design_strength_mpa", [member.design_strength for member in members])

    # Only the shape of a distribution matters here, so each gets the first beam's size and 5th percentile.
    pairs, first, virtual = list(product(keys.distributions, keys.covs)), members[0], []
    r05 = float(first.strength.quantile(0.05))
    for family, cov in pairs:
        unit = by_name(family, {"mean": 1.0, "cov": cov})
        strength = unit.times(r05 / float(unit.quantile(0.05)))
        virtual.append(replace(first, strength=strength, design_strength=r05, size_factor=1.0))
    table = _meet_target(virtual, loadings, code, **goal)
    derived = table.pop("derived") / (SPECIFIED["duration"] * r05)
    formula = np.array([normalisation(cov) for _, cov in pairs])
    capped = np.minimum(formula, settings(context).cap)
    curves = pd.DataFrame(pairs, columns=["distribution", "cov"]).assign(
        derived_factor=derived,
        formula_factor=formula,
        capped_factor=capped,
        formula_safe=formula <= derived,
        capped_safe=capped <= derived,
    )
    return {
        "derived_strength": own.rename(columns={"derived": "derived_mpa"}),
        "normalisation": curves.join(table),
    }
