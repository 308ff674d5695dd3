"""The spacing that a code allows a beam in bending, and the β there."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from reliab.codes.formats import Format
from reliab.errors import AnalysisError
from reliab.members.code_check import allowed_spacing, reduction_at
from reliab.members.member import Member
from reliab.members.reliability import Limit, beta_at
from reliab.study.beams.beams import Beam
from reliab.study.beams.specified import design_strength, strength_origin
from reliab.study.core.context import Context, Tables
from reliab.study.safety.design_format import record_format
from reliab.study.safety.loads import loads_of


def record_reduction(context: Context, beam: Beam, code: Format, spacing: float) -> None:
    reduction, nominals = reduction_at(beam.geometry, code, spacing), loads_of(context).nominals
    if nominals and nominals["occupancy"] and reduction < 1:
        context.note(
            "area-reduction",
            f"beam {beam.name}",
            f"The code reduces the occupancy load by area, to {reduction:.2f} of its nominal. β is for the load as "
            "given, on the safe side.",
        )


def code_spacing(
    context: Context, beam: Beam, member: Member, limit: Limit, code: Format, methods: Sequence[str]
) -> Tables:
    if (nominals := limit.loads.nominals) is None:
        why = "without nominal loads there is no spacing by the code"
        design = context.chosen_basis.keys.design
        context.unused("spacing", why, *context.study.spacing.changed(format=design.format, factors=design.factors))
        context.unused(f"beam {beam.name}", why, *beam.keys.present("specified_strength"))
        if not context.study.loads.product_form:
            context.note(
                "no-code-spacing", "spacing", "The code's spacing is left out: give each load a `nominal` to have it."
            )
        return {}
    try:
        strength = design_strength(context, beam, member, code.strength)
        spacing = allowed_spacing(replace(member, design_strength=strength), code, nominals)
    except AnalysisError as error:
        context.note(
            "no-code-spacing",
            f"beam {beam.name}",
            f"The code's spacing is left out. {error} Or give it a specified_strength.",
        )
        return {}
    record_format(context, code)
    context.mixed("format", context.study.spacing.format)
    record_reduction(context, beam, code, spacing)
    row = {"beam": beam.name, "strength_mpa": strength, "spacing_m": spacing / 1e3, "target_beta": limit.target}
    row["strength_origin"] = strength_origin(beam, code.strength)
    answers = {method: beta_at(limit, spacing, method) for method in methods}
    rows = [
        row | {"method": method, "load_case": case.load.name} | answer.columns()
        for method, (answer, case) in answers.items()
    ]
    return {"code_spacing": pd.DataFrame(rows)}
