"""Virtual beams in a standard fire: their time to failure and β against a rating, beside the closed formulas."""

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from reliab import arguments as read
from reliab.arguments import Amount, Measure
from reliab.codes import classical
from reliab.codes.figures import FIGURES
from reliab.errors import InputError
from reliab.glulam.beam import MomentDiagram
from reliab.glulam.exposure import OUTCOMES, TICK, Fire
from reliab.immutable import Immutable, argument, required
from reliab.members.design.member import size_adjustment
from reliab.members.strength.simulation import in_chunks
from reliab.members.strength.specified import simulated_hogging_ratio
from reliab.methods.core.result import ReliabilityResult, beta_columns, from_count, index
from reliab.notes import Note, Notes
from reliab.probability.marginal import Array
from reliab.result import TableResult

if TYPE_CHECKING:
    from reliab.members.beam import Beam

FIRE, NEAR_MINIMUM = FIGURES["fire"], classical.MARX_MOODY["near_minimum"]
LINE_LOAD, RATING = (
    Measure("line load", "0 kN/m", "10000 kN/m"),
    Measure("time", "0.1 min", "24 h", ("5 min", "1440 min")),
)
CHAR_RATE, WEAKENED = Measure("speed", "0.05 mm/min", "10 mm/min"), Measure("length", "0 mm", "50 mm")
FEW = 20
_IN_A_FIRE = ("dead", "occupancy", "snow")


@dataclass(frozen=True, kw_only=True, eq=False)
class FireResistance(TableResult):
    """`beta` is against the first rating, given that there is a fire. `mean_endurance` is in minutes."""

    beta: float
    mean_endurance: float


@dataclass(frozen=True, kw_only=True, eq=False)
class FireExposure(Immutable):
    rating: Any = required(read.list_of(RATING, 100, distinct=True))
    load: Amount = argument(LINE_LOAD)
    load_ratio: float | None = argument(read.number(0, 100))
    sides: int = argument(read.one_of(3, 4), 3)
    char_rate: Amount = argument(CHAR_RATE, FIRE["rate"])
    weakened_depth: Amount = argument(WEAKENED, FIRE["weakened"])
    unbraced_length: Amount = argument(read.DISTANCE)
    buckling_coefficient: float | None = argument(read.number(0, 30, above=True))
    allowable_stress: Amount = argument(read.STRENGTH)
    strength_ratio: float = argument(read.number(0, 1, above=True), FIRE["strength_ratio"])
    slenderness: float | None = argument(read.SHARE)

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require_one("load", "load_ratio")

    def unbraced(self, beam: "Beam") -> float | None:
        return beam.unbraced_length if self.unbraced_length is None else self.unbraced_length

    def notes(self, beam: "Beam") -> Notes:
        """Refuse a beam that cannot be burned, and return what its result will rest on."""
        if not (beam.glulam.layup and beam.glulam.count >= FEW):
            raise InputError(f"fire needs simulated beams, at least {FEW} of each. Give the beam a stock and a lay-up.")
        notes, layout = Notes(), beam._layout
        if self.load is None and set(layout.own) & set(_IN_A_FIRE):
            text = (
                f"beam {beam.name!r} has loads of its own, so give the uniform `load` beside them, which may be zero."
            )
            raise InputError(faults=[("load_ratio", text)])
        if not layout.is_plain:
            text = (
                "In the fire, the uniform load acts along the whole beam, and its own dead, occupancy and snow loads "
                "act at their nominal values. There is no wind, and no other pattern of loading. The moments stay "
                "those of the unburned beam, and the bottom edge is braced as it was before the fire."
            )
            notes.caution("fire-diagram", "fire", text)
        if self.unbraced(beam) is None:
            text = (
                "In a fire, a beam for which no unbraced length is given is taken as unbraced over its span, because "
                "its deck may burn."
            )
            notes.caution("fire-bracing", "fire", text)
        text = (
            f"In a standard fire, {self.sides} sides char at {self.char_rate:.3g} mm per minute, and a further "
            f"{self.weakened_depth:.3g} mm has no strength. The residual section keeps its short-term strength, and "
            "may buckle laterally, with a shear modulus of 0.06·E."
        )
        notes.record_assumption("charring", "fire", text, FIRE["source"])
        text = (
            "The load and the charring rate are not random, so β reflects only the variation between beams, given "
            "that a fire occurs. The corners stay square, and the residual section fails on its tension side."
        )
        notes.record_assumption("fire-load", "fire", text)
        return notes


def _moments(beam: "Beam", exposure: FireExposure, adjustment: float) -> tuple[float, Array, float]:
    """Return the uniform load, the moments along the beam, and their greatest share of the allowable moment."""
    layout, own = beam._layout, beam._strength
    unit = layout.unit["moment"].sum(axis=0)
    fixed = sum((layout.own[kind]["moment"].sum(axis=0) for kind in _IN_A_FIRE if kind in layout.own), 0 * unit)
    stress = exposure.allowable_stress or (own.summary.r05 or 0) * adjustment / NEAR_MINIMUM
    hogs = not layout.is_simple or layout.has_upward_loads
    top = simulated_hogging_ratio(own, "characteristic") if hogs and not exposure.allowable_stress else 1.0

    def usage(moments: Array) -> float:
        return float(max(moments.max(), -moments.min() / top) / (stress * beam._geometry.section_modulus))

    load = float((exposure.load_ratio or 0) / usage(unit) if exposure.load is None else exposure.load)
    return load, load * unit + fixed, usage(load * unit + fixed)


def _bracing(beam: "Beam", exposure: FireExposure, *, hogging: bool) -> dict[str, float]:
    """Return the unbraced length of the compression edge, and the coefficient of its critical moment."""
    layout, given = beam._layout, beam.unbraced_length_bottom if hogging else exposure.unbraced(beam)
    reach = float((layout.lengths * (1 + layout.is_overhang)).max() if hogging else beam._geometry.span)
    unbraced = reach if given is None or given >= layout.lengths.max() else float(min(given, reach))
    # The coefficient of a constant moment, π, is near the truth between braces, and safe under any other diagram.
    usual = FIRE["buckling"] if layout.is_plain and unbraced == reach else math.pi
    return {"unbraced": unbraced, "buckling": float(exposure.buckling_coefficient or usual)}


def burn(beam: "Beam", exposure: FireExposure) -> FireResistance:
    from reliab.glulam.fire import burn_beams  # Numba is slow to import

    notes, own, size = exposure.notes(beam), beam._strength, replace(beam._geometry, load_gap=None)
    assert own.layup_model
    adjustment = size_adjustment(beam, notes)
    if beam._geometry.load_gap is not None and beam._layout.is_plain:
        notes.note(
            "fire-loading",
            own.topic,
            "In the fire, the load is uniform, although the beam's strength was simulated under "
            f"{beam.glulam.loading} loading.",
        )
    load, moments, ratio = _moments(beam, exposure, adjustment)
    greatest, rate = float(np.abs(moments).max()), float(exposure.char_rate)
    diagram = MomentDiagram.of(beam._layout.statics.x, moments) if greatest and not beam._layout.is_plain else None
    model = replace(own.layup_model, geometry=size, diagram=diagram)
    fires = {
        hogging: Fire(
            moment=greatest,
            peak=float((-moments if hogging else moments).max() / greatest) if greatest else 1.0,
            strength=adjustment,
            rate=rate,
            weakened=float(exposure.weakened_depth),
            four_sides=exposure.sides == 4,
            **_bracing(beam, exposure, hogging=hogging),
        )
        for hogging in model.signs
    }
    burned = np.concatenate(list(in_chunks(f"Burning {beam.name}", burn_beams, own, model, fires)))
    warnings = list(own.warnings)
    minutes, outcome = burned["minutes"], pd.Categorical.from_codes(burned["outcome"], OUTCOMES)
    closed: dict[str, Any] = {"width": size.width, "depth": size.depth, "sides": exposure.sides}
    row: dict[str, Any] = {
        "beam": beam.name,
        "load_kn_per_m": load,
        "load_ratio": ratio,
        "mean_min": minutes.mean(),
        "cov": minutes.std(ddof=1) / minutes.mean() if minutes.any() else 0.0,
        "p05_min": float(np.quantile(minutes, 0.05)),
        **{f"share_{name.replace(' ', '_')}": float((outcome == name).mean()) for name in OUTCOMES},
        "imaizumi_min": classical.imaizumi_minutes(
            **closed, rate=rate, ratio=ratio / NEAR_MINIMUM / exposure.strength_ratio
        ),
        "lie_min": classical.lie_minutes(**closed, load_ratio=ratio),
    }
    if slenderness := exposure.slenderness:
        row["imaizumi_buckling_min"] = classical.imaizumi_buckling_minutes(**closed, rate=rate, slenderness=slenderness)
    if early := int((outcome == "before the fire").sum()):
        text = (
            f"{early:,} of {len(minutes):,} beams fail under this load before the fire starts, and count with a time "
            "of 0. Check the load."
        )
        warnings.append(Note("fails-before-fire", text))
    if ratio > 1 + 1e-6:
        text = "The load in the fire exceeds the allowable load, so the time by Lie's formula is not valid."
        notes.warn("fire-above-allowable", own.topic, text)
    rows: list[dict[str, Any]] = [
        {"beam": beam.name, "rating_min": float(rating)} | _against_rating(minutes, rating, warnings)
        for rating in exposure.rating
    ]
    tables = {
        "fire": pd.DataFrame(rows),
        "fire_endurance": pd.DataFrame([row]),
        "fire_beams": pd.DataFrame({"beam": beam.name, "time_min": minutes, "outcome": outcome}),
    }
    return FireResistance(
        beta=rows[0]["beta"], mean_endurance=float(row["mean_min"]), tables=tables, **beam._described(notes)
    )


def _against_rating(minutes: np.ndarray, rating: float, warnings: list[Note]) -> dict[str, Any]:
    # A beam that is found broken at a tick broke before it. The rating goes to its nearest tick.
    failures, count = int((minutes < rating + TICK / 2).sum()), len(minutes)
    if 0 < failures < count:
        answer = from_count(failures, count)
        if (rarer := min(failures, count - failures)) < FEW:
            answer = answer.warn(
                "few-simulated-beams",
                f"β is based on only {rarer} of the simulated beams, so it is uncertain. Simulate more beams.",
            )
    else:  # β is infinite in the sample, so its one-sided 95% bound stands for it
        bound = float(index(-math.expm1(math.log(0.05) / count)))
        what, side = ("All", "at most") if failures else ("None", "at least")
        answer = ReliabilityResult(beta=-bound if failures else bound)
        answer = answer.warn(
            "beta-is-bound",
            f"{what} of the {count:,} simulated beams fail within the rating, so the true β is {side} this value, "
            "with 95% confidence. Simulate more beams for a closer bound.",
        )
    return {"failures": failures, **beta_columns(answer.with_notes(*warnings))}
