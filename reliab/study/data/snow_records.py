"""`[snow_records.NAME]`: weather records to winter maxima, a Gumbel fit, return levels and a ground load."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from load_models.roof_snow import depth_to_load
from reliab.errors import InputError, located, unknown
from reliab.members.loads.snow import FEW_WINTERS, FEWEST_WINTERS, SnowRecord
from reliab.notes import status_columns
from reliab.probability import fits
from reliab.probability.false_readings import CODE, Suspect
from reliab.probability.samples import sample_of
from reliab.probability.winters import return_level_interval
from reliab.study.core.columns import ColumnKeys
from reliab.study.core.context import Context, Job, each_entry, shared
from reliab.study.core.fields import Density, Section
from reliab.study.data.fit_tables import plot_table
from reliab.study.data.snow_maxima import Daily, Measure, as_given, from_days
from reliab.study.data.snow_suspects import doubtful_maxima, record_suspects, with_suspects

_WATER = 1000.0  # kg/m³
_SHALLOWEST, _LIGHTEST = 20, 2e-5
_DEEPEST, _HEAVIEST = 20_000, 0.1  # mm and MPa: past these the unit is wrong


class RecordKeys(Section):
    daily: Daily | None = None
    """A daily record: a file, a folder or a pattern such as "daily/*.csv"; or keys that name its columns; or a list."""
    maxima: ColumnKeys | None = None
    """A column of annual maxima: depths, water equivalents or loads."""
    density: Density | None = None
    """Of the snow. Without it, the JCSS model code's curve turns depth into load."""
    measure: Measure | None = None
    """Whether the record holds depths of snow or their water equivalent, if its header does not say."""
    max_missing_days: Annotated[int, Field(ge=0, le=181)] | None = None
    """Leave out each winter that lacks more days from November to April, whether or not they could hide its peak."""
    suspect_readings: Literal["leave-out", "keep"] = "leave-out"
    """What is done with spikes, with zeros while snow falls, and with codes among annual maxima."""
    return_periods: Annotated[list[Annotated[float, Field(gt=1, le=1e6)]], Field(min_length=1, max_length=100)] = [
        10,
        30,
        50,
        100,
    ]

    @model_validator(mode="after")
    def _one_source(self) -> "RecordKeys":
        if self.maxima:
            self.maxima.forbid("censored", why="annual maxima are measured, not bounded.")
        return self.require_one("daily", "maxima")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ReadRecord(SnowRecord):
    winters: pd.DataFrame
    suspects: pd.DataFrame

    def columns(self, values: Any, prefix: str = "") -> dict[str, Any]:
        """Return `values` as a depth in cm, if they are depths, and as a load in kPa."""
        depths = np.asarray(values, dtype=float) / (10 if self.to_load else np.nan)
        return {f"{prefix}depth_cm": depths, f"{prefix}load_kpa": self.loads(values) * 1e3}


@shared
def record_named(context: Context, name: str) -> ReadRecord:
    records = context.study.snow_records or {}
    if name not in records:
        raise InputError(unknown("snow record", name, records))
    keys, topic = records[name], f"snow record {name}"
    if keys.measure == "water":
        keys.forbid("density", why="the record holds weights already.")
    said = keys.measure or ("depth" if keys.density else None)
    if keys.daily:
        with located("daily"):
            found = from_days(keys.daily, said, keys.max_missing_days, context, topic)
    else:
        if keys.max_missing_days not in (None, 30):  # a study stored by 0.1 has its default of 30 written out
            context.unused(topic, "it is for `daily` records", "max_missing_days")
        with located("maxima"):
            found = as_given(keys.maxima, said, context, topic)
    warnings, is_depth = found.warnings, found.measure == "depth"

    def kept(suspect: Suspect) -> bool:
        can_be_true = suspect.value >= 0 and not (keys.daily and suspect.kind == CODE)
        return not suspect.false or (keys.suspect_readings == "keep" and can_be_true)

    winters = with_suspects(found.winters, [each for each in found.suspects if each.false and kept(each)])
    per_unit = depth_to_load(_WATER)([1.0])[0] if found.measure == "water" else 1.0
    winters["maximum"] *= per_unit
    if found.measure == "water":
        context.note("snow-measure", topic, "The record is of water equivalent, of which each mm weighs 9.81 Pa.")
    elif not is_depth:
        context.unused(topic, "the record holds loads", *keys.present("measure"))
    maxima = winters.loc[winters["used"], "maximum"].to_numpy()
    if len(maxima) < FEWEST_WINTERS:
        gaps = (
            f" Gaps could hide the peaks of {lost} more: see max_missing_days."
            if (lost := len(winters) - len(maxima))
            else ""
        )
        raise InputError(
            f"the sample is too small: {len(maxima)} usable winters. Give at least {FEWEST_WINTERS}.{gaps}"
        )
    if maxima.max() > (_DEEPEST if is_depth else _HEAVIEST):
        raise InputError("the record has more than 20 m or 100 kPa of snow. Check its unit.")
    if maxima.max() < (_SHALLOWEST if is_depth else _LIGHTEST):
        warnings = warnings + context.warn(
            "doubtful-record", topic, "No winter has 2 cm or 0.02 kPa of snow. Check the unit."
        )
    if (snowless := int((maxima == 0).sum())) > len(maxima) / 5:
        warnings = warnings + context.warn(
            "doubtful-record", topic, f"{snowless} winters have no snow, so a Gumbel fits badly."
        )
    if len(maxima) < FEW_WINTERS:
        warnings = warnings + context.warn(
            "few-winters", topic, f"Only {len(maxima)} winters stand behind the snow load."
        )
    if not is_depth:
        keys.forbid("density", why="the record holds weights already.")
    elif keys.density:
        context.record_assumption("snow-density", topic, f"Snow has a density of {keys.density:g} kg/m³.", "given")
    else:
        context.record_assumption(
            "snow-density", topic, "A depth d (m) weighs 4.25·ln(1 + 0.34·(exp(d/0.85) − 1)) kPa.", "JCSS model code"
        )
    to_load = depth_to_load(keys.density and float(keys.density)) if is_depth else None
    fit = fits.fit("gumbel", sample_of(maxima))

    def fifty_year_load(maxima: np.ndarray) -> float:
        level = float(fits.fit("gumbel", sample_of(maxima * per_unit)).marginal.quantile(0.98))
        return 1e3 * (to_load([min(level, 10 * _DEEPEST)])[0] if to_load else level)

    def say(value: float) -> str:
        return f"{value / 10:.5g} cm" if is_depth else f"{value * per_unit * 1e3:.3g} kPa"

    suspects, more = record_suspects(
        context,
        topic,
        found.winters,
        [*found.suspects, *doubtful_maxima(found.winters)],
        daily=bool(keys.daily),
        kept=kept,
        say=say,
        fifty_year_load=fifty_year_load,
    )
    if not any(each.false for each in found.suspects):
        context.unused(topic, "no reading was found to be false", *keys.changed("suspect_readings"))
    return ReadRecord(
        name=name, winters=winters, fit=fit, to_load=to_load, warnings=(*warnings, *more), suspects=suspects
    )


@each_entry
def prepare(name: str, keys: RecordKeys, context: Context) -> Job:
    record = record_named(context, name)
    winters, model = record.winters, record.fit.marginal
    probability = 1 - 1 / np.array(keys.return_periods)
    level = model.quantile(probability)
    lower, upper = return_level_interval(record.fit.sample.failures, probability)
    unit, scale = ("cm", 0.1) if record.to_load else ("kPa", 1e3)
    maxima = {"winter": winters["winter"], **record.columns(winters["maximum"])}
    levels = record.columns(level) | record.columns(np.maximum(lower, 0), "lower_") | record.columns(upper, "upper_")
    summary = {
        "record": name,
        "n": record.fit.sample.n,
        "mean": record.fit.sample.failures.mean() * scale,
        "location": float(model.location * scale),
        "scale": float(model.scale * scale),
        "unit": unit,
        "ss_kpa": record.columns([model.quantile(0.98)])["load_kpa"][0],
        **status_columns(record.warnings),
    }
    return lambda: {
        "snow_fits": pd.DataFrame([summary]),
        "snow_return_levels": pd.DataFrame({"record": name, "return_period_years": keys.return_periods, **levels}),
        "snow_maxima": pd.DataFrame({"record": name, **maxima, **winters[["missing_days", "used"]]}),
        "snow_suspect_readings": pd.DataFrame({"record": name, **record.suspects}, index=record.suspects.index),
        "fit_plots": plot_table(f"snow record {name}", "all", [record.fit], unit, scale),
    }
