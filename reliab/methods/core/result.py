"""What a method returns."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from reliab.notes import failure, status_columns
from reliab.result import Result
from reliab.words import beta_text, in_words, place_text, probability_text


@dataclass(frozen=True, kw_only=True, eq=False)
class ReliabilityResult(Result):
    """A reliability index.

    Attributes
    ----------
    beta : float
        β = −Φ⁻¹(Pf). It is NaN if the method has no result, and `warnings` then says why.
    error : float
        Its standard error, where it rests on a sample. `interval` then holds it at 95% confidence.
    method, limit_state, load_case : str
        How it was found, what it is for, and the load case that governs.
    position, where, pattern : float, str, str
        Unless the beam is a simple span under a uniform load: the weakest section, in mm from the left end and in
        words, and the pattern of loading that governs.
    design_point, importance : mapping
        From FORM and SORM: each variable's value at the design point, in MPa or as a plain factor, and its share α² of
        the uncertainty.

    Examples
    --------
    >>> from reliab.examples import roof
    >>> found = roof.reliability(method="form")
    >>> found.load_case, max(found.importance, key=found.importance.get)
    ('snow', 'roof_factor')
    """

    beta: float = math.nan
    error: float = math.nan
    interval: tuple[float, float] = (math.nan, math.nan)
    evaluations: int = 0
    method: str = ""
    limit_state: str = ""
    load_case: str = ""
    position: float = math.nan
    where: str = ""
    pattern: str = ""
    design_point: Mapping[str, float] = field(default_factory=dict)
    importance: Mapping[str, float] = field(default_factory=dict)

    @property
    def pf(self) -> float:
        """The probability of failure."""
        return float(special.ndtr(-self.beta))

    def to_frame(self) -> pd.DataFrame:
        """Return the result as a table of one row."""
        labels = {key: getattr(self, key) for key in ("limit_state", "method", "load_case")}
        return pd.DataFrame([labels | {"beta_se": self.error} | beta_columns(self)])

    def _shown(self) -> tuple[str, pd.DataFrame]:
        if self.failed:
            return "No reliability index was found.", pd.DataFrame()
        state = f" in {in_words('limit_state', self.limit_state)}" * bool(self.limit_state)
        case = f" under {in_words('load_case', self.load_case)}" * bool(self.load_case)
        method = f", by {in_words('method', self.method)}" * bool(self.method)
        text = (
            f"Reliability index{state}{case}: β = {beta_text(self.beta)}{method}. This corresponds to a failure "
            f"probability of {probability_text(self.beta)} in the reference period."
        )
        if self.where:
            text += f" The weakest section is {place_text(self.where)}{f', with {self.pattern}' * bool(self.pattern)}."
        rows = [(in_words("variable", name), f"{share:.0%}") for name, share in self.importance.items()]
        return text, pd.DataFrame(rows, columns=["variable", "share of the uncertainty (α²)"])


def beta_columns(result: ReliabilityResult) -> dict[str, Any]:
    return {"beta": result.beta, "pf": result.pf, **status_columns(result.notes)}


def failed(reason: object, code: str = "") -> ReliabilityResult:
    return ReliabilityResult(notes=tuple(failure(reason, code)))


def index(pf: Any) -> Any:
    return -special.ndtri(pf)


def index_error(pf: float, error: float) -> float:
    """Return the standard error of β from that of `pf`."""
    return float(error * math.sqrt(2 * math.pi) * np.exp(min(index(pf) ** 2 / 2, 700)))


def from_count(failures: int, n: int) -> ReliabilityResult:
    """Return the answer of `n` independent trials, with Clopper and Pearson's interval."""
    pf = failures / n
    lower = special.betaincinv(failures, n - failures + 1, 0.025) if failures else 0.0
    upper = special.betaincinv(failures + 1, n - failures, 0.975) if failures < n else 1.0
    return ReliabilityResult(
        beta=float(index(pf)),
        error=index_error(pf, math.sqrt(pf * (1 - pf) / n)),
        interval=(float(index(upper)), float(index(lower))),
    )


def from_mean(pf: float, error: float, *, spread: float = 1.96) -> ReliabilityResult:
    """Return the answer of an estimate `pf` with a standard `error`."""
    beta, beta_error = float(index(pf)), index_error(pf, error)
    interval = (beta - spread * beta_error, beta + spread * beta_error)
    return ReliabilityResult(beta=beta, error=beta_error, interval=interval)
