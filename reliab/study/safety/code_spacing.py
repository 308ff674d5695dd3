"""The spacing that a code allows a beam in bending, and the β there."""

from collections.abc import Sequence

import pandas as pd

from reliab.codes.formats import Format, Nominals, design_spacing
from reliab.errors import AnalysisError
from reliab.study.beams.specified import design_strength
from reliab.study.core.context import Tables
from reliab.study.safety.design_format import record_format
from reliab.study.safety.limits import Limit
from reliab.study.safety.loads import loads_of


def code_spacing(limit: Limit, code: Format, methods: Sequence[str]) -> Tables:
    context, beam, loads = limit.context, limit.beam, loads_of(limit.context)
    if loads.nominals is None:
        if not loads.product_form:
            context.note("spacing", "The code's spacing is left out: give each load a `nominal` to have it.")
        return {}
    try:
        strength = design_strength(context, beam, characteristic=code.characteristic)
        at = Nominals(**loads.nominals, strength=strength, size=beam.code_size_factor)
        size = beam.geometry
        spacing, reduction = design_spacing(
            code, code.factors, at, span=size.span, section_modulus=size.section_modulus
        )
    except AnalysisError as error:
        context.note(f"beam {beam.name}", f"The code's spacing is left out. {error} Or give it a specified_strength.")
        return {}
    record_format(context, code)
    if at.occupancy and reduction < 1:
        context.note(
            f"beam {beam.name}",
            f"The code reduces the occupancy load by area, to {reduction:.2f} of its nominal. β is for the load as "
            "given, on the safe side.",
        )
    row = {"beam": beam.name, "strength_mpa": strength, "spacing_m": float(spacing) / 1e3, "target_beta": limit.target}
    answers = {method: limit.answer(method, float(spacing)) for method in methods}
    rows = [
        row | {"method": method, "load_case": case.load.name} | answer.columns()
        for method, (answer, case) in answers.items()
    ]
    return {"code_spacing": pd.DataFrame(rows)}
