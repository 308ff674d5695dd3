"""The tables of a beam's reactions, of its envelopes, and of its utilisation and β along its length."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from reliab.codes.loads import KINDS
from reliab.members.design.zones.code_check import CheckedSections, ZoneCheck
from reliab.members.layout import Layout
from reliab.methods.integration import REACH
from reliab.probability.marginal import Array

Row = dict[str, Any]
_SHORTEST_BEARING, _LONGEST_BEARING = 1.0, 3000.0  # mm


def bearing_needed(check: ZoneCheck, support: int) -> float:
    """Return the least length of bearing that passes, in mm. The resistance is nearly in proportion to it."""

    def used(length: float) -> float:
        return float(np.divide(*check.in_bearing(support, length)).max())

    length = _LONGEST_BEARING
    for _ in range(30):  # from above, as a longer bearing may lose a factor
        if (ratio := used(length)) > 1 + 1e-9:
            return math.nan if length == _LONGEST_BEARING else length * ratio
        if ratio > 1 - 1e-4 or length * ratio < _SHORTEST_BEARING:
            return length * ratio
        length *= ratio
    return length


def reactions(check: ZoneCheck) -> list[Row]:
    """The unfactored reactions are those under each load in full, without a reduction for the area."""
    combined, loads, beam = check.overturning, check.loads.unreduced(), check.resistances.beam
    nominal = dict(zip(loads.kinds, loads.effects("reaction")[:, 0]))
    names = {"occupancy" if "occupancy" in KINDS[kind] else kind: each for kind, each in nominal.items()}
    return [
        {"beam": beam.name, "support": i + 1, "position_m": x / 1e3}
        | {"max_kn": own.max() / 1e3, "min_kn": own.min() / 1e3, "uplift": bool(own.min() < 0)}
        | {"max_combination": combined.text(own.argmax()), "min_combination": combined.text(own.argmin())}
        | {f"{name}_kn": each[i] / 1e3 for name, each in names.items()}
        | {"bearing_mm": beam._bearings[i] if beam.bearing else math.nan, "bearing_needed_mm": bearing_needed(check, i)}
        for i, (x, own) in enumerate(zip(loads.layout.statics.supports, combined.total("reaction").T))
    ]


def _against(effect: Array, used: Array) -> Array:
    """Return the resistance that gives the envelope the largest utilisation of any load case at each station."""
    return np.divide(effect, used, out=np.full(len(effect), math.nan), where=used > 0)


def diagrams(check: ZoneCheck) -> pd.DataFrame:
    (moment, durations, zones, length, reach), own = check.moments, check.resistances
    length, reach = (zones.spread(each).ravel() for each in (length, reach))
    used = moment / own.moment_resistance((moment < 0).ravel(), length, reach, durations.ravel()).reshape(moment.shape)
    moment, shear = map(check.loads.for_strength(envelope=True).total, ("moment", "shear"))
    largest, least = moment.max(axis=0), moment.min(axis=0)
    in_shear = (np.abs(check.factored.total("shear")) / check.shear_zones.spread(check.shear.limit)).max(axis=0)
    table: Row = {"beam": own.beam.name, "position_m": own.layout.statics.x / 1e3}
    table |= {"moment_max_knm": largest / 1e6, "moment_min_knm": least / 1e6}
    table |= {"shear_max_kn": shear.max(axis=0) / 1e3, "shear_min_kn": shear.min(axis=0) / 1e3}
    table["sagging_resistance_knm"] = _against(largest, used.max(axis=0)) / 1e6
    table["hogging_resistance_knm"] = _against(-least, -used.min(axis=0)) / 1e6
    table["shear_resistance_kn"] = _against(np.abs(shear).max(axis=0), in_shear) / 1e3
    if check.limits and not math.isnan(check.stiffness):
        worst, limit = max(zip(check.deflection, check.limits), key=lambda pair: pair[0].utilisation.max())
        total = worst.combined.total("deflection") / check.stiffness
        table |= {"deflection_max_mm": total.max(axis=0), "deflection_min_mm": total.min(axis=0)}
        table["deflection_limit_mm"] = own.deflection_length / limit.ratio
    return pd.DataFrame(table)


def _worst_by_place(layout: Layout, state: str, sections: CheckedSections) -> Iterator[tuple[tuple[str, str], Row]]:
    """In shear, a support stands for all the sections that are nearest to it."""
    x, supports = layout.statics.x, np.searchsorted(layout.statics.x, layout.statics.supports)
    stations = supports[sections.place] if state == "bearing" else sections.place
    moments = np.where(sections.effect < 0, "hogging", "sagging") if state == "bending" else np.full(len(stations), "")
    named = supports[np.abs(x[stations, None] - x[supports]).argmin(axis=1)] if state == "shear" else stations
    names = {station: layout.where(station) for station in np.unique(named)}
    places = np.array([names[each] for each in named])
    for key in {(str(a), str(b)) for a, b, effect in zip(places, moments, sections.effect) if effect}:
        i = sections.worst((places == key[0]) & (moments == key[1]))
        row: Row = {"where": layout.where(stations[i]), "moment": key[1], "position_m": x[stations[i]] / 1e3}
        row["utilisation"] = sections.utilisation[i]
        row["combination"] = sections.combined.text(sections.case[i]) + sections.remark
        yield key, row | {"pattern": sections.combined.pattern_text(sections.case[i])}


def by_position(check: ZoneCheck, states: Iterable[str]) -> pd.DataFrame:
    """Return the code check of each span, overhang and support."""
    rows: list[Row] = []
    for state in states:
        worst: dict[tuple[str, str], Row] = {}
        for key, row in (
            pair for each in check.sections(state) for pair in _worst_by_place(check.loads.layout, state, each)
        ):
            worst[key] = max(worst.get(key, row), row, key=lambda each: each["utilisation"])
        label = {"beam": check.resistances.beam.name, "limit_state": state}
        rows += [label | row for row in sorted(worst.values(), key=lambda row: (row["position_m"], row["moment"]))]
    return pd.DataFrame(rows)


def by_zone(name: str, state: str, zones: Iterable[Row]) -> pd.DataFrame:
    """Return the β of each zone, but not of one that is too safe to have a β beside others that do."""
    ranked = sorted(zones, key=lambda row: -row["beta"])
    lowest = {row["key"]: row for row in [row for row in ranked if row["beta"] < REACH] or ranked}
    return pd.DataFrame(
        {"beam": name, "limit_state": state, "where": row["where"], "moment": row["moment"]}
        | {f"{key}_m": row[key] / 1e3 for key in ("position", "start", "end")}
        | {key: row[key] for key in ("beta", "load_case", "pattern")}
        for row in sorted(lowest.values(), key=lambda row: (row["position"], row["moment"]))
    )
