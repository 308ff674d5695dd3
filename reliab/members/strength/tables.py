"""The tables that describe a beam and its strength."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from scipy import special

from reliab.glulam.layup import write_layup
from reliab.probability.marginal import SHAPED
from reliab.probability.samples import MIN_FAILURES, sample_of
from reliab.result import TableResult, Tables, gather

if TYPE_CHECKING:
    from reliab.members.beam import Beam
    from reliab.members.strength.beam_strength import BeamStrength

_CURVE = special.ndtr(np.linspace(-4.5, 3.5, 161))


@dataclass(frozen=True, kw_only=True, eq=False)
class StrengthSummary(TableResult):
    """The short-term bending strength, in MPa. Fewer than 19 tests give no `fifth_percentile`, which is then NaN."""

    mean: float
    cov: float
    fifth_percentile: float


def _layout_tables(beam: "Beam") -> Tables:
    layout, bottom = beam._layout, beam.unbraced_length_bottom
    if layout.is_plain and bottom is None:
        return {}
    edges = layout.statics.edges / 1e3
    spans = {"beam": beam.name, "where": layout.segments, "start_m": edges[:-1], "end_m": edges[1:]}
    spans["unbraced_bottom_m"] = np.minimum(layout.lengths, math.inf if bottom is None else bottom) / 1e3
    loads = (
        {"beam": beam.name, "load": kind, "start_m": load.ends[0] / 1e3, "end_m": load.ends[-1] / 1e3}
        | {"point_kn": getattr(load, "force", math.nan) / 1e3}
        | {"start_kn_per_m": getattr(load, "first", math.nan), "end_kn_per_m": getattr(load, "last", math.nan)}
        for kind, load in zip(layout.names, layout.statics.loads)
    )
    return gather([{"spans": pd.DataFrame(spans), "beam_loads": pd.DataFrame(loads)}])


def virtual_figures(strength: "BeamStrength") -> dict[str, float]:
    """Return the MOE, and how simulated beams fail. What is not known is NaN."""
    row = {"first_failure_mpa": math.nan, "moe_mpa": strength.mean_moe, "joint_share": math.nan}
    row |= {
        "yield_share": math.nan,
        "moe_cov": float(strength.moe.sd / strength.moe.mean) if strength.moe else math.nan,
    }
    if not strength.layup_model:
        return row
    beams = strength.virtual
    return row | {
        "first_failure_mpa": float(beams["first_failure_mpa"].mean()),
        "joint_share": float((beams["failure_in"] == "finger joint").mean()),
        "yield_share": float(beams["yielded"].mean()) if strength.layup_model.yield_strain else math.nan,
        "moe_cov": float(beams["moe_mpa"].std() / beams["moe_mpa"].mean()),
    }


def beam_tables(beam: "Beam") -> Tables:
    strength, size = beam._strength.whole, beam._geometry
    figures, values, model = strength.summary, strength.sample, strength.layup_model
    count = 0 if values is None else len(values)
    row: dict[str, Any] = {
        "beam": beam.name,
        "source": "simulated" if model else "tests" if strength.tests else "grade" if strength.grade else "given",
        "layup": write_layup([grade.name for grade in model.laminations]) if model else "",
        "width_mm": size.width,
        "depth_mm": size.depth,
        "span_m": size.span / 1e3,
        "loading": beam.glulam.loading if model else "",
        "n": count,
        "mean_mpa": figures.mean,
        "cov": figures.cov,
        "r05_mpa": math.nan if figures.r05 is None else figures.r05,
        **virtual_figures(strength),
        "test_count": 0 if model else count,
        "simulated_count": count if model else 0,
    }
    fits = (
        {"beam": beam.name, "fit": name, "used": name == strength.fit_name}
        | {"mean_mpa": float(fit.mean), "cov": float(fit.sd / fit.mean), "p05_mpa": float(fit.quantile(0.05))}
        | {"shape": fit.shape if fit.family in SHAPED else math.nan}
        | {"scale_mpa": float(fit.scale), "location_mpa": float(fit.location)}
        for name, fit in strength.fits.items()
    )
    tables = {"beams": pd.DataFrame([row]), "strength_fits": pd.DataFrame(fits)}
    if strength.grade or beam.unbraced_length or beam._changed("self_weight", "service"):
        row = {"beam": beam.name, "grade": strength.grade.name if strength.grade else "", "service": beam.service}
        row |= {"self_weight": beam.self_weight, "unbraced_length_m": (beam.unbraced_length or 0) / 1e3}
        tables["as_built"] = pd.DataFrame([row])
    tables |= _layout_tables(beam)
    if strength.grade:  # there is nothing to compare its one distribution with
        return tables
    curves = {name: (_CURVE, fit.quantile(_CURVE)) for name, fit in strength.fits.items()}
    if count >= MIN_FAILURES:
        curves["sample"] = sample_of(*strength.to_fit).plotting_points()
    if tests := strength.tests:
        columns = {"row": tests.rows, "mor_mpa": tests.values, "censored": tests.censored}
        tables["tested_beams"] = pd.DataFrame({"beam": beam.name, **columns})
    return tables | gather(
        {"strength_curves": pd.DataFrame({"beam": beam.name, "series": name, "probability": p, "strength_mpa": x})}
        for name, (p, x) in curves.items()
    )
