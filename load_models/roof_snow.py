"""Snow on a roof: ground load × (r + Sr/Ss), with r lognormal.

The annual maximum on the ground is Gumbel, and Ss is its 0.98 quantile. The nominal load is 0.8·Ss + Sr.
"""

import math
import unicodedata
from collections.abc import Callable
from difflib import get_close_matches

import openturns as ot

from load_models.loads import KPA, PRESETS, Load, gumbel, over_period, require_positive

_SNOW = PRESETS["snow"]
_GRAVITY = 9.80665e-9  # MPa under 1 mm at 1 kg/m³
SITES = tuple(_SNOW["sites"])


def site_name(site: str) -> str:
    """Return the listed spelling of `site`, whatever its case and accents."""
    plain = unicodedata.normalize("NFKD", site).encode("ascii", "ignore").decode().strip().title()
    if plain in SITES:
        return plain
    hint = "".join(f' Did you mean "{near}"?' for near in get_close_matches(plain, SITES, n=1))
    raise ValueError(f'unknown site "{site}".{hint} Choose from {", ".join(SITES)}, or give ss and sr.')


def snow(
    site: str | None = None,
    *,
    ss: float | None = None,
    sr: float | None = None,
    years: float = 50,
    cov: float | None = None,
    roof_mean: float | None = None,
    roof_cov: float | None = None,
) -> Load:
    """Return the roof snow load at a listed `site`, or from its ground snow `ss` and rain `sr`, in MPa.

    `cov` (0.5) is that of the annual maximum on the ground; `roof_mean` (0.6) and `roof_cov` (0.45) are
    those of the ratio of roof to ground load.
    """
    source = "given"
    if site is not None and ss is None and sr is None:
        site = site_name(site)
        ss, sr, source = _SNOW["sites"][site]["ss"] * KPA, _SNOW["sites"][site]["sr"] * KPA, _SNOW["source"]
    elif site is not None or ss is None or sr is None:
        raise ValueError("give either a site, or both ss and sr (sr may be zero).")
    assumed = cov in (None, _SNOW["cov"])
    cov = _SNOW["cov"] if cov is None else cov
    require_positive(ss=ss, cov=cov)
    annual = gumbel(ss / gumbel(1.0, cov).computeQuantile(0.98)[0], cov)
    basis = (
        (f"{site or 'The site'} has Ss = {ss / KPA:.3g} kPa and Sr = {sr / KPA:.3g} kPa.", source, False),
        (
            f"The annual maximum ground snow is Gumbel with a CoV of {cov:g}, and Ss is its 0.98 quantile.",
            "" if assumed else "given",
            assumed,
        ),
    )
    return _on_roof(annual, over_period(annual, years=years), ss, sr, roof_mean, roof_cov, basis)


def depth_to_load(density: float | None = None) -> ot.Function:
    """Return the ground load (MPa) under a depth of snow (mm): at `density` (kg/m³), or as it settles."""
    if density is not None:
        return ot.SymbolicFunction("d", f"{density * _GRAVITY!r} * d")
    scale, growth, depth = (_SNOW["from_depth"][key] for key in ("scale", "growth", "depth"))
    return ot.SymbolicFunction("d", f"{scale * KPA!r} * log(1 + {growth} * (exp(d / {depth * 1e3}) - 1))")


def from_records(
    annual: ot.Gumbel,
    to_load: Callable | None,
    *,
    sr: float | None,
    years: float,
    roof_mean: float | None,
    roof_cov: float | None,
) -> Load:
    """Return roof snow from a Gumbel fitted to annual maxima: loads, or depths that `to_load` converts."""
    ground = [annual, over_period(annual, years=years)]
    if to_load is not None:  # the map is increasing, so the load's maximum is that of the depth
        ground = [ot.CompositeDistribution(to_load, depth) for depth in ground]
    ss = ground[0].computeQuantile(0.98)[0]
    require_positive(ss=ss)
    rain = "There is no rain part, as Sr was not given." if sr is None else f"Sr is {sr / KPA:.3g} kPa."
    statement = f"Ground snow comes from a Gumbel fit to the records: Ss = {ss / KPA:.3g} kPa. {rain}"
    basis = ((statement, "the records", sr is None),)
    return _on_roof(ground[0], ground[1], ss, sr or 0.0, roof_mean, roof_cov, basis)


def _on_roof(
    annual: ot.Distribution,
    maximum: ot.Distribution,
    ss: float,
    sr: float,
    mean: float | None,
    cov: float | None,
    basis: tuple[tuple[str, str, bool], ...],
) -> Load:
    assumed = mean in (None, _SNOW["roof_mean"]) or cov in (None, _SNOW["roof_cov"])
    mean = _SNOW["roof_mean"] if mean is None else mean
    cov = _SNOW["roof_cov"] if cov is None else cov
    require_positive(roof_mean=mean)
    if sr < 0:
        raise ValueError("sr must not be negative.")
    sigma = math.sqrt(math.log1p(cov**2))
    roof = ot.LogNormal(math.log(mean) - sigma**2 / 2, sigma, sr / ss) if cov else mean + sr / ss
    statement = f"Roof snow is ground snow × (r + Sr/Ss); r is lognormal with mean {mean:g} and CoV {cov:g}."
    return Load(
        maximum={"ground_snow": maximum, "roof_factor": roof},
        point_in_time={"ground_snow": annual, "roof_factor": roof},
        nominal=_SNOW["nominal_roof"] * ss + sr,
        basis=(
            *basis,
            (statement, "" if assumed else "given", assumed),
            (f"Nominal snow is {_SNOW['nominal_roof']}·Ss + Sr: a plain flat roof.", _SNOW["source"], False),
            ("Beside a leading occupancy load, snow is at its annual maximum.", "on the safe side", True),
        ),
    )
