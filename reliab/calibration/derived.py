"""The design strength that meets a target, and the normalisation factor that it implies.

A strength meets the target when the weighted mean β of its situations does, with the factors as they stand.
With no size or confidence factor, fb = 0.87·B·R05, so B = fb / (0.87·R05).
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from reliab.calibration.designs import Designs
from reliab.calibration.materials.design import DesignedMember
from reliab.codes.specified import SPECIFIED, normalisation
from reliab.errors import AnalysisError
from reliab.notes import failure, status_columns
from reliab.probability.named import by_fifth_percentile
from reliab.result import Tables

COVS = (0.05, 0.10, 0.15, 0.20, 0.25, 0.30)
FAMILIES: tuple[Any, ...] = ("weibull", "lognormal")


def _strengths_at_target(designs: Designs, method: str, target: float) -> pd.DataFrame:
    """Return each member's design strength at the target, found for all at once by the secant method."""
    situations, member, count = designs.situations(method), designs.member, len(designs.members)
    logs, slope = np.zeros(count), np.full(count, -2.5)
    reason, miss, step = (
        (
            "The search for this strength did not converge, so there is no value. Try a target β nearer to the present "
            "mean."
        ),
        None,
        logs,
    )
    try:
        for _ in range(30):
            found = situations.betas(designs.code.factors, np.exp(logs)[member])
            previous, miss = (
                miss,
                np.bincount(member, designs.weights * found) / np.bincount(member, designs.weights) - target,
            )
            if np.abs(miss).max() < 1e-5:
                strengths = np.exp(logs) * [each.member.design_strength for each in designs.members]
                lowest = [found[member == each].min() for each in range(count)]
                return pd.DataFrame({"derived": strengths, "beta_min": lowest, **status_columns()})
            if previous is not None:
                moved = np.abs(step) > 1e-6
                slope[moved] = np.minimum((miss - previous)[moved] / step[moved], -0.05)
            step = np.clip(-miss / slope, -0.7, 0.7)
            logs = logs + step
    except AnalysisError as error:
        reason = str(error)
    return pd.DataFrame({"derived": np.nan, "beta_min": np.nan, **status_columns(failure(reason))}, index=range(count))


def derived_tables(
    designs: Designs, method: str, target: float, covs: Sequence[float] = COVS, distributions: Sequence[str] = FAMILIES
) -> Tables:
    """Only the shape matters for B, so each family and CoV gets the size and the 5th percentile of the first beam."""
    own, first = _strengths_at_target(designs, method, target), designs.members[0].member
    own.insert(0, "beam", [each.name for each in designs.members])
    own.insert(1, "design_strength_mpa", [each.member.design_strength for each in designs.members])
    pairs, r05, shaped = list(product(distributions, covs)), float(first.bending.model.quantile(0.05)), []
    for family, cov in pairs:
        bending = replace(first.bending, model=by_fifth_percentile(family, r05, cov))
        member = replace(first, bending=bending, design_strength=r05, size_factor=1.0)
        shaped.append(DesignedMember(name=f"{family} at a CoV of {cov:g}", member=member))
    table = _strengths_at_target(designs.with_members(shaped), method, target)
    derived, formula = (
        table.pop("derived") / (SPECIFIED["duration"] * r05),
        np.array([normalisation(cov) for _, cov in pairs]),
    )
    capped = np.minimum(formula, first.strength.glulam.specified_rule.cap)
    curves = pd.DataFrame(pairs, columns=["distribution", "cov"]).assign(
        derived_factor=derived,
        formula_factor=formula,
        capped_factor=capped,
        formula_safe=formula <= derived,
        capped_safe=capped <= derived,
    )
    return {"derived_strength": own.rename(columns={"derived": "derived_mpa"}), "normalisation": curves.join(table)}
