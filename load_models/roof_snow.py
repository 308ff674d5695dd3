"""Snow on a roof: the largest level of each winter, times a lognormal factor that is drawn once for a roof.

In Canada the level is the ground load, a Gumbel whose 0.98 quantile is Ss, and the factor is r + Sr/Ss. The other
bases give the level's maximum over 50 years, in proportion to the nominal roof load.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import openturns as ot

from load_models.bases import Statement, Table, snow_table, stated
from load_models.extremes import annual_maximum, gumbel, levels, never_negative, over_period, require_positive
from load_models.loads import KPA, Load, OnArrays, Process, duration_class, lognormal_factor
from load_models.places import SNOW, place_named, province_named

EXPOSURES = {"normal": "mean", "sheltered": "sheltered"}  # with the key of each in a basis's roof factor
REDUCED = np.linspace(-8, 40, 961)  # y = −ln(−ln F), where a level with no closed form is tabulated
_GRAVITY = 9.80665e-9  # MPa under 1 mm at 1 kg/m³


def snow(
    site: str | None = None,
    *,
    ss: float | None = None,
    sr: float | None = None,
    sk: float | None = None,
    pg: float | None = None,
    years: float = 50,
    cov: float | None = None,
    roof_mean: float | None = None,
    roof_cov: float | None = None,
    exposure: str | None = None,
    province: str | None = None,
    basis: str | Table = "canada",
) -> Load:
    """Return the snow load on a roof: at a site, or from ground loads in MPa.

    Parameters
    ----------
    site, province : str, optional
        A place of NBC 2020. The province tells two of one name apart, or gives `ss` its scatter.
    ss, sr, sk, pg : float, optional
        In MPa: `ss` with the rain `sr` for Canada's model, `sk` for Europe's, or `pg` for that of the US.
    years : float
    cov : float, optional
        Of the annual maximum; with `sk` or `pg`, of the 50-year maximum.
    roof_mean, roof_cov : float, optional
        Of the roof snow factor.
    exposure : {"normal", "sheltered"}, optional
    basis : {"canada", "europe", "us"}

    Examples
    --------
    >>> import load_models
    >>> round(load_models.snow(ss=2e-3, sr=0.4e-3).nominal, 6)  # 0.8·Ss + Sr
    0.002
    """
    if grounds := {key: value for key, value in (("sk", sk), ("pg", pg)) if value is not None}:
        if len(grounds) > 1 or any(each is not None for each in (site, ss, sr, exposure, province)):
            raise ValueError("give sk or pg alone: site, ss, sr, exposure and province belong to Canada's model.")
        ((given, ground),) = grounds.items()
        return _by_nominal(snow_table(given, basis), ground, years, cov, roof_mean, roof_cov)
    where, source = "The site", "given"
    if site is not None and ss is None and sr is None:
        place = place_named(site, province)
        ss, sr, province, where, source = place.ss * KPA, place.sr * KPA, place.province, str(place), SNOW["source"]
    elif site is not None or ss is None or sr is None:
        raise ValueError("give either a site, or both ss and sr (sr may be zero).")
    table, province = snow_table("ss", basis), province and province_named(province)
    listed = ground_cov(table, province)
    cov = listed if cov is None else cov
    require_positive(ss=ss, cov=cov)
    annual = gumbel(ss / gumbel(1.0, cov).computeQuantile(0.98)[0], cov)
    region = province if province in table["annual"]["provinces"] else "Canada"
    whose = f", which is the median for {region}" * (cov == listed)
    text = (
        f"The annual maximum ground snow load is Gumbel, with a CoV of {cov:g}{whose}. The 50-year value Ss is its "
        "0.98 quantile."
    )
    statements = (
        (
            f"{where} has a ground snow load Ss = {ss / KPA:.3g} kPa and a rain load Sr = {sr / KPA:.3g} kPa.",
            source,
            False,
        ),
        stated(text, table["annual"], changed=cov != listed),
    )
    level = _winters("ground_snow", annual, years, table, statements)
    return _on_roof(level, table, ss, sr, exposure, roof_mean, roof_cov)


def ground_cov(table: Table, province: str | None) -> float:
    return table["annual"]["provinces"].get(province, table["annual"]["cov"])


def exposure_mean(table: Table, exposure: str | None) -> float:
    """Return the mean of the roof's factor."""
    if exposure not in (None, *EXPOSURES):
        raise ValueError(f'unknown exposure "{exposure}". Choose from: {", ".join(EXPOSURES)}.')
    return factor_table(table)[EXPOSURES[exposure or "normal"]]


def factor_table(table: Table) -> Table:
    return table.get("factor", {"mean": 1.0, "cov": 0.0})


def in_winters(annual: OnArrays, table: Table) -> Process:
    """Return the process of a level of snow, with the times of a basis's `table`."""
    spells, hours = table["spells"], table["hours"]
    text = (
        f"Each winter has {spells} independent periods of snow, each lasting {hours:g} h. The largest is the annual "
        "maximum. The ratio of roof to ground snow is constant over a roof's life."
    )
    return Process(annual=annual, hours=hours, spells=spells, basis=(stated(text, table),))


def _winters(name: str, annual: ot.Distribution, years: float, table: Table, basis: tuple[Statement, ...]) -> Load:
    return Load(
        name="snow",
        duration=duration_class("snow"),
        maximum={name: never_negative(over_period(annual, years=years))},
        point_in_time={name: never_negative(annual)},
        nominal=0.0,
        basis=basis,
        process=in_winters(levels(annual), table["time"]),
    )


def _times(level: Load, mean: float, cov: float, shift: float, nominal: float, *basis: Statement) -> Load:
    require_positive(roof_mean=mean)
    factor, once = lognormal_factor(mean, cov, shift)
    return replace(
        level,
        maximum={**level.maximum, "roof_factor": factor},
        point_in_time={**level.point_in_time, "roof_factor": factor},
        nominal=nominal,
        basis=(*level.basis, *basis),
        process=level.process and replace(level.process, once=once.once, scale=once.scale),
    )


def _by_nominal(
    table: Table, ground: float, years: float, cov: float | None, mean: float | None, spread: float | None
) -> Load:
    given, peak, factor = table["given"], table["maximum"], factor_table(table)
    require_positive(**{given: ground})
    nominal, cov = table["roof_ratio"] * ground, peak["cov"] if cov is None else cov
    mean, spread = factor["mean"] if mean is None else mean, factor["cov"] if spread is None else spread
    family = "Fréchet" if peak["distribution"] == "frechet" else "Gumbel"
    statements = [
        stated(
            f"The nominal snow load is that of a plain flat roof: {table['roof_ratio']:g}·{given} = "
            f"{nominal / KPA:.3g} kPa.",
            table,
        ),
        stated(
            f"The {peak['years']:g}-year maximum snow load is {family}, with a mean of {peak['bias']:.3g} × nominal "
            f"and a CoV of {cov:g}. For other periods, winters are taken as independent.",
            peak,
            changed=cov != peak["cov"],
        ),
    ]
    if (mean, spread) != (1, 0):
        text = (
            f"The snow load is multiplied by a lognormal roof factor, with a mean of {mean:g} and a CoV of {spread:g}."
        )
        statements.append(stated(text, factor, changed=(mean, spread) != (factor["mean"], factor["cov"])))
    level = _winters("snow", annual_maximum(peak, nominal, cov), years, table, tuple(statements))
    return replace(_times(level, mean, spread, 0.0, nominal), ground=ground)


def _on_roof(
    ground: Load, table: Table, ss: float, sr: float, exposure: str | None, mean: float | None, cov: float | None
) -> Load:
    listed = (exposure_mean(table, exposure), table["factor"]["cov"])
    mean, cov = listed[0] if mean is None else mean, listed[1] if cov is None else cov
    if sr < 0:
        raise ValueError("sr must not be negative.")
    text = (
        "The roof snow load is the ground snow load × (r + Sr/Ss). The roof snow factor r is lognormal, with a "
        f"mean of {mean:g} and a CoV of {cov:g}."
    )
    factor = stated(text, table["factor"], changed=(mean, cov) != listed)
    if exposure == "sheltered" and (mean, cov) == listed:
        factor = (f"{text} This mean is for a roof that is sheltered from the wind.", "", True)
    nominal = stated(f"The nominal snow load is that of a plain flat roof: {table['roof_ratio']:g}·Ss + Sr.", table)
    return replace(_times(ground, mean, cov, sr / ss, table["roof_ratio"] * ss + sr, factor, nominal), ground=ss)


def depth_to_load(density: float | None = None) -> ot.Function:
    """Return the ground load (MPa) under a depth of snow (mm): at `density` (kg/m³), or as it settles."""
    if density is not None:
        return ot.SymbolicFunction("d", f"{density * _GRAVITY!r} * d")
    scale, growth, depth = (SNOW["from_depth"][key] for key in ("scale", "growth", "depth"))
    return ot.SymbolicFunction("d", f"{scale * KPA!r} * log(1 + {growth} * (exp(d / {depth * 1e3}) - 1))")


def from_records(
    annual: ot.Gumbel,
    to_load: Callable | None,
    *,
    sr: float | None,
    years: float,
    exposure: str | None,
    roof_mean: float | None,
    roof_cov: float | None,
    basis: str | Table,
) -> Load:
    """Return roof snow from a Gumbel fitted to annual maxima: loads, or depths that `to_load` converts."""
    table = snow_table("ss", basis)
    ground = _winters("ground_snow", annual, years, table, ())
    if to_load is not None:  # the map is increasing, so the load's maximum is that of the depth
        loads = np.array(to_load(levels(annual)(REDUCED)[:, None]))[:, 0]
        ground = replace(
            ground,
            maximum={"ground_snow": ot.CompositeDistribution(to_load, ground.maximum["ground_snow"])},
            point_in_time={"ground_snow": ot.CompositeDistribution(to_load, ground.point_in_time["ground_snow"])},
            process=in_winters(lambda y: np.interp(y, REDUCED, loads), table["time"]),
        )
    ss = (to_load or list)(annual.computeQuantile(0.98))[0]
    require_positive(ss=ss)
    rain = ("No rain load Sr was given, so none is added.") if sr is None else f"Sr is {sr / KPA:.3g} kPa."
    statement = (
        "The ground snow load is a Gumbel distribution fitted to the records, with a 50-year value Ss = "
        f"{ss / KPA:.3g} kPa. {rain}"
    )
    ground = replace(ground, basis=((statement, "the records", sr is None),))
    return _on_roof(ground, table, ss, sr or 0.0, exposure, roof_mean, roof_cov)
