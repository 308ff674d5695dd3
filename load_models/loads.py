"""A load, and the models of dead and occupancy load.

If years are independent, F_T(x) = F_1(x)^T: a Gumbel's scale stays, and its location moves by scale * ln T.
"""

import math
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from importlib.resources import files
from typing import TypeAlias

import openturns as ot

KPA = 1e-3  # MPa
PRESETS = tomllib.loads(files("load_models").joinpath("presets.toml").read_text(encoding="utf-8"))

Variable: TypeAlias = ot.Distribution | float


@dataclass(frozen=True, kw_only=True)
class Load:
    """One load per area, in MPa: the product of the independent variables in `maximum` or `point_in_time`.

    `basis` says what it rests on, as (statement, source, whether assumed).
    """

    maximum: Mapping[str, Variable]
    point_in_time: Mapping[str, Variable]
    nominal: float
    basis: tuple[tuple[str, str, bool], ...] = ()


def require_positive(**values: float) -> None:
    for name, value in values.items():
        if not 0 < value < math.inf:
            raise ValueError(f"{name} must be a positive number.")


def gumbel(mean: float, cov: float) -> ot.Gumbel:
    scale = mean * cov * math.sqrt(6) / math.pi
    return ot.Gumbel(scale, mean - ot.SpecFunc.EulerConstant * scale)  # OpenTURNS takes the scale first


def over_period(annual: ot.Gumbel, *, years: float) -> ot.Gumbel:
    """Return the distribution of the largest of `years` annual maxima."""
    require_positive(years=years)
    scale, location = annual.getParameter()
    return ot.Gumbel(scale, location + scale * math.log(years))


def dead(nominal: float, *, bias: float | None = None, cov: float | None = None) -> Load:
    """Return a normal dead load whose mean is `bias` (1.0) times `nominal`, in MPa, with `cov` (0.10)."""
    preset = PRESETS["dead"]
    bias = preset["bias"] if bias is None else bias
    cov = preset["cov"] if cov is None else cov
    source = preset["source"] if (bias, cov) == (preset["bias"], preset["cov"]) else "given"
    require_positive(nominal=nominal, bias=bias)
    mean = nominal * bias
    variables = {"dead": ot.Normal(mean, mean * cov) if cov else mean}
    basis = ((f"Dead load is normal, with a mean of {bias:g} × nominal and a CoV of {cov:g}.", source, False),)
    return Load(maximum=variables, point_in_time=variables, nominal=nominal, basis=basis)


def _never_under(maximum: ot.Gumbel, usual: ot.Gamma) -> ot.Distribution:
    """Return the larger of the two at each quantile. Over a few years, the Gumbel's lower tail reaches under zero."""
    if maximum.computeCDF(0.0) < 1e-16:
        return maximum
    low, high = 0.0, usual.computeQuantile(1 - 1e-12)[0]
    for _ in range(80):  # they cross once
        middle = (low + high) / 2
        low, high = (middle, high) if maximum.computeCDF(middle) > usual.computeCDF(middle) else (low, middle)
    cut, share = ot.TruncatedDistribution, usual.computeCDF(high)
    return ot.Mixture([cut(usual, high, cut.UPPER), cut(maximum, high, cut.LOWER)], [share, 1 - share])


def scaled(load: Load, nominal: float) -> Load:
    """Return the whole load in proportion to another nominal."""
    factor = nominal / load.nominal
    statement = f"That load is multiplied by {factor:.3g}, to a nominal of {nominal / KPA:.3g} kPa."
    return Load(
        maximum={**load.maximum, "load_scale": factor},
        point_in_time={**load.point_in_time, "load_scale": factor},
        nominal=nominal,
        basis=(*load.basis, (statement, "given", False)),
    )


def occupancy(model: str, *, nominal: float | None = None, years: float = 50) -> Load:
    """Return the load of an "office" or a "residence": a Gumbel maximum over `years`, gamma in between.

    `nominal` is in MPa, by default that of NBC 2020. The whole model scales with it.
    """
    if model not in PRESETS["occupancy"]:
        raise ValueError(f'unknown occupancy "{model}". Choose from: {", ".join(PRESETS["occupancy"])}.')
    preset = PRESETS["occupancy"][model]
    peak, usual = preset["maximum"], preset["point_in_time"]
    nominal = preset["nominal"] * KPA if nominal is None else nominal
    source = preset["nominal_source"] if math.isclose(nominal, preset["nominal"] * KPA) else "given"
    require_positive(nominal=nominal)
    maximum = over_period(gumbel(peak["bias"] * nominal, peak["cov"]), years=years / peak["years"])
    unit = nominal / preset["nominal"]
    mean, sd = usual["mean"] * unit, usual["sd"] * unit
    ordinary = ot.Gamma((mean / sd) ** 2, mean / sd**2, 0.0)
    basis = (
        (f"The nominal {model} load is {nominal / KPA:.3g} kPa.", source, False),
        (
            f"The {peak['years']}-year maximum {model} load is Gumbel, with a mean of {peak['bias']} × nominal "
            f"and a CoV of {peak['cov']}, brought to {years:g} years.",
            peak["source"],
            peak.get("assumed", False),
        ),
        (
            f"At a point in time the {model} load is gamma, with a mean of {mean / KPA:.3g} kPa and a standard "
            f"deviation of {sd / KPA:.3g} kPa, in proportion to the nominal.",
            usual["source"],
            usual.get("assumed", False),
        ),
    )
    return Load(
        maximum={"occupancy": _never_under(maximum, ordinary)},
        point_in_time={"occupancy": ordinary},
        nominal=nominal,
        basis=basis,
    )
