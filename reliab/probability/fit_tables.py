"""Fitted distributions as rows and as probability plots."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from reliab.probability import fits
from reliab.probability.marginal import Marginal
from reliab.probability.tolerance import bounds

_QUANTITIES = ("mean", "sd", "shape", "scale", "location", "p05")
_WITH_INTERVAL = ("mean", "shape", "scale", "location", "p05")
BLANK_FIT = dict.fromkeys(
    (
        *_QUANTITIES,
        *("log_likelihood", "aic", "kolmogorov_smirnov", "anderson_darling"),
        *(f"{name}_{end}" for name in _WITH_INTERVAL for end in ("lower", "upper")),
    ),
    math.nan,
)


def _quantity(marginal: Marginal, name: str) -> float:
    return float(marginal.quantile(0.05) if name == "p05" else getattr(marginal, name))


def fit_columns(fitted: fits.Fit, errors: Any) -> dict[str, float]:
    """Return the parameters with their 95% intervals, and the goodness of fit."""
    columns = BLANK_FIT | {"log_likelihood": fitted.log_likelihood} | fits.goodness(fitted)
    for name in _QUANTITIES:
        if name in ("shape", "location") and name not in fits.FAMILIES[fitted.name][1]:
            continue
        columns[name] = _quantity(fitted.marginal, name)
        if name in _WITH_INTERVAL:
            positive = name == "scale" or (fitted.name in fits.POSITIVE and name != "location")
            ends = bounds(fitted, errors, lambda moved, name=name: _quantity(moved, name), 1.96, positive=positive)
            columns[f"{name}_lower"], columns[f"{name}_upper"] = ends
    return columns


def plot_table(name: str, group: str, fitted: Sequence[fits.Fit], unit: str, scale: float = 1.0) -> pd.DataFrame:
    """Return the points of the sample, and each fit's curve over the same range of probability."""
    shares, values = fitted[0].sample.plotting_points()
    series = {"sample": (shares, values)}
    lowest, highest = special.ndtri([min(shares[0] / 2, 0.02), (1 + shares[-1]) / 2])
    grid = special.ndtr(np.linspace(lowest, highest, 60))
    series |= {each.name: (grid, each.marginal.quantile(grid)) for each in fitted}
    frames = (
        pd.DataFrame({"fit": name, "group": group, "series": label, "probability": p, "value": x * scale, "unit": unit})
        for label, (p, x) in series.items()
    )
    return pd.concat(frames, ignore_index=True)
