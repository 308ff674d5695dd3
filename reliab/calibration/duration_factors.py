"""The duration factor that a code should print: the spacing for the target β under damage, over that without.

Both spacings come by integration from the same lifetimes. Under dead load alone the factor is the curve's own.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from load_models.combinations import LoadCase
from load_models.histories import YEAR
from reliab import parallel
from reliab.calibration.designs import Designs
from reliab.calibration.materials.design import NONE
from reliab.codes.formats import FORMATS, DesignEquation
from reliab.codes.specified import SPECIFIED
from reliab.members.design.limit_states import capacity_table
from reliab.members.loads.cases import Case
from reliab.members.loads.duration import code_duration
from reliab.members.loads.lifetimes import one_lifetime
from reliab.members.loads.model_factors import ModelFactors
from reliab.methods.cases.convolution import NODES, exceedances, without_groups
from reliab.notes import Notes, failure, status_columns
from reliab.probability import weighted
from reliab.probability.marginal import Array
from reliab.result import Tables

_LOADS = {"combined": "snow and occupancy"}
_HALVINGS = 9


def _log_spacings(cases: Sequence[Case], capacity: Array, target: float) -> tuple[Array, Array]:
    """Return ln of the spacing that meets the target in each case, and the same without each group of lifetimes."""
    sampled = [case.variables[case.load.terms[-1][0]] for case in cases]
    dead = [case.variables["dead"].at(NODES) if "dead" in case.variables else 0 * NODES for case in cases]
    tables = [np.array(dead), np.array([each.at(NODES) for each in sampled])]
    against = capacity[None], np.zeros(len(cases), int)

    def loads(logs: Array) -> list[Array]:
        return [each * np.exp(logs)[:, None] for each in tables]

    middle = np.log(np.median(capacity) / (tables[0] + tables[1])[:, np.searchsorted(NODES, 2.0)])
    low, high = middle - 4, middle + 3
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        safe = exceedances(loads(middle), *against) > target
        low, high = np.where(safe, middle, low), np.where(safe, high, middle)
    above, below = (exceedances(loads(each), *against) - target for each in (low, high))
    per_beta = (high - low) / np.where((above > 0) & (below <= 0), above - below, np.nan)
    residuals = np.stack([case.residuals * each.scale for case, each in zip(cases, sampled)], axis=1)
    others = without_groups(loads(low), residuals * np.exp(low)[:, None], *against) - target
    return low + above * per_beta, low + others * per_beta


def _printed(designs: Designs) -> DesignEquation:
    """A typed format without KD does not say which factor is its duration's, so the basis's stands beside it."""
    code, design = designs.code, designs.loadings.situations[0]._criteria.basis.tables["design"]
    if code.rules or "KD" in code.sides[1].names or not isinstance(design["format"], str):
        return code
    own = FORMATS[design["format"]]
    return replace(own, factors={**own.factors, **design.get("factors", {})})


def damage_tables(designs: Designs, notes: Notes) -> Tables:
    """Return a row for each situation and for each member under dead load alone, and one lifetime to look at."""
    loadings, wind = designs.loadings, designs.loadings.nominals("wind")
    # Beside another variable load, wind leaves it open which of the code's factors is meant.
    kept = ((wind == 0) | (wind == loadings.variable))[designs.loading]
    if not ((curve := loadings.model_factors.curve) and kept.any()):
        return {}
    first = loadings.situations[start := designs.loading[kept][0]]
    sampling = first._loads.sampling
    assert sampling
    parallel.report("Deriving the duration factor", 0.0)
    text = (
        "The derived factor is the maximum spacing with cumulative damage, divided by that with the short-term "
        "strength under the same load histories. Both are found by integration, without reducing the occupancy load "
        "for its area."
    )
    notes.record_assumption("duration-factor", "load duration", text, "this study")
    code, target = _printed(designs), first.target_beta
    own, dead = ModelFactors(duration=code_duration(code)), LoadCase(name="dead", variables={}, terms=(), dead=1.0)
    loads = {row: case.load for row, case in loadings.short_term.items()}
    labels = loadings.labels.assign(
        load=pd.Series({row: _LOADS.get(load.name, load.name) for row, load in loads.items()}),
        code_ratio=pd.Series({row: float(own.factor(load)) for row, load in loads.items()}),
    )
    alone = {"site": NONE, "occupancy": NONE, "load": "dead", "weight": 1.0, "code_ratio": own.factor(dead)}
    alone |= {"ratio": float(curve.stress_ratio(sampling.years * YEAR)), "ratio_se": 0.0}
    reach = f"No spacing was found for this target. Use a target β from {weighted.LOWEST:g} to {weighted.HIGHEST:g}."
    parts = []
    for place in np.unique(designs.member[kept]):
        name, member = designs.members[place].name, designs.members[place].member
        rows, weights = (each[kept & (designs.member == place)] for each in (designs.loading, designs.weights))
        capacity = capacity_table(member.bending, member.geometry, loadings.model_factors.error)
        short = _log_spacings([loadings.short_term[row] for row in rows], capacity, target)
        damaged = _log_spacings([loadings.cases[row][0] for row in rows], capacity, target)
        logs, others = (a - b for a, b in zip(damaged, short))
        ratio = np.exp(logs) if weighted.LOWEST <= target <= weighted.HIGHEST else np.nan
        found = labels.iloc[rows].assign(weight=weights, ratio=ratio, ratio_se=ratio * weighted.error_of(logs, others))
        found = pd.concat([found, pd.DataFrame([alone])], ignore_index=True).assign(beam=name)
        warnings = (*member.bending.warnings, *loadings.warnings)
        statuses = (
            status_columns(failure(reach, "no-spacing") if lost else warnings) for lost in found["ratio"].isna()
        )
        parts.append(found.join(pd.DataFrame(statuses)))
    table = pd.concat(parts, ignore_index=True)
    unit = 1.0 if code.duration_factors else SPECIFIED["duration"]  # a specified strength holds the 0.87
    factors = table[["beam", "load", "site", "occupancy", "dead_ratio", "weight"]].assign(
        factor=code.duration,
        derived_factor=table["ratio"] / unit,
        code_factor=table["code_ratio"] / unit,
        derived_ratio=table["ratio"],
        **table[["code_ratio", "ratio_se", *status_columns()]],
    )
    row, acting = labels.iloc[start], first._loads.acting
    names = {"snow": row["site"], "occupancy": row["occupancy"], "wind": "wind"}
    situation = ", ".join(
        [*(names[each] for each in names if each in acting), f"dead-to-variable load ratio {row['dead_ratio']:.4g}"]
    )
    return {
        "duration_factors": factors,
        "lifetime": one_lifetime(curve, sampling, **acting).assign(situation=situation),
    }
