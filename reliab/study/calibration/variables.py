"""The random variables of a calibration, as one table."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import pandas as pd

from load_models.bases import Table, stated
from load_models.loads import KPA, Load
from reliab.members.calibration.committee import Loadings
from reliab.members.member import Member
from reliab.probability.foreign import from_openturns
from reliab.probability.marginal import Marginal
from reliab.study.beams.beams import beam_named
from reliab.study.beams.strength_fits import fit_name
from reliab.study.calibration.problem_situations import random_variables
from reliab.study.core.basis import Basis
from reliab.study.core.context import Context
from reliab.study.safety.load_keys import SnowKeys

_NAMES = {"gumbel": "Gumbel", "floored gumbel": "Gumbel", "weibull": "Weibull", "gev": "GEV"}
_GIVEN = ("given", False)


def _row(symbol: str, case: str, model: Marginal, unit: str, standing: tuple[str, bool]) -> dict[str, Any]:
    mean, sd = float(model.mean), float(model.sd)
    family = "Fréchet" if model.family == "gev" and model.shape > 0 else _NAMES.get(model.family, model.family)
    row = {"symbol": symbol, "typed": False, "case": case, "distribution": family}
    row |= {"mean": mean / (KPA if unit == "kPa" else 1), "unit": unit, "cov": sd / abs(mean) if mean else math.nan}
    return row | {
        "sd": math.nan if mean else sd,
        "nominal_kpa": math.nan,
        "source": standing[0],
        "assumed": standing[1],
    }


def _standing(load: Load, table: Table | None) -> tuple[str, bool]:
    """Return the source of a basis's table if the load rests on it, and whether it is assumed."""
    listed = stated("", table or {})[1:]
    return listed if table and any(each[1:] == listed for each in load.basis) else _GIVEN


def _of_factor(symbol: str, name: str, factor: Marginal, table: Table) -> Iterator[dict[str, Any]]:
    def has(mean: float | None) -> bool:
        return bool(mean and math.isclose(factor.mean, mean) and math.isclose(factor.sd, mean * table["cov"]))

    standing = (
        stated("", table)[1:] if has(table.get("mean")) else ("", True) if has(table.get("sheltered")) else _GIVEN
    )
    if not (factor.is_constant and factor.mean == 1):
        yield _row(symbol, name, factor, "", standing)


def _of_load(kind: str, name: str, load: Load, table: Table, years: float, *, beside: bool) -> Iterator[dict[str, Any]]:
    """`beside` says whether it ever stands beside another variable load, at a point in time."""
    variables = {key: from_openturns(each) for key, each in load.maximum.items()}
    scale, (key, *factors) = variables.pop("load_scale", None), variables
    symbol, rain = "Q_{S}" if kind == "snow" else "Q_{L}", 0.0
    for factor in (variables[each] for each in factors):
        rain = 0.0 if factor.is_constant else float(factor.location)
        own = replace(factor, location=factor.location - rain)
        yield from _of_factor("r" if kind == "snow" else "c", name, own, table.get("factor", {}))
    peak = _standing(load, table.get("annual") or table.get("maximum"))
    if any(each[1] == "the records" for each in load.basis):
        peak = ("the records", False)
    elif key == "ground_snow":  # its first statement is that of the site
        peak = (f"Site: {load.basis[0][1]}. CoV: {peak[0] or 'no source'}", peak[1])
    levels = [(f"{name}{f', ρ = {rain:.2f}' * bool(rain)}: {years:g}-year maximum", variables[key], peak)]
    if beside:
        usual = peak if kind == "snow" else _standing(load, table.get("point_in_time"))
        levels.append((f"{name}: at a point in time", from_openturns(load.point_in_time[key]), usual))
    for i, (case, level, standing) in enumerate(levels):
        row = _row(symbol, case, level.times(scale.mean if scale else 1), "kPa", standing)
        yield row if i else row | {"nominal_kpa": load.nominal / KPA}


def _table_of(kind: str, name: str, keys: Any, basis: Basis) -> Table:
    """Return the basis's table of a named load, without a maximum whose CoV the study has changed."""
    own = getattr(keys, kind).get(name)
    if kind == "occupancy":
        return basis.tables["occupancy"].get(own.model if own else name, {})
    table = (own or SnowKeys(site=name)).table(basis)
    return {key: each for key, each in table.items() if key != "maximum" or own.cov == each["cov"]}


def _of_strength(context: Context, name: str, member: Member) -> dict[str, Any]:
    beam = beam_named(context, name)
    source = "its grade" if beam.grade else "given"
    if not beam.given:
        sample = f"{len(beam.tests.values):,} tests" if beam.tests else f"{beam.count:,} simulated beams"
        source = f"fitted to {'the lower tail of ' * (fit_name(beam) == 'weibull-tail')}{sample}"
    return _row("R", name, member.bending.model, "MPa", (source, bool(beam.grade)))


def of_beams(keys: Any, context: Context, members: dict[str, Member], loadings: Loadings) -> pd.DataFrame:
    basis, table, acting = context.chosen_basis, loadings.table, loadings.acting
    rows = [_of_strength(context, *each) for each in members.items()]
    listed = basis.tables["model_error"]
    for symbol, key, error in zip(("θ_{R}", "θ_{E}"), ("strength", "load_effect"), loadings.allowances.errors.values()):
        if not error.is_constant:
            own = not math.isclose(error.sd, listed[key], rel_tol=1e-6)
            rows.append(_row(symbol, "", error, "", stated("", listed, changed=own)[1:]))
    if dead := next((each["dead"] for each in acting if each["dead"]), None):
        ratio = from_openturns(dead.maximum["dead"]).times(1 / dead.nominal)
        rows.append(_row("G", "over its nominal", ratio, "", _standing(dead, basis.tables["dead"])))
    beside = any(each["snow"] and each["occupancy"] for each in acting)
    for kind, column in (("occupancy", "occupancy"), ("snow", "site")):
        for name, load in dict(zip(table[column], (each[kind] for each in acting))).items():
            if load:
                rows += _of_load(kind, name, load, _table_of(kind, name, keys, basis), keys.years, beside=beside)
    found = pd.DataFrame(rows)
    for symbol in ("r", "c"):  # a factor that all sites or occupancies share stands once
        own_rows = found[found["symbol"] == symbol]
        if len(own_rows.drop(columns="case").round(9).drop_duplicates()) == 1:
            found = found.drop(own_rows.index[1:])
            found.loc[own_rows.index[0], "case"] = ""
    return found.reset_index(drop=True)


def of_problem(keys: Any) -> pd.DataFrame:
    swept = {key.partition(".")[0] for key in keys.sweep}
    return pd.DataFrame(
        _row(name, "before the sweep" * (name in swept), each, "", _GIVEN) | {"typed": True}
        for name, each in random_variables(keys).items()
    )
