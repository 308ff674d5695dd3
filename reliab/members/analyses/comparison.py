"""The figures by which variants of a simulated beam are compared, and the size effect that they show."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from reliab.codes import classical
from reliab.codes.specified import older_size_factor, present_size_factor
from reliab.errors import AnalysisError, InputError
from reliab.glulam.beam import Geometry
from reliab.members.analyses.scope import Scope
from reliab.members.design.largest_spacing import largest_spacing
from reliab.members.design.limit_states import beta_at, deciding
from reliab.members.design.member import OF_ONE_SIZE
from reliab.members.strength.specified import specify
from reliab.members.strength.tables import virtual_figures
from reliab.notes import Note, Notes

if TYPE_CHECKING:
    from reliab.members.beam import Beam
    from reliab.members.situation import DesignSituation


def strength_figures(beam: "Beam", notes: Notes) -> tuple[dict[str, Any], list[Note]]:
    own, warnings = beam._strength.whole, []
    assert own.layup_model
    try:
        specified = specify(beam._strength, notes).specified_mpa
    except AnalysisError as error:
        specified, warnings = math.nan, [Note(error.code, str(error))]
    return {
        "joints_per_m": 1e3 / own.layup_model.laminations[0].boards.mean,
        "n": len(own.virtual),
        "mean_mpa": own.summary.mean,
        "cov": own.summary.cov,
        "r05_mpa": own.summary.r05,
        "specified_mpa": specified,
        **virtual_figures(own),
    }, warnings


def safety_figures(
    situation: "DesignSituation", scope: Scope, spacing: float, notes: Notes
) -> tuple[dict[str, Any], list[Note]]:
    """Return the largest spacing, and β at this `spacing` unless that is NaN."""
    row = {
        "spacing_m": spacing / 1e3,
        "beta": math.nan,
        "target_beta": situation.target_beta,
        "max_spacing_m": math.nan,
    }
    row, warnings = row | {"governs": "", "limit_states": ""}, list[Note]()
    try:
        limits = deciding(scope.limits(situation))
        notes.extend(scope.model(situation).notes, without=OF_ONE_SIZE)
        row["limit_states"] = ", ".join("bending, shear" if state == "system" else state for state in limits)
        if not math.isnan(spacing):
            found = beta_at(next(iter(limits.values()))[0], spacing)[0]
            row["beta"], warnings = found.beta, list(found.notes)
        every = ((largest_spacing(limit), state, limit) for state in limits for limit in limits[state])
        largest, state, limit = min(every, key=lambda each: each[0])
        row |= {"max_spacing_m": largest / 1e3, "governs": state}
        warnings += beta_at(limit, largest)[0].notes
    except (AnalysisError, InputError) as error:  # of this variant alone
        warnings.append(Note(getattr(error, "code", "refused"), str(error)[:1].upper() + str(error)[1:]))
    return row, warnings


def size_effect(name: str, table: pd.DataFrame, sizes: list[Geometry]) -> pd.DataFrame:
    """Return the slope of ln(strength) on ln(volume) in each series, and that of each rule over the same sizes."""
    strengths = {
        "simulated mean": table["mean_mpa"],
        "simulated 5th percentile": table["r05_mpa"],
        "CSA O86, older": [older_size_factor(size.width, size.span) for size in sizes],
        "CSA O86, present": [present_size_factor(size.width, size.depth, size.span) for size in sizes],
        "Bohannan": [classical.bohannan_factor(size.depth, size.span, size.load_gap) for size in sizes],
        "Colling, wood": [classical.colling_volume_factor(size.depth, size.span, "wood") for size in sizes],
        "Colling, joints": [classical.colling_volume_factor(size.depth, size.span, "joint") for size in sizes],
    }
    rows = []
    for series, cases in table.groupby("series", sort=False).indices.items():
        volumes = np.log(table["volume_m3"].to_numpy()[cases])
        for basis, values in strengths.items() if np.ptp(volumes) > 1e-6 else ():
            exponent = -np.polyfit(volumes, np.log(np.asarray(values)[cases]), 1)[0]
            k = 1 / exponent if abs(exponent) > 1e-9 else math.inf
            rows.append({"study": name, "series": series, "basis": basis, "exponent": exponent, "k": k})
    return pd.DataFrame(rows)
