"""What a calibration under damage adds: the duration factor that it implies, and one lifetime to look at."""

from dataclasses import replace
from typing import Any

from reliab.codes.formats import FORMATS, Format
from reliab.members.calibration.committee import Loadings
from reliab.members.calibration.duration_factors import duration_factors
from reliab.members.lifetimes import Sampling, one_lifetime
from reliab.members.member import Member
from reliab.study.core.context import Context, Tables


def _printed(keys: Any, context: Context, code: Format) -> Format:
    """A typed format without KD does not say which factor is its duration's, so the basis's stands beside it."""
    design = context.chosen_basis.keys.design
    if isinstance(keys.format, str) or "KD" in keys.format.resistance or not isinstance(design.format, str):
        return code
    own = FORMATS[design.format]
    return replace(own, factors={**own.factors, **design.factors})


def damage_tables(
    keys: Any, context: Context, members: dict[str, Member], loadings: Loadings, code: Format, sampling: Sampling
) -> Tables:
    if not (curve := loadings.allowances.curve):
        return {}
    context.progress("Deriving the duration factor", 0.0)
    text = (
        "The derived factor is the spacing for the target β under damage, over that on short-term strength under the "
        "same lifetimes. Both are by integration, with the occupancy load not reduced by area."
    )
    context.basis("duration-factor", "load duration", text, "this study")
    table = duration_factors(members, loadings, _printed(keys, context, code), keys.target, sampling.years)
    for name, member in members.items():
        if doubts := " ".join((*member.bending.doubts, *loadings.doubts)):
            table.loc[(table["beam"] == name) & (table["status"] == "ok"), ["status", "message"]] = "warning", doubts
    row = loadings.table.iloc[0]
    loads = [row["site"]] * bool(row["snow"]) + [row["occupancy"]] * bool(row["live"])
    situation = ", ".join([*loads, f"dead ratio {row['dead_ratio']:.4g}"])
    return {
        "duration_factors": table,
        "lifetime": one_lifetime(curve, sampling, **loadings.acting[0]).assign(situation=situation),
    }
