"""Design situations: each is designed exactly to a code's factors, and its β found by the sweep engine."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from reliab.errors import AnalysisError
from reliab.methods.cases.sweep import sweep
from reliab.methods.core.answer import Answer
from reliab.methods.core.problem import Problem

Factors = Mapping[str, float]
MAX_SITUATIONS = 50_000
_CHECKED = 2  # cases of each batch that OpenTURNS checks, in each result that is reported


@dataclass(frozen=True, kw_only=True)
class Batch:
    """Cases that one sweep can solve: one load case of each of some situations."""

    problem: Problem
    situations: np.ndarray
    load_case: str = ""
    columns: Mapping[str, np.ndarray] = field(default_factory=dict)  # shown where the batch governs
    integrate: Callable[[Problem], float] | None = None  # β of one case, free of FORM's and SORM's error


# From the factors and a multiplier on each situation's design strength: columns that describe the designs,
# and the batches, always in the same order. A batch may hold other situations in each call, or none.
Design = Callable[[Factors, Any], tuple[dict[str, Any], list[Batch]]]


@dataclass(frozen=True, kw_only=True, eq=False)
class Situations:
    labels: pd.DataFrame
    weights: np.ndarray  # they add up to 1
    design: Design
    method: str
    doubts: tuple[str, ...] = ()
    _points: dict[tuple[int, int], np.ndarray] = field(default_factory=dict, init=False)

    def name(self, situation: int) -> str:
        cells = self.labels.iloc[situation].items()
        shown = (
            f"{key.replace('_', ' ')} {f'{value:.4g}' if isinstance(value, float) else value}" for key, value in cells
        )
        return ", ".join(shown) or "the only situation"

    def _solve(
        self, batches: list[Batch], methods: list[str], checked: int
    ) -> tuple[dict[str, np.ndarray], np.ndarray, dict[int, Answer]]:
        """Return β by each method, the batch that governs, and the answers that are not plainly ok."""
        betas = {method: np.full((len(batches), len(self.weights)), np.inf) for method in methods}
        remarks: dict[tuple[int, int], Answer] = {}
        for i, batch in enumerate(batches):
            if not len(own := batch.situations):
                continue
            # The design points of the last call are nearly those of this one.
            d = batch.problem.dimension
            points = self._points.setdefault((i, d), np.zeros((d, len(self.weights))))
            swept = sweep(batch.problem, len(own), methods, start=points[:, own], checked=checked, advice="")
            points[:, own] = swept.points
            for method in methods:
                betas[method][i, own] = swept.beta[method]
            remarks |= {(i, int(own[case])): each for case, each in swept.remarks[self.method].items()}
        governing = betas[self.method].argmin(axis=0)  # a NaN wins, so a failed load case is never hidden
        kept = {situation: answer for (i, situation), answer in remarks.items() if governing[situation] == i}
        return {method: values.min(axis=0) for method, values in betas.items()}, governing, kept

    def betas(self, factors: Factors, multiplier: Any = 1.0) -> np.ndarray:
        """Return each situation's β. Raise AnalysisError if any has none."""
        betas, _, remarks = self._solve(self.design(factors, multiplier)[1], [self.method], 0)
        if lost := [situation for situation, answer in remarks.items() if answer.failed]:
            raise AnalysisError(
                f"{len(lost)} of {len(self.weights)} situations have no β, the first being {self.name(lost[0])}: "
                f"{remarks[lost[0]].message}"
            )
        return betas[self.method]

    def table(self, factors: Factors) -> pd.DataFrame:
        """Return a row for each situation, from sweeps that OpenTURNS has checked."""
        table = self.labels.assign(weight=self.weights, method=self.method)
        try:
            columns, batches = self.design(factors, 1.0)
        except AnalysisError as error:
            return table.assign(beta=np.nan, pf=np.nan, status="failed", message=str(error))
        methods = list(dict.fromkeys([self.method, "form", "sorm"]))
        betas, governing, remarks = self._solve(batches, methods, _CHECKED)
        answers = [remarks.get(i, Answer()).warn(*self.doubts) for i in range(len(table))]
        shown = {name: np.zeros(len(table)) for name in batches[0].columns}
        for i, batch in enumerate(batches):
            governs = governing[batch.situations] == i
            for name, values in batch.columns.items():
                shown[name][batch.situations[governs]] = values[governs]
        return table.assign(
            **columns,
            load_case=np.array([batch.load_case for batch in batches])[governing],
            **shown,
            beta=betas[self.method],
            pf=special.ndtr(-betas[self.method]),
            beta_form=betas["form"],
            beta_sorm=betas["sorm"],
            status=[answer.status for answer in answers],
            message=[answer.message for answer in answers],
        )

    def integrated(self, factors: Factors, situation: int, load_case: str) -> float:
        """Return β of one situation by integration, or NaN where the limit state does not allow it."""
        found = (
            batch.integrate(batch.problem.take(int(np.argmax(batch.situations == situation))))
            for batch in self.design(factors, 1.0)[1]
            if batch.integrate and batch.load_case == load_case and situation in batch.situations
        )
        return min(found, default=np.nan)
