"""`[fits.NAME]`: distributions, characteristic values, analysis of variance and regression of one column."""

import math
from collections.abc import Callable
from dataclasses import asdict
from functools import cache, partial
from typing import Annotated, Any, Literal

import numpy as np
import pandas as pd
import scipy
from pydantic import Field

from reliab import parallel
from reliab.errors import InputError, located
from reliab.notes import Note, failure, status_columns, warning
from reliab.probability import characteristic, fits, regression
from reliab.probability.fit_tables import BLANK_FIT, fit_columns, plot_table
from reliab.probability.samples import Sample, sample_between, sample_of
from reliab.result import Tables, gather
from reliab.study.core.columns import Column, ColumnName, Heading, complete_rows, open_specimens
from reliab.study.core.context import Context, Job, each_entry
from reliab.study.core.fields import DISTINCT, LISTED, Gauge, LengthEffect, Section, Share
from reliab.study.data.bounded import BoundedKeys, read_bounded

MAX_GROUPS = 200
_FEW = 10
Distribution = Literal["normal", "lognormal", "weibull", "weibull3", "gumbel", "gev", "gamma"]


class GaugeChange(Section):
    """A conversion of strengths from one gauge length to another."""

    tested: Gauge
    """The gauge length of the tests."""
    to: Gauge
    """The gauge length to convert to."""
    length_effect: LengthEffect = 5.4
    """The length effect k: the strength is proportional to length^(−1/k)."""


class FitKeys(BoundedKeys):
    """Distributions and characteristic values of a column of data."""

    by: Heading | None = None
    """A column of groups, each of which is fitted. Without censoring, a one-way analysis of variance is added."""
    distributions: Annotated[list[Distribution], LISTED, Field(min_length=1), DISTINCT] = [
        "normal",
        "lognormal",
        "weibull",
    ]
    """The distribution types to fit."""
    tail: Share | None = None
    """Only this lowest share of the values is fitted. The others count as censored."""
    percentile: Annotated[float, Field(ge=1e-4, le=0.5)] = 0.05
    """The probability of the characteristic values."""
    confidence: Annotated[float, Field(ge=0.5, le=0.9999)] = 0.75
    """Their confidence level."""
    gauge: GaugeChange | None = None
    """Converts every value to another gauge length."""
    moisture_factor: Annotated[float, Field(ge=0.3, le=3)] = 1.0
    """A factor on every value."""
    moe: ColumnName | None = None
    """A column of MOE, for the regression ln(strength) = b0 + b1·E + ε with Var ε = k·E (Bender et al. 1985), over all
    groups.
    """


def groups_of(column: Column, by: str | None, context: Context, topic: str) -> dict[str, np.ndarray]:
    """Return the positions of each group's rows, or of "all"."""
    if not by:
        return {"all": np.arange(len(column.values))}
    if (count := column.table.text(by).nunique()) > MAX_GROUPS:
        raise InputError(
            f'"{by}" has {count:,} labels, past the limit of {MAX_GROUPS} groups. Group by another column.'
        )
    labels = pd.Series(column.table.labels(by))
    context.note("reading", topic, *column.table.notes)  # now with the spellings that were merged
    return dict(labels.groupby(labels).indices)


@each_entry
def prepare(name: str, keys: FitKeys, context: Context) -> Job:
    topic = f"fit {name}"
    column = read_bounded(keys, context, topic, [keys.by] if keys.by else [])
    groups = groups_of(column, keys.by, context, topic)
    if positive := [each for each in keys.distributions if each in fits.POSITIVE]:
        fault = f"is not positive, as a {positive[0]} fit needs. Correct it, or fit normal or gumbel only."
        column.table.refuse(column.values <= 0, keys.column, fault)
    factor = keys.moisture_factor
    if keys.gauge:
        factor = float(
            regression.to_gauge(np.array(factor), keys.gauge.tested, keys.gauge.to, keys.gauge.length_effect)
        )
    if factor != 1:
        context.note(
            "values-adjusted", topic, f"Every value is multiplied by {factor:.4f}, for gauge length and moisture."
        )
    values, unit = column.values * factor, column.table.unit(keys.column, keys.unit) or ""
    lower, upper = column.lower * factor, column.upper * factor
    whole = _sample(keys, lower, upper)
    if len(keys.distributions) == 1 and len(fits.FAMILIES[keys.distributions[0]][1]) == 3 and not keys.by:
        fits.fit(keys.distributions[0], whole)
    if keys.moe and column.censored.any():
        raise InputError(faults=[("moe", "has no meaning with censored values: the regression needs each strength.")])
    with located("moe"):
        line = _regression(name, keys, context, factor, unit) if keys.moe else {}

    def run() -> Tables:
        parts = []
        for group, rows in parallel.steps(f"Fitting {name}", list(groups.items())):
            own = (lower[rows], upper[rows]) if keys.by else (lower, upper)
            sample = cache(partial(_sample, keys, *own)) if keys.by else lambda: whole
            parts.append(_group({"fit": name, "group": group}, keys, *own, sample, unit, column.warnings))
        if len(groups) > 1 and column.censored.any():
            context.note("no-anova", topic, "There is no analysis of variance, as some values are censored.")
        elif len(groups) > 1 and len(values) > len(groups):
            parts.append(_anova(name, [values[rows] for rows in groups.values()], unit))
        return gather([*parts, line])

    return run


def _sample(keys: FitKeys, lower: np.ndarray, upper: np.ndarray) -> Sample:
    if ((lower == upper) | np.isinf(upper)).all():
        return sample_of(lower, np.isinf(upper), tail=keys.tail)
    keys.forbid("tail", why="left- or interval-censored values cannot be ranked.")
    return sample_between(lower, upper)


def _group(
    label: dict[str, str],
    keys: FitKeys,
    values: np.ndarray,
    upper: np.ndarray,
    sample: Callable[[], Sample],
    unit: str,
    warnings: list[Note],
) -> Tables:
    """`values` are exact where they equal `upper`, and lower bounds elsewhere."""
    rows, found, limits = [], [], []
    censored, closed = values != upper, int(np.isfinite(upper - values).sum())
    few = (
        (f"Only {closed} values are uncensored, so the fit is uncertain. Use more data if you can.")
        if closed < _FEW
        else ""
    )
    for distribution in keys.distributions:
        counts, columns = {"n": len(values), "n_censored": int(censored.sum())}, BLANK_FIT
        try:
            fitted = fits.fit(distribution, sample())
        except InputError as error:
            standing = status_columns(failure(f"Refused: {error}", "no-fit"))
        else:
            errors = fits.standard_errors(fitted)
            counts["n_censored"], columns = fitted.sample.n_censored, fit_columns(fitted, errors)
            standing = status_columns(warnings, warning("few-tests", few), warning("doubtful-fit", fitted.warning))
            found.append(fitted)
            limits.append(characteristic.from_fit(fitted, errors, keys.percentile, keys.confidence))
        end = {"unit": unit, **standing}
        rows.append(label | {"distribution": distribution} | counts | columns | end)
    if not found:
        return {"fits": pd.DataFrame(rows)}

    complete = not censored.any()
    limits = (characteristic.from_sample(values, keys.percentile, keys.confidence) if complete else []) + limits
    head: dict[str, Any] = label | {
        "n": len(values),
        "sample_mean": values.mean() if complete else math.nan,
        "sample_sd": values.std(ddof=1) if complete else math.nan,
        "percentile": keys.percentile,
        "confidence": keys.confidence,
    }
    for row in limits:
        standing = status_columns(warning("no-limit", row.pop("message")), warnings)
        row |= {"unit": unit, **standing}
    return {
        "fits": pd.DataFrame(rows),
        "characteristic_values": pd.DataFrame([head | row for row in limits]),
        "fit_plots": plot_table(label["fit"], label["group"], found, unit),
    }


def _anova(name: str, groups: list[np.ndarray], unit: str) -> Tables:
    pooled, test = np.concatenate(groups), scipy.stats.f_oneway(*groups)
    row = {
        "fit": name,
        "n": len(pooled),
        "sample_mean": pooled.mean(),
        "sample_sd": pooled.std(ddof=1),
        "unit": unit,
        "df_between": len(groups) - 1,
        "df_within": len(pooled) - len(groups),
        "f": float(test.statistic),
        "p_value": float(test.pvalue),
    }
    return {"anova": pd.DataFrame([row])}


def _regression(name: str, keys: FitKeys, context: Context, factor: float, unit: str) -> Tables:
    """Return the line through all rows, with E in the strength's own unit."""
    assert keys.moe
    keys.forbid("censored", why="the regression needs every strength itself.")
    columns = [keys.column, keys.moe.column]
    table, (strength, moe) = complete_rows(open_specimens(keys, context, columns), columns)
    context.note("reading", f"fit {name}", *table.notes)
    context.warn("doubtful-values", f"fit {name}", *table.warnings_for(keys.moe.column, moe))
    moe = moe * table.factor(keys.moe.column, keys.moe.unit, "stress") / table.factor(keys.column, keys.unit, "stress")
    line = regression.strength_on_moe(moe, strength * factor)
    row = {"fit": name, "n": len(moe), **asdict(line), "correlation": np.corrcoef(moe, strength)[0, 1], "unit": unit}
    return {"regression": pd.DataFrame([row])}
