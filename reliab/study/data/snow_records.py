"""`[snow_records.NAME]`: weather records to winter maxima, a Gumbel fit, return levels and a ground load."""

from typing import Annotated, Any, Literal

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from reliab.errors import InputError, located, unknown
from reliab.members.loads.snow_record import SnowRecord, fit_record
from reliab.notes import status_columns
from reliab.probability.fit_tables import plot_table
from reliab.probability.winters import return_level_interval
from reliab.study.core.columns import ColumnKeys
from reliab.study.core.context import Context, Job, each_entry, shared
from reliab.study.core.fields import Density, Section
from reliab.study.data.snow_maxima import Daily, Measure, as_given, from_days


class RecordKeys(Section):
    """A ground snow load from weather records."""

    daily: Daily | None = None
    """A daily record: a file, a folder, a pattern such as `"daily/*.csv"`, keys that name its columns, or a list of
    these.
    """
    maxima: ColumnKeys | None = None
    """A column of the annual maxima of one station, in place of `daily`: depths, water equivalents or loads."""
    density: Density | None = None
    """The density of the snow. By default the JCSS model code's curve converts depth to load."""
    measure: Measure | None = None
    """Whether the record holds depths of snow or their water equivalent, if its header does not say."""
    max_missing_days: Annotated[int, Field(ge=0, le=181)] | None = None
    """A winter is left out if it lacks more days than this from November to April. By default it is left out if a gap
    could hide its peak.
    """
    suspect_readings: Literal["leave-out", "keep"] = "leave-out"
    """Whether spikes, false zeros and codes among annual maxima are left out. Negative readings, and codes in a daily
    record, are always left out.
    """
    return_periods: Annotated[list[Annotated[float, Field(gt=1, le=1e6)]], Field(min_length=1, max_length=100)] = [
        10,
        30,
        50,
        100,
    ]
    """The return periods of the reported loads, in years."""

    @model_validator(mode="after")
    def _one_source(self) -> "RecordKeys":
        if self.maxima:
            self.maxima.forbid("censored", why="annual maxima cannot be censored.")
        return self.require_one("daily", "maxima")


def _columns(record: SnowRecord, values: Any, prefix: str = "") -> dict[str, Any]:
    """Return `values` as a depth in cm, if they are depths, and as a load in kPa."""
    depths = np.asarray(values, dtype=float) / (10 if record.to_load else np.nan)
    return {f"{prefix}depth_cm": depths, f"{prefix}load_kpa": record.loads(values) * 1e3}


@shared
def record_named(context: Context, name: str) -> SnowRecord:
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
    if found.measure != "depth":
        keys.forbid("density", why="the record holds weights already.")
    if found.measure == "load":
        context.unused(topic, "the record holds loads", *keys.present("measure"))
    record = fit_record(found, context, name, density=keys.density, keep_suspects=keys.suspect_readings == "keep")
    if not any(each.false for each in found.suspects):
        context.unused(topic, "no reading was found to be false", *keys.changed("suspect_readings"))
    return record


@each_entry
def prepare(name: str, keys: RecordKeys, context: Context) -> Job:
    record = record_named(context, name)
    winters, model = record.winters, record.fit.marginal
    probability = 1 - 1 / np.array(keys.return_periods)
    level = model.quantile(probability)
    lower, upper = return_level_interval(record.fit.sample.failures, probability)
    unit, scale = ("cm", 0.1) if record.to_load else ("kPa", 1e3)
    maxima = {"winter": winters["winter"], **_columns(record, winters["maximum"])}
    levels = _columns(record, level) | _columns(record, np.maximum(lower, 0), "lower_")
    levels |= _columns(record, upper, "upper_")
    summary = {
        "record": name,
        "n": record.fit.sample.n,
        "mean": record.fit.sample.failures.mean() * scale,
        "location": float(model.location * scale),
        "scale": float(model.scale * scale),
        "unit": unit,
        "ss_kpa": record.loads([model.quantile(0.98)])[0] * 1e3,
        **status_columns(record.warnings),
    }
    return lambda: {
        "snow_fits": pd.DataFrame([summary]),
        "snow_return_levels": pd.DataFrame({"record": name, "return_period_years": keys.return_periods, **levels}),
        "snow_maxima": pd.DataFrame({"record": name, **maxima, **winters[["missing_days", "used"]]}),
        "snow_suspect_readings": pd.DataFrame({"record": name, **record.suspects}, index=record.suspects.index),
        "fit_plots": plot_table(f"snow record {name}", "all", [record.fit], unit, scale),
    }
