"""Design situations: each is designed exactly to a code's factors, and its β found by sweeps or by integration."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from reliab.errors import AnalysisError
from reliab.methods.cases.convolution import HIGHEST, LOWEST
from reliab.methods.cases.sweep import sweep
from reliab.methods.core.problem import Problem
from reliab.methods.core.result import ReliabilityResult
from reliab.notes import Note, failure, status_columns
from reliab.probability.marginal import U_LIMIT, Array, past_reach, reach_warning
from reliab.probability.weighted import sampling_warning

Factors = Mapping[str, float]
MAX_SITUATIONS = 50_000
REQUIRED = "required resistance"  # a column of each design, in any unit, by which editions are compared
_CHECKED = 2  # cases of each batch that OpenTURNS checks, in each result that is reported
_LABELS = {
    "dead_ratio": "dead-to-variable load ratio",
    "leading": "leading load",
    "own_weight_share": "share of own weight",
}
_FAR = 0.1  # between an approximation and integration


@dataclass(frozen=True, kw_only=True)
class Batch:
    """Cases that one sweep can solve. A situation may have several; the lowest β of all its cases governs."""

    problem: Problem
    situations: Array
    slots: Array | None = None  # what tells the cases apart from call to call; by default their situations
    load_case: str = ""
    columns: Mapping[str, Array] = field(default_factory=dict)  # shown where a case governs
    integrate: Callable[[], Array] | None = None  # β of each case, free of FORM's and SORM's error
    errors: Callable[[], Array] | None = None  # of each β, where its load is sampled; else NaN


# From the factors and a multiplier on each situation's design strength: columns that describe the designs,
# and the batches, always in the same order.
Design = Callable[[Factors, Any], tuple[dict[str, Any], list[Batch]]]


@dataclass(frozen=True, kw_only=True, eq=False)
class Situations:
    labels: pd.DataFrame
    weights: Array  # they add up to 1
    design: Design
    required: Callable[[Factors], Array]  # the column REQUIRED alone
    method: str
    groups: Sequence[str] | None = None  # the labels whose values are worth trying alone; by default all
    warnings: tuple[Note, ...] = ()
    _points: dict[tuple[int, int], Array] = field(default_factory=dict, init=False)

    def name(self, situation: int) -> str:
        cells = self.labels.iloc[situation].items()
        shown = (
            f"{_LABELS.get(key, key)} {f'{value:.4g}' if isinstance(value, float) else value}"
            for key, value in cells
            if value != "none" and (value or key != "own_weight_share")
        )
        return ", ".join(shown) or "the only situation"

    def _cases(
        self, i: int, batch: Batch, methods: list[str], checked: int
    ) -> tuple[dict[str, Array], dict[int, ReliabilityResult]]:
        """Return each case's β by each method, and the answers that are not plainly ok."""
        betas, remarks = {}, {}
        if swept_by := [method for method in methods if method != "integration"]:
            # The design points of the last call are nearly those of this one.
            slots, d = batch.situations if batch.slots is None else batch.slots, batch.problem.dimension
            known = self._points.get((i, d), np.zeros((d, 0)))
            points = self._points[i, d] = np.pad(known, ((0, 0), (0, max(slots.max() + 1 - known.shape[1], 0))))
            probed = bool(checked) and not batch.integrate
            options: dict[str, Any] = {"start": points[:, slots], "checked": checked, "probed": probed, "advice": ""}
            swept = sweep(batch.problem, len(slots), swept_by, **options)
            points[:, slots], betas, remarks = swept.points, swept.beta, swept.remarks.get(self.method, {})
        if batch.integrate:  # it says how good an approximation is, so hints at that are not needed
            remarks = {case: answer for case, answer in remarks.items() if answer.failed}
            if "integration" in methods:
                betas["integration"] = batch.integrate()
            far = past_reach(betas[self.method], min(each.reach for each in batch.problem.variables.values()))
            warning = ReliabilityResult().warn("extended-tail", reach_warning(batch.problem.variables, U_LIMIT))
            remarks |= dict.fromkeys(np.flatnonzero(far).tolist(), warning)
        return betas, remarks

    def _solve(
        self, batches: list[Batch], methods: list[str], checked: int
    ) -> tuple[dict[str, Array], Array, dict[int, ReliabilityResult]]:
        """Return β by each method, the case of all batches that governs, and the answers that are not plainly ok."""
        solved = [self._cases(i, batch, methods, checked) for i, batch in enumerate(batches)]
        owners = np.concatenate([batch.situations for batch in batches])
        lowest, governing = {}, {}
        for method in methods:
            betas = np.concatenate([found[method] for found, _ in solved])
            order = np.lexsort((np.nan_to_num(betas, nan=-np.inf), owners))  # a failed load case is never hidden
            governing[method] = order[np.searchsorted(owners[order], np.arange(len(self.weights)))]
            lowest[method] = betas[governing[method]]
        firsts = np.cumsum([0, *(len(batch.situations) for batch in batches)])
        remarks = {first + case: each for first, (_, found) in zip(firsts, solved) for case, each in found.items()}
        kept = {i: remarks[case] for i, case in enumerate(governing[self.method].tolist()) if case in remarks}
        return lowest, governing[self.method], kept

    def betas(self, factors: Factors, multiplier: Any = 1.0) -> Array:
        """Return each situation's β. Raise AnalysisError if any has none."""
        betas, _, remarks = self._solve(self.design(factors, multiplier)[1], [self.method], 0)
        if lost := [situation for situation, answer in remarks.items() if answer.failed]:
            raise AnalysisError(
                f"{len(lost)} of {len(self.weights)} design situations have no β. The first is {self.name(lost[0])}: "
                f"{remarks[lost[0]].message}"
            )
        return betas[self.method]

    def table(self, factors: Factors, *, again: bool = False) -> pd.DataFrame:
        """Return a row for each situation, checked by OpenTURNS and, where the limit state allows, by integration.

        If it is asked for `again`, with other factors, OpenTURNS checks FORM and SORM only where one is the method.
        """
        table = self.labels.assign(weight=self.weights, method=self.method)
        try:
            columns, batches = self.design(factors, 1.0)
        except AnalysisError as error:
            return table.assign(beta=np.nan, pf=np.nan, **{REQUIRED: np.nan}, **status_columns(failure(error)))
        exact = ["integration"] if batches[0].integrate else []
        methods = list(dict.fromkeys([self.method, "form", "sorm", *exact]))
        checked = 0 if again and self.method == "integration" else 1 if exact else _CHECKED
        betas, governing, remarks = self._solve(batches, methods, checked)
        answers = [remarks.get(i, ReliabilityResult()).with_notes(*self.warnings) for i in range(len(table))]
        if exact:
            answers = list(map(self._judged, answers, betas[self.method], betas["integration"]))
        sampled = {}
        if np.isfinite(errors := np.concatenate([[], *(each.errors() for each in batches if each.errors)])).any():
            sampled = {"beta_se": errors[governing]}
            warnings = map(sampling_warning, betas[self.method].tolist(), errors[governing].tolist())
            answers = [answer.with_notes(*notes) for answer, notes in zip(answers, warnings)]
        shown = {name: np.concatenate([batch.columns[name] for batch in batches]) for name in batches[0].columns}
        names = np.repeat([batch.load_case for batch in batches], [len(batch.situations) for batch in batches])
        return table.assign(
            **columns,
            load_case=names[governing],
            **{name: values[governing] for name, values in shown.items()},
            beta=betas[self.method],
            pf=special.ndtr(-betas[self.method]),
            **{f"beta_{method}": betas[method] for method in ("form", "sorm", *exact)},
            **sampled,
            **pd.DataFrame(map(cache(status_columns), (each.notes for each in answers))),
        )

    def _judged(self, answer: ReliabilityResult, beta: float, integrated: float) -> ReliabilityResult:
        if abs(min(max(beta, LOWEST), HIGHEST) - integrated) > _FAR:
            text = (
                f"β by {self.method.upper()} differs by more than {_FAR} from β by integration, which is the more "
                'accurate. Set method = "integration".'
            )
            return answer.warn("far-from-integration", text)
        bound = (
            f"Integration can find β only between {LOWEST:g} and {HIGHEST:g}. The true value lies beyond the one shown."
        )
        return answer.warn("beta-is-bound", bound * (self.method == "integration" and not LOWEST < beta < HIGHEST))
