"""Lifetimes: histories of the load on one beam, constant by pieces. Loads add in time, with no rule of combination.

Each year opens with its spells of snow, each with the distribution F^(1/spells), and has its occupancy event on a
random day. Tenancies change between years. Its strongest wind meets the other loads of a random time, and is listed as
its last piece. A period of 2.5 years is three years, each five sixths as long.

The few variables that decide a lifetime are standard normal ones that the caller gives, so that it can weight them.
"""

import math
import numbers
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import special

from load_models.extremes import require_positive
from load_models.loads import Load, Process

YEAR = 8766.0  # hours
DECIDING = ("snow_peak", "snow_factor", "occupancy_peak", "dead", "occupancy_factor", "tenancy")
OF_WIND = ("wind_peak", "wind_factor")
_MOST_YEARS = 5_000_000  # of all the lifetimes of one call: over a gigabyte
_NONE = Process(scale=0.0)


@dataclass(frozen=True, kw_only=True)
class Lifetimes:
    """One row for each lifetime, with its pieces in order: how many `hours` each lasts, and its `load` in MPa."""

    hours: np.ndarray
    load: np.ndarray


def lifetimes(
    *,
    dead: Load | None = None,
    occupancy: Load | None = None,
    snow: Load | None = None,
    wind: Load | None = None,
    years: float = 50,
    count: int = 1000,
    seed: int = 1,
) -> Lifetimes:
    """Return equally likely histories of the sum of the loads: for each piece, its `hours` and its `load` in MPa.

    Parameters
    ----------
    dead, occupancy, snow, wind : Load, optional
    years : float
    count, seed : int
        The number of histories, and the seed of their random numbers.

    Examples
    --------
    >>> import load_models
    >>> load_models.lifetimes(snow=load_models.snow("Ottawa"), years=2, count=3).hours.sum(axis=1).tolist()
    [17532.0, 17532.0, 17532.0]
    """
    require_positive(years=years, count=count)
    if not isinstance(count, numbers.Integral) or count * math.ceil(years) > _MOST_YEARS:
        raise ValueError(f"count must be a whole number, and count × years at most {_MOST_YEARS:,}.")
    if not (dead or occupancy or snow or wind):
        raise ValueError("there is no load. Give at least one of dead, occupancy, snow and wind.")
    permanent, use, winter, storms = processes(dead, occupancy, snow, wind)
    misplaced = (permanent and permanent.annual) or (use and use.spells) or (winter and winter.point_in_time)
    if misplaced or any(each and (each.duration == "wind") != (each is wind) for each in (occupancy, snow, wind)):
        raise ValueError("a load is in the wrong place. Give dead, occupancy, snow and wind each under its own name.")
    names = (*DECIDING, *OF_WIND)
    u = dict(zip(names, np.random.default_rng(seed).standard_normal((len(names), count))))
    hours, *variable = in_time(use, winter, storms, years, u, (seed,))
    return Lifetimes(hours=hours, load=held(permanent, u["dead"])[:, None] + sum(variable))


def processes(*loads: Load | None) -> list[Process | None]:
    return [load.process if load else None for load in loads]


def held(process: Process | None, u: np.ndarray) -> np.ndarray:
    """Return the part of a process that is drawn once."""
    process = process or _NONE
    return np.maximum(process.scale * (process.once(u) if process.once else np.ones(len(u))), 0)


def deciding(dead: Process | None, occupancy: Process | None, snow: Process | None, wind: Process | None) -> list[str]:
    """Return the deciding variables that these loads have."""
    dead, use, snow, wind = (each or _NONE for each in (dead, occupancy, snow, wind))
    parts = snow.annual, snow.once, use.annual, dead.once, use.once, use.point_in_time, wind.annual, wind.once
    return [name for name, has in zip((*DECIDING, *OF_WIND), parts) if has]


def in_time(
    occupancy: Process | None,
    snow: Process | None,
    wind: Process | None,
    years: float,
    u: Mapping[str, np.ndarray],
    seed: tuple[int, ...],
) -> list[np.ndarray]:
    """Return the hours of each piece, its occupancy load, its snow load and any wind load, as (lifetimes, pieces)."""
    use, snow = occupancy or _NONE, snow or _NONE
    count, whole = len(u["dead"]), math.ceil(years)
    share = years / whole
    # Each load has its own stream, so that it is the same with or without the other.
    for_use, for_snow, for_wind = (np.random.default_rng([*seed, stream + 1]) for stream in range(3))
    lengths, spell, in_event = _calendar(snow.spells, snow.hours, use.hours)
    day = for_use.integers(len(lengths), size=(count, whole))

    winters = np.zeros((count, whole, snow.spells + 1))
    if snow.annual:
        draws = _draws(u["snow_peak"], np.full(count, whole * snow.spells), for_snow)
        draws *= snow.spells / share  # in place, because new arrays of this size cost more than the arithmetic
        winters[..., :-1] = snow.annual(np.negative(np.log(draws, out=draws), out=draws)).reshape(count, whole, -1)
    winters *= held(snow, u["snow_factor"])[:, None, None]
    if use.hours:
        places = spell.take(day, axis=0)
        places += (snow.spells + 1) * np.arange(count * whole).reshape(count, whole, 1)
        winters = winters.take(places)

    levels = np.ones((count, whole, 1))
    if use.annual and use.point_in_time:
        renewed = for_use.random((count, whole)) < share / use.renewal
        tenancy: np.ndarray = np.cumsum(renewed, axis=1) - renewed[:, :1]
        point_in_time = use.point_in_time(special.ndtri_exp(-_draws(u["tenancy"], tenancy[:, -1] + 1, for_use)))
        point_in_time = np.take_along_axis(point_in_time, tenancy, axis=1)
        event = use.annual(-np.log(_draws(u["occupancy_peak"], np.full(count, whole), for_use) / share))
        levels = np.where(in_event[day], np.maximum(event, point_in_time)[..., None], point_in_time[..., None])
    levels *= held(use, u["occupancy_factor"])[:, None, None]
    found = [(lengths * share).take(day, axis=0), np.broadcast_to(levels, winters.shape), winters]
    if wind and wind.annual:
        storms = wind.annual(-np.log(_draws(u["wind_peak"], np.full(count, whole), for_wind) / share))
        found = _with_storms(found, storms * held(wind, u["wind_factor"])[:, None], wind.hours * share, for_wind)
    return [each.reshape(count, -1) for each in found]


def _with_storms(
    pieces: list[np.ndarray], storms: np.ndarray, lasting: float, rng: np.random.Generator
) -> list[np.ndarray]:
    """Return the hours and loads, as (lifetimes, years, pieces), with each year's storm cut out of another piece."""
    hours, *loads = pieces
    ends = np.cumsum(hours, axis=2)
    host = (ends < rng.random((*storms.shape, 1)) * ends[..., -1:]).sum(axis=2, keepdims=True)
    taken = np.minimum(np.take_along_axis(hours, host, axis=2), lasting)
    before = hours - taken * (np.arange(hours.shape[2]) == host), *loads, np.zeros(hours.shape)
    during = taken, *(np.take_along_axis(each, host, axis=2) for each in loads), storms[..., None]
    return [np.concatenate(each, axis=2) for each in zip(before, during)]


def _draws(largest: np.ndarray, counts: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Return −ln F of `counts` independent draws in each row, whose largest is at the standard normal `largest`.

    −ln F is exponential, so the others lie above the least by exponentials again.
    """
    above = rng.standard_exponential((len(counts), counts.max()))
    above[np.arange(len(counts)), rng.integers(counts)] = 0
    above -= (special.log_ndtr(largest) / counts)[:, None]
    return above


@cache
def _calendar(spells: int, spell_hours: float, event_hours: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return a year's pieces for each day that its event may start on: their hours, spell, and whether in the event."""
    seasons = np.append(spell_hours * np.arange(spells + 1), YEAR)
    starts = np.arange(0, YEAR - event_hours, 24)[:, None] if event_hours else np.zeros((1, 1))
    cuts = [starts, starts + event_hours] if event_hours else []
    edges = np.sort(np.hstack([np.tile(seasons, (len(starts), 1)), *cuts]))
    middles = (edges[:, 1:] + edges[:, :-1]) / 2
    spell = np.searchsorted(seasons, middles, side="right") - 1
    return np.diff(edges), spell, (starts <= middles) & (middles < starts + event_hours)
