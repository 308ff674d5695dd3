"""`[snow_records.NAME]`: weather records to winter maxima, a Gumbel fit, return levels and a ground load."""

from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
import openturns as ot
import pandas as pd
from pydantic import Field, model_validator

from load_models.roof_snow import depth_to_load
from reliab import units
from reliab.errors import InputError, located, unknown
from reliab.files.grid import Source
from reliab.files.weather import daily_depths, winter_maxima
from reliab.methods.answer import Answer
from reliab.probability import fits
from reliab.study.core.columns import ColumnKeys, read_column
from reliab.study.core.context import Context, Job, each_entry, shared
from reliab.study.core.fields import LISTED, Density, Section
from reliab.study.data.fit_tables import plot_table

_FEWEST, _FEW = 10, 25
_DEEPEST, _HEAVIEST = 20_000, 0.1  # mm and MPa: past these the unit is wrong


class RecordKeys(Section):
    daily: Annotated[list[str], LISTED, Field(min_length=1)] | None = None
    """Environment Canada's daily files: a folder, a pattern such as "daily/*.csv", or a list."""
    maxima: ColumnKeys | None = None
    """A column of annual maxima: depths, or loads."""
    density: Density | None = None
    """Of the snow. Without it, the JCSS model code's curve turns depth into load."""
    max_missing_days: Annotated[int, Field(ge=0, le=181)] = 30
    """A winter that lacks more days than this from November to April is left out."""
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


@dataclass(frozen=True, kw_only=True)
class Record:
    """A fit to annual maxima: depths in mm that `to_load` converts, or without it loads in MPa."""

    winters: pd.DataFrame
    fit: fits.Fit
    to_load: ot.Function | None
    doubts: list[str]

    @property
    def annual(self) -> ot.Gumbel:
        return ot.Gumbel(float(self.fit.marginal.scale), float(self.fit.marginal.location))

    def columns(self, values: Any, prefix: str = "") -> dict[str, Any]:
        """Return `values` as a depth in cm, if they are depths, and as a load in kPa."""
        values = np.asarray(values, dtype=float)
        loads = values
        if self.to_load is not None:
            loads = np.array(self.to_load(np.nan_to_num(values)[:, None]))[:, 0] + 0 * values
        return {f"{prefix}depth_cm": values / 10 if self.to_load else values * np.nan, f"{prefix}load_kpa": loads * 1e3}


@shared
def record_named(context: Context, name: str) -> Record:
    records = context.study.snow_records or {}
    if name not in records:
        raise InputError(unknown("snow record", name, records))
    keys, topic = records[name], f"snow record {name}"
    if keys.daily:
        with located("daily"):
            winters, doubts = _from_days(keys, context, topic)
        is_depth = True
    else:
        context.unused(topic, "it is for `daily` records", *keys.changed("max_missing_days"))
        with located("maxima"):
            column = read_column(keys.maxima, context, topic)
            table, doubts = column.table, column.doubts
            table.refuse(column.values < 0, keys.maxima.column, "is negative. Correct it, or leave the cell empty.")
            is_depth = not units.is_of_kind(table.unit(keys.maxima.column, keys.maxima.unit) or "", "stress")
            factor = table.factor(keys.maxima.column, keys.maxima.unit, "length" if is_depth else "stress")
        winters = pd.DataFrame(
            {"winter": table.rows, "maximum": column.values * factor, "missing_days": 0, "used": True}
        )
    maxima = winters.loc[winters["used"], "maximum"].to_numpy()
    if len(maxima) < _FEWEST:
        raise InputError(f"the sample is too small: {len(maxima)} usable winters. Give at least {_FEWEST}.")
    if maxima.max() > (_DEEPEST if is_depth else _HEAVIEST):
        raise InputError("the record has more than 20 m or 100 kPa of snow. Check its unit.")
    if len(maxima) < _FEW:
        doubts = doubts + context.warn("few-winters", topic, f"Only {len(maxima)} winters stand behind the snow load.")
    if not is_depth:
        keys.forbid("density", why="the maxima are loads already.")
    elif keys.density:
        context.basis("snow-density", topic, f"Snow has a density of {keys.density:g} kg/m³.", "given")
    else:
        context.basis(
            "snow-density", topic, "A depth d (m) weighs 4.25·ln(1 + 0.34·(exp(d/0.85) − 1)) kPa.", "JCSS model code"
        )
    to_load = depth_to_load(keys.density and float(keys.density)) if is_depth else None
    return Record(winters=winters, fit=fits.fit("gumbel", fits.sample_of(maxima)), to_load=to_load, doubts=doubts)


def _from_days(keys: RecordKeys, context: Context, topic: str) -> tuple[pd.DataFrame, list[str]]:
    names = dict.fromkeys(name for pattern in keys.daily or () for name in context.inputs.expand(pattern))
    depths, notes, doubts = daily_depths(Source(name=name, content=context.inputs.read(name)) for name in names)
    winters = winter_maxima(depths)
    winters["used"] = (winters["missing_days"] <= keys.max_missing_days) & winters["maximum"].notna()
    context.note("reading", topic, *notes)
    for used, fate in ((False, "left out"), (True, "used all the same")):
        gaps = winters[(winters["used"] == used) & (winters["missing_days"] > 0)]
        if len(gaps):
            listed = ", ".join(f"{gap.winter} ({gap.missing_days})" for gap in gaps.itertuples())
            context.note(
                "incomplete-winters",
                topic,
                f"Incomplete winters, {fate}, with the days missing from November to April: {listed}.",
            )
    used = winters[winters["used"]]
    if len(used) and (deeper := winters[~winters["used"] & (winters["maximum"] > used["maximum"].max())]).size:
        doubts.append(
            f"The winter {deeper['winter'].iloc[0]} is left out, but had the deepest snow. Raise max_missing_days."
        )
    if len(used) and (odd := used[used["maximum"] > 8 * used["maximum"].quantile(0.75)]).size:
        doubts.append(
            f"The maximum of {odd['maximum'].iloc[0] / 10:g} cm in the winter {odd['winter'].iloc[0]} looks like "
            "a slip."
        )
    return winters, context.warn("doubtful-record", topic, *doubts)


@each_entry
def prepare(name: str, keys: RecordKeys, context: Context) -> Job:
    record = record_named(context, name)
    winters, model = record.winters, record.fit.marginal
    probability = 1 - 1 / np.array(keys.return_periods)
    level = model.quantile(probability)
    margin = 1.96 * fits.standard_errors(record.fit)(lambda moved: moved.quantile(probability))
    unit, scale = ("cm", 0.1) if record.to_load else ("kPa", 1e3)
    maxima = {"winter": winters["winter"], **record.columns(winters["maximum"])}
    levels = record.columns(level) | record.columns(level - margin, "lower_") | record.columns(level + margin, "upper_")
    summary = {
        "record": name,
        "n": record.fit.sample.n,
        "mean": record.fit.sample.failures.mean() * scale,
        "location": float(model.location * scale),
        "scale": float(model.scale * scale),
        "unit": unit,
        "ss_kpa": record.columns([model.quantile(0.98)])["load_kpa"][0],
        **Answer().warn(*record.doubts).verdict(),
    }
    return lambda: {
        "snow_fits": pd.DataFrame([summary]),
        "snow_return_levels": pd.DataFrame({"record": name, "return_period_years": keys.return_periods, **levels}),
        "snow_maxima": pd.DataFrame({"record": name, **maxima, **winters[["missing_days", "used"]]}),
        "fit_plots": plot_table(f"snow record {name}", "all", [record.fit], unit, scale),
    }
