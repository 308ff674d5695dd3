"""The factors that bring all situations near the target, and the tables that show the code before and after."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from reliab import arguments as read
from reliab import parallel
from reliab.calibration.variants import Variants, varied
from reliab.codes.formats import DesignEquation, Factors
from reliab.errors import AnalysisError, InputError, unknown
from reliab.immutable import Immutable, argument
from reliab.methods.cases import optimise
from reliab.methods.cases.situations import Situations
from reliab.notes import Note, Notes, failure, status_columns, warning
from reliab.probability.marginal import Array
from reliab.result import Tables, gather
from reliab.words import factor_symbol

_CURVE_POINTS = 7
_BY_METHOD = ("beta_integration", "beta_form", "beta_sorm")


def _bounds(given: Any) -> tuple[float, ...]:
    if len(bounds := read.list_of(read.number(0, 1000), 2)(given)) < 2 or bounds[0] >= bounds[1]:
        raise InputError("needs its bounds as [lower, upper]. Correct them.")
    return bounds


BOUNDS = read.table_of(_bounds)


@dataclass(frozen=True, kw_only=True, eq=False)
class FactorSearch(Immutable):
    """Without `bounds`, the code is only assessed."""

    code: DesignEquation
    bounds: Mapping[str, Sequence[float]]
    target: float
    min_beta: float | None = argument(read.TARGET)
    rounding: float = argument(read.number(1e-4, 1), 0.05)

    def __post_init__(self) -> None:
        super().__post_init__()
        vars(self)["bounds"] = read.read_one("calibrate", BOUNDS, self.bounds)
        for name in (name for name in self.bounds if name not in self.code.factors):
            raise InputError(faults=[("calibrate", unknown("factor", name, self.code.factors))])

    def tables(
        self, situations: Situations, others: Callable[[Array], Variants], notes: Notes, *, alone: bool
    ) -> Tables:
        """`others` gives the situations under other assumptions. With `alone`, kinds of situation are tried alone."""
        names, stages, tables, evaluations = list(self.bounds), {"start": self.code.factors}, {}, 0
        start = np.array([self.code.factors[name] for name in names])
        lower, upper = np.array(list(self.bounds.values())).reshape(-1, 2).T

        def with_values(values: Array) -> Factors:
            return {**self.code.factors, **dict(zip(names, values.tolist()))}

        solved = lru_cache(64)(lambda values: situations.betas(with_values(np.array(values))))
        goal = optimise.Goal(
            betas=lambda values: solved(tuple(values.tolist())),
            weights=situations.weights,
            target=self.target,
            floor=self.min_beta,
            lower=lower,
            upper=upper,
        )
        if names:
            parallel.report("Calibrating", 0.0)
            best = printed = np.full(len(names), math.nan)
            try:
                optimum = optimise.minimise(goal, start)
                best, evaluations = optimum.factors, optimum.evaluations
                printed = optimise.rounded(goal, best, self.rounding)
                found = self._warnings(optimum, printed, goal.holds_floor(goal.betas(printed)))
                statuses = [status_columns(each, situations.warnings) for each in found]
                stages |= {"calibrated": with_values(best), "rounded": with_values(printed)}
            except AnalysisError as error:
                statuses = [status_columns(failure(error))] * len(names)
            columns = {"factor": names, "start": start, "calibrated": best, "rounded": printed}
            tables["calibration"] = pd.DataFrame(columns | {"lower": lower, "upper": upper}).join(
                pd.DataFrame(statuses)
            )

        parts: list[Tables] = []
        for stage, factors in parallel.steps("Checking the designs", list(stages.items())):
            table = situations.table(factors, again=bool(parts))
            table.insert(0, "stage", stage)
            row = {"stage": stage, "target_beta": self.target, "evaluations": evaluations * (stage == "calibrated")}
            summary = pd.DataFrame([row | _summary(table, goal, situations.name)])
            parts.append({"situations": table, "calibration_summary": summary})
        if "beta_integration" in table and table["beta"].notna().all():
            shown = ["stage", *situations.labels, "load_case", "method", "beta", *_BY_METHOD]
            tables["calibration_check"] = table[shown].sort_values("beta", kind="stable", ignore_index=True)
        final = dict(stages.get("calibrated", self.code.factors))
        if table["beta"].notna().all() and ("calibrated" in stages or not names):
            tables |= varied(situations, goal, final, names, others, notes, alone=alone)
        return tables | gather([*parts, self._curves(situations, final)])

    def _warnings(self, optimum: optimise.Optimum, printed: Array, floor_holds: bool) -> list[list[Note]]:
        tied = [name for name, flat in zip(self.bounds, optimum.indistinct) if flat]
        blur = (
            f"These design situations do not determine {' and '.join(map(factor_symbol, tied))} separately, so other "
            "combinations of values are equally good. Keep one of these factors fixed."
        )
        if len(tied) == 1:
            blur = (
                f"{factor_symbol(tied[0])} has almost no effect in these design situations, so its calibrated value "
                "means little. Keep it fixed, or add situations in which it matters."
            )
        finer = (
            f"No multiple of {self.rounding:g} lies between the bounds of this factor, so it is rounded to a finer "
            "step."
        )
        return [
            warning(
                "on-bound",
                f"{factor_symbol(name)} reached one of its bounds, so the best value may lie beyond it. Widen the "
                "bounds." * bool(bound),
            )
            + warning("indistinct-factors", blur * (name in tied))
            + warning(
                "under-floor",
                "With the rounded factors, the lowest β is below the required minimum. Round them to a finer "
                "step." * (not floor_holds),
            )
            + warning("finer-rounding", finer * (abs(steps - round(steps)) > 1e-6))
            for name, bound, steps in zip(self.bounds, optimum.on_bound, (printed / self.rounding).tolist())
        ]

    def _curves(self, situations: Situations, factors: Factors) -> Tables:
        """Return β against each calibrated factor, or else the format's first, with the others held."""
        ranges = self.bounds or {name: [0.7 * value, 1.3 * value] for name, value in list(factors.items())[:1]}
        points = [
            (name, each) for name, ends in ranges.items() for each in np.linspace(ends[0], ends[1], _CURVE_POINTS)
        ]
        rows = []
        for name, value in parallel.steps("β against the factors", points):
            try:
                betas, warnings = situations.betas({**factors, name: value}), []
            except AnalysisError as error:
                betas, warnings = np.full(len(situations.weights), math.nan), warning(error.code, str(error))
            figures = {"beta_mean": situations.weights @ betas, "beta_min": betas.min(), "beta_max": betas.max()}
            rows.append({"factor": name, "value": value, **figures, **status_columns(warnings)})
        return {"calibration_curves": pd.DataFrame(rows)}


def _summary(table: pd.DataFrame, goal: optimise.Goal, name: Callable[[int], str]) -> dict[str, Any]:
    betas, doubtful = table["beta"].to_numpy(), table[table["status"] == "warning"].drop_duplicates("message")
    mean, weakest = float(goal.weights @ betas), int(betas.argmin())  # one NaN makes every figure NaN
    notes = [Note(row.warning_codes, row.message) for row in doubtful.head(3).itertuples()]
    if lost := int(np.isnan(betas).sum()):
        notes = failure(
            f"{lost} design situations have no β, so the mean cannot be computed. {table['message'].iloc[weakest]}"
        )
    return {
        "situations": len(betas),
        "beta_mean": mean,
        "beta_sd": math.sqrt(goal.weights @ (betas - mean) ** 2),
        "beta_min": betas.min(),
        "beta_max": betas.max(),
        "penalty": goal.penalty(betas),
        "weakest": name(weakest),
        **status_columns(notes),
    }
