"""What may be required of a simulated beam: its MOE, its specified strength and a β, each with its sampling error."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from reliab.members.strength.fitting import Summary, summarise
from reliab.methods.core.result import ReliabilityResult
from reliab.notes import Note
from reliab.probability.marginal import Array

_BATCHES = 50
_PER_BETA = 0.3  # about the rise in ln strength that adds 1 to β. It only weighs one shortfall against another


def levels(moe: float | None, specified: float | None, beta: float | None) -> Array:
    """Return the figures on one scale, on which 0.01 is about 1%. None asks for nothing."""
    logs = [math.log(each) if each else -math.inf for each in (moe, specified)]
    return np.array(logs if beta is None else [*logs, _PER_BETA * beta])


@dataclass(frozen=True, kw_only=True)
class Merits:
    moe: float
    specified: float
    answer: ReliabilityResult | None
    moe_error: float = 0.0
    specified_error: float = 0.0
    beta_error: float = 0.0
    warnings: tuple[Note, ...] = ()

    @property
    def levels(self) -> Array:
        return levels(self.moe, self.specified, self.answer.beta if self.answer else None)

    @property
    def level_errors(self) -> Array:
        errors = [self.moe_error / self.moe, self.specified_error / self.specified, _PER_BETA * self.beta_error]
        return np.array(errors[: 3 if self.answer else 2])


def merits_of(
    mor: Array,
    moe: Array,
    specify: Callable[[Summary], float],
    answer: ReliabilityResult | None,
    *,
    warnings: tuple[Note, ...],
    with_errors: bool,
) -> Merits:
    """The error of the specified strength is that of the mean of its values in batches."""
    errors = {}
    if with_errors:
        batches = [specify(summarise(each)) for each in np.array_split(mor, min(_BATCHES, len(mor) // 100))]
        errors = {
            "moe_error": float(moe.std(ddof=1) / math.sqrt(len(moe))),
            "specified_error": float(np.std(batches, ddof=1) / math.sqrt(len(batches))),
            "beta_error": float(np.nan_to_num(answer.error)) if answer else 0.0,
        }
    warnings = answer.notes if answer else warnings  # that holds the beam's own
    return Merits(moe=float(moe.mean()), specified=specify(summarise(mor)), answer=answer, warnings=warnings, **errors)
