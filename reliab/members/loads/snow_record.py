"""From the maxima of a station's winters to a Gumbel fit, with warnings about what looks wrong in them."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import openturns as ot
import pandas as pd

from load_models.roof_snow import depth_to_load
from reliab.errors import InputError
from reliab.members.loads.snow_suspects import doubtful_maxima, record_suspects, with_suspects
from reliab.notes import Note, Notes
from reliab.probability import fits
from reliab.probability.false_readings import CODE, Suspect
from reliab.probability.samples import sample_of

FEWEST_WINTERS, _FEW_WINTERS = 10, 25
_WATER = 1000.0  # kg/m³
_SHALLOWEST, _LIGHTEST = 20, 2e-5
_DEEPEST, _HEAVIEST = 20_000, 0.1  # mm and MPa: past these the unit is wrong


@dataclass(frozen=True, kw_only=True)
class Maxima:
    """`winters` holds each `maximum` by its `measure`: a "depth" or a "water" equivalent in mm, or a "load" in MPa."""

    winters: pd.DataFrame
    measure: str
    warnings: list[Note]
    suspects: list[Suspect]  # the false ones are not in `winters`
    daily: bool = False  # whether they were found from daily readings


@dataclass(frozen=True, kw_only=True, eq=False)
class SnowRecord:
    """A Gumbel fit to winter maxima: depths in mm that `to_load` converts, or without it loads in MPa."""

    name: str
    fit: fits.Fit
    to_load: ot.Function | None
    winters: pd.DataFrame
    suspects: pd.DataFrame
    warnings: tuple[Note, ...]

    def loads(self, levels: Any) -> np.ndarray:
        levels = np.asarray(levels, dtype=float)
        if self.to_load is None:
            return levels
        return np.array(self.to_load(np.nan_to_num(levels)[:, None]))[:, 0] + 0 * levels

    def __repr__(self) -> str:
        return f"<{self.fit.sample.n} winters>"


def fit_record(
    found: Maxima, notes: Notes, name: str = "", *, density: float | None = None, keep_suspects: bool = False
) -> SnowRecord:
    """`density` turns depths into loads. Without it, the JCSS model code's curve does."""
    topic, is_depth = f"snow record {name}".strip(), found.measure == "depth"

    def is_used(suspect: Suspect) -> bool:
        can_be_true = suspect.value >= 0 and not (found.daily and suspect.kind == CODE)
        return not suspect.false or (keep_suspects and can_be_true)

    winters = with_suspects(found.winters, [each for each in found.suspects if each.false and is_used(each)])
    per_unit = depth_to_load(_WATER)([1.0])[0] if found.measure == "water" else 1.0
    winters["maximum"] *= per_unit
    if found.measure == "water":
        notes.note("snow-measure", topic, "The record holds water equivalents. Each mm of water weighs 9.81 Pa.")
    maxima = winters.loc[winters["used"], "maximum"].to_numpy()
    _require_usable(maxima, len(winters) - len(maxima), is_depth=is_depth)
    warnings = [note for code, text in _warnings(maxima, is_depth=is_depth) for note in notes.warn(code, topic, text)]
    to_load = _conversion(density, notes, topic) if is_depth else None

    def fifty_year_load(maxima: np.ndarray) -> float:
        level = float(fits.fit("gumbel", sample_of(maxima * per_unit)).marginal.quantile(0.98))
        return 1e3 * (to_load([min(level, 10 * _DEEPEST)])[0] if to_load else level)

    def say(value: float) -> str:
        return f"{value / 10:.5g} cm" if is_depth else f"{value * per_unit * 1e3:.3g} kPa"

    fit, every = fits.fit("gumbel", sample_of(maxima)), [*found.suspects, *doubtful_maxima(found.winters)]
    suspects, more = record_suspects(
        notes, topic, found.winters, every, daily=found.daily, is_used=is_used, say=say, fifty_year_load=fifty_year_load
    )
    warnings = [*found.warnings, *warnings, *more]
    return SnowRecord(name=name, fit=fit, to_load=to_load, winters=winters, suspects=suspects, warnings=tuple(warnings))


def _require_usable(maxima: np.ndarray, left_out: int, *, is_depth: bool) -> None:
    if len(maxima) < FEWEST_WINTERS:
        gaps = (
            f" Another {left_out} were left out, because gaps could hide their peaks. To keep them, set "
            "max_missing_days."
        ) * bool(left_out)
        raise InputError(
            f"the sample is too small: {len(maxima)} usable winters. Give at least {FEWEST_WINTERS}.{gaps}"
        )
    if maxima.max() > (_DEEPEST if is_depth else _HEAVIEST):
        raise InputError("the record has more than 20 m or 100 kPa of snow. Check its unit.")


def _warnings(maxima: np.ndarray, *, is_depth: bool) -> Iterator[tuple[str, str]]:
    if maxima.max() < (_SHALLOWEST if is_depth else _LIGHTEST):
        yield (
            "doubtful-record",
            (
                "No winter has as much as 2 cm or 0.02 kPa of snow, so the unit is probably wrong and the load too "
                "low. Check the unit."
            ),
        )
    if (snowless := int((maxima == 0).sum())) > len(maxima) / 5:
        yield (
            "doubtful-record",
            (
                f"{snowless} winters have no snow, so a Gumbel distribution fits badly and the 50-year load is "
                "uncertain. Compare it with the code's value."
            ),
        )
    if len(maxima) < _FEW_WINTERS:
        yield (
            "few-winters",
            (
                f"The snow load is based on only {len(maxima)} winters, so it is uncertain. Use a longer record if "
                "there is one."
            ),
        )


def _conversion(density: float | None, notes: Notes, topic: str) -> ot.Function:
    if density:
        notes.record_assumption("snow-density", topic, f"Snow has a density of {density:g} kg/m³.", "given")
    else:
        text = "A snow depth d (in m) is converted to a load of 4.25·ln(1 + 0.34·(exp(d/0.85) − 1)) kPa."
        notes.record_assumption("snow-density", topic, text, "JCSS model code")
    return depth_to_load(density and float(density))
