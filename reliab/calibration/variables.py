"""The random variables of a calibration, as one table."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from load_models.bases import Table, stated
from load_models.loads import KPA, Load
from load_models.winds import wind_table
from reliab.calibration.designs import Designs
from reliab.calibration.materials.design import DesignedMember
from reliab.calibration.materials.material import Material
from reliab.members.basis import Basis
from reliab.members.loads.snow import Snow, snow_model
from reliab.probability.marginal import Marginal
from reliab.probability.named import by_name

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


def _rain(load: Load) -> float:
    """Return the rain load over the ground snow, by which the roof's factor is shifted."""
    factor = load.maximum.get("roof_factor")
    return float(factor.location) if factor and not factor.is_constant else 0.0


def _of_load(
    given: Any, name: str, load: Load, table: Table, years: float, *, beside: bool
) -> Iterator[dict[str, Any]]:
    """`beside` says whether it ever stands beside another variable load, at a point in time."""
    variables, is_snow, rain = dict(load.maximum), load.name == "snow", _rain(load)
    scale, (key, *factors) = variables.pop("load_scale", None), variables
    for factor in (variables[each] for each in factors):
        own = replace(factor, location=factor.location - rain)
        yield from _of_factor("r" if is_snow else "c", name, own, table.get("factor", {}))
    peak = _standing(load, table.get("annual") or table.get("maximum"))
    if is_snow and given.records:
        peak = ("the records", False)
    elif key == "ground_snow":  # its first statement is that of the site
        peak = (f"Site: {load.basis[0][1]}. CoV: {peak[0] or 'no source'}", peak[1])
    levels = [(f"{name}{f', ρ = {rain:.2f}' * bool(rain)}: {years:g}-year maximum", variables[key], peak)]
    if beside:
        standing = peak if is_snow else _standing(load, table.get("point_in_time"))
        levels.append((f"{name}: at a point in time", load.point_in_time[key], standing))
    for i, (case, level, standing) in enumerate(levels):
        row = _row("Q_{S}" if is_snow else "Q_{L}", case, level.times(scale.mean if scale else 1), "kPa", standing)
        yield row if i else row | {"nominal_kpa": load.nominal / KPA}


def _table_of(given: Any, basis: Basis) -> Table:
    """Return the basis's table of a load, without a maximum whose CoV the user has changed."""
    if not isinstance(given, Snow):
        return basis.tables["occupancy"].get(given.model, {})
    return {
        key: each
        for key, each in snow_model(given, basis).items()
        if key != "maximum" or given.cov in (None, each["cov"])
    }


def _of_strength(designed: DesignedMember) -> dict[str, Any]:
    own, material, model = designed.member.strength, designed.material, designed.member.bending.model
    model = model.times(1 / material.model_bias) if material else model
    if material and not material.beam:
        source = material._source("cov", "distribution", "nominal")
        ratio = model.times(1 / designed.member.design_strength)
        return _row("R", f"{material.name}, over its nominal", ratio, "", (source, False))
    source = "its grade" if own.grade else "given"
    if not own.given:
        sample = f"{len(own.tests.values):,} tests" if own.tests else f"{own.glulam.count:,} simulated beams"
        source = f"fitted to {'the lower tail of ' * (own.fit_name == 'weibull-tail')}{sample}"
    return _row("R", designed.name, model, "MPa", (source, bool(own.grade)))


def _of_material(material: Material) -> Iterator[dict[str, Any]]:
    error = by_name("lognormal", {"mean": material.model_bias, "cov": material.model_error})
    yield _row("θ_{R}", material.name, error, "", (material._source("model_bias", "model_error"), False))
    if any(material.own_weight_shares):
        weight = by_name("normal", {"mean": material.own_weight_bias, "cov": material.own_weight_cov})
        source = material._source("own_weight_bias", "own_weight_cov")
        yield _row("G_{0}", f"{material.name}, over its nominal", weight, "", (source, False))


def _of_wind(load: Load, table: Table, years: float, *, beside: bool) -> Iterator[dict[str, Any]]:
    if factor := load.maximum.get("wind_factor"):
        yield from _of_factor("c_{W}", "", factor, table["factor"])
    levels = [(f"{years:g}-year maximum", load.maximum, stated("", table["maximum"])[1:])]
    for case, variables, standing in levels + [("at a point in time", load.point_in_time, ("", True))] * beside:
        row = _row("Q_{W}", f"{case}, over its nominal", variables["wind"].times(1 / load.nominal), "", standing)
        yield row | {"distribution": "Gumbel" if table.get("power", 1) == 1 else "square of a Gumbel"}


def of_designs(designs: Designs) -> tuple[pd.DataFrame, set[str]]:
    """Return the table, and the symbols that the limit state has."""
    loaded, labels = designs.loadings.situations, designs.loadings.labels
    basis, years, models = loaded[0]._criteria.basis, loaded[0]._loads.years, [each._loads for each in loaded]
    rows, listed = list(map(_of_strength, designs.members)), basis.tables["model_error"]
    materials = [each.material for each in designs.members]
    of_materials = [row for each in filter(None, materials) for row in _of_material(each)]
    rows += (row for row in of_materials if row["symbol"] == "θ_{R}")
    errors = designs.loadings.model_factors.errors.values()
    for symbol, key, error in zip(("θ_{R}", "θ_{E}"), ("strength", "load_effect"), errors):
        if not (error.is_constant or (key == "strength" and all(materials))):
            own = not math.isclose(error.sd, listed[key], rel_tol=1e-6)
            case = "the glulam beams" * (key == "strength" and any(materials))
            rows.append(_row(symbol, case, error, "", stated("", listed, changed=own)[1:]))
    for dead in {each.basis: each for model in reversed(models) if (each := model.acting.get("dead"))}.values():
        ratio = dead.maximum["dead"].times(1 / dead.nominal)
        rows.append(_row("G", "over its nominal", ratio, "", _standing(dead, basis.tables["dead"])))
    rows += (row for row in of_materials if row["symbol"] != "θ_{R}")
    beside = any(each.variable[1:] for each in models)
    for kind, column in (("occupancy", "occupancy"), ("snow", "site")):
        every = {
            getattr(each.loads, kind): (name, each._loads.acting.get(kind))
            for name, each in zip(labels[column], loaded)
        }
        for given, (name, load) in every.items():
            rows += _of_load(given, name, load, _table_of(given, basis), years, beside=beside) if load else ()
    if wind := next((each.acting["wind"] for each in models if "wind" in each.acting), None):
        rows += _of_wind(wind, wind_table(basis.tables), years, beside=beside)
    found = pd.DataFrame(rows)
    for symbol in ("r", "c"):  # a factor that all sites or occupancies share stands once
        own_rows = found[found["symbol"] == symbol]
        if len(own_rows.drop(columns="case").round(9).drop_duplicates()) == 1:
            found = found.drop(own_rows.index[1:])
            found.loc[own_rows.index[0], "case"] = ""
    rain = any(_rain(load) for load in {id(load): load for model in models for load in model.acting.values()}.values())
    return found.reset_index(drop=True), {*found["symbol"], *["ρ"] * rain}


def of_problem(variables: Mapping[str, Marginal], swept: set[str]) -> pd.DataFrame:
    return pd.DataFrame(
        _row(name, "before the sweep" * (name in swept), each, "", _GIVEN) | {"typed": True}
        for name, each in variables.items()
    )
