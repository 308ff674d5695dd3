"""Characteristic values of a sample: lower tolerance limits on a low percentile."""

import math
from typing import Any

import numpy as np
from scipy import special

from reliab.probability import fits, tolerance


def from_sample(values: np.ndarray, percentile: float, confidence: float) -> list[dict[str, Any]]:
    """Return the limits of a complete sample, one row for each rule."""
    n = len(values)
    k = tolerance.tolerance_factor(n, percentile, confidence)
    rows = [_row("normal", tolerance.normal_limit(values, k), k=k)]
    if values.min() > 0:
        rows.append(_row("lognormal", tolerance.lognormal_limit(values, k), k=k))
        rows.append(_row("en14358", tolerance.lognormal_limit(values, k, least_sd=tolerance.EN_14358_LEAST_SD), k=k))
    if rank := tolerance.limit_rank(n, percentile, confidence):
        return [*rows, _row("nonparametric", np.partition(values, rank - 1)[rank - 1], rank=rank)]
    needed = tolerance.least_size(percentile, confidence)
    return [
        *rows,
        _row(
            "nonparametric",
            math.nan,
            message=f"A non-parametric tolerance limit needs at least {needed} values, so there is none. Use a "
            "parametric one.",
        ),
    ]


def from_fit(fitted: fits.Fit, errors: Any, percentile: float, confidence: float) -> dict[str, Any]:
    """Return the lower confidence bound on a fit's percentile. It holds for censored samples too."""
    value, _ = tolerance.bounds(
        fitted,
        errors,
        lambda moved: float(moved.quantile(percentile)),
        float(special.ndtri(confidence)),
        positive=fitted.name in fits.POSITIVE,
    )
    message = (
        (
            f"No confidence interval can be given for the {fitted.name} fit, because its likelihood has no regular "
            "maximum. Use another distribution."
        )
        if math.isnan(value)
        else ""
    )
    return _row(f"{fitted.name}-likelihood", value, message=message)


def _row(
    method: str, value: float, *, k: float = math.nan, rank: float = math.nan, message: str = ""
) -> dict[str, Any]:
    return {"method": method, "value": float(value), "k": k, "rank": float(rank), "message": message}
