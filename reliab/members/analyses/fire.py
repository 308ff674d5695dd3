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
from reliab.glulam.exposure import OUTCOMES, TICK, Fire
from reliab.immutable import Immutable, argument, required
from reliab.members.design.member import size_adjustment
from reliab.members.strength.simulation import in_chunks
from reliab.methods.core.result import ReliabilityResult, beta_columns, from_count, index
from reliab.notes import Note, Notes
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
        notes = Notes()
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
            "that a fire occurs. The corners stay square, and the wood does not fail in compression."
        )
        notes.record_assumption("fire-load", "fire", text)
        return notes


def burn(beam: "Beam", exposure: FireExposure) -> FireResistance:
    from reliab.glulam.fire import burn_beams  # Numba is slow to import

    notes, own, size = exposure.notes(beam), beam._strength, replace(beam._geometry, load_gap=None)
    assert own.layup_model
    adjustment = size_adjustment(beam, notes)
    if beam._geometry.load_gap is not None:
        notes.note(
            "fire-loading",
            own.topic,
            "In the fire, the load is uniform, although the beam's strength was simulated under "
            f"{beam.glulam.loading} loading.",
        )
    stress = exposure.allowable_stress or (own.summary.r05 or 0) * adjustment / NEAR_MINIMUM
    allowable = 8 * stress * size.section_modulus / size.span**2
    load = float((exposure.load_ratio or 0) * allowable if exposure.load is None else exposure.load)
    unbraced = float(size.span if (given := exposure.unbraced(beam)) is None else min(given, size.span))
    fire = Fire(
        moment=load * size.span**2 / 8,
        strength=adjustment,
        rate=float(exposure.char_rate),
        weakened=float(exposure.weakened_depth),
        four_sides=exposure.sides == 4,
        unbraced=unbraced,
        # Between braces the moment is nearly constant, and the coefficient of a constant moment is π.
        buckling=float(exposure.buckling_coefficient or (FIRE["buckling"] if unbraced == size.span else math.pi)),
    )
    chunks = in_chunks(f"Burning {beam.name}", burn_beams, own, replace(own.layup_model, geometry=size), fire)
    burned, ratio, warnings = np.concatenate(list(chunks)), load / allowable, list(own.warnings)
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
            **closed, rate=fire.rate, ratio=ratio / NEAR_MINIMUM / exposure.strength_ratio
        ),
        "lie_min": classical.lie_minutes(**closed, load_ratio=ratio),
    }
    if slenderness := exposure.slenderness:
        row["imaizumi_buckling_min"] = classical.imaizumi_buckling_minutes(
            **closed, rate=fire.rate, slenderness=slenderness
        )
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
