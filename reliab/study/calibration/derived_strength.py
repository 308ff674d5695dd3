"""`[calibration.derive]`: the specified strength that meets the target, and the normalisation factor it implies."""

from itertools import product
from typing import Annotated, Any, Literal

import numpy as np
import pandas as pd
from pydantic import Field

from reliab.codes.specified import normalisation
from reliab.members.calibration.derived import normalisations_at_target, strengths_at_target
from reliab.members.member import Member
from reliab.study.beams.specified import settings
from reliab.study.core.context import Context, Tables
from reliab.study.core.fields import DISTINCT, Section


class DeriveKeys(Section):
    covs: Annotated[list[Annotated[float, Field(ge=0.02, le=0.5)]], Field(min_length=1, max_length=30), DISTINCT] = [
        0.05,
        0.10,
        0.15,
        0.20,
        0.25,
        0.30,
    ]
    distributions: Annotated[list[Literal["weibull", "lognormal", "normal"]], Field(min_length=1), DISTINCT] = [
        "weibull",
        "lognormal",
    ]


def derive(keys: DeriveKeys, context: Context, members: dict[str, Member], **goal: Any) -> Tables:
    own = strengths_at_target(members, **goal)
    own.insert(0, "beam", list(members))
    own.insert(1, "design_strength_mpa", [member.design_strength for member in members.values()])

    pairs = list(product(keys.distributions, keys.covs))
    table = normalisations_at_target(next(iter(members.values())), pairs, **goal)
    derived = table.pop("derived")
    formula = np.array([normalisation(cov) for _, cov in pairs])
    capped = np.minimum(formula, settings(context).cap)
    curves = pd.DataFrame(pairs, columns=["distribution", "cov"]).assign(
        derived_factor=derived,
        formula_factor=formula,
        capped_factor=capped,
        formula_safe=formula <= derived,
        capped_safe=capped <= derived,
    )
    return {"derived_strength": own.rename(columns={"derived": "derived_mpa"}), "normalisation": curves.join(table)}
