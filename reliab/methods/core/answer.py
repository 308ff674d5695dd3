"""What a method returns."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import special


@dataclass(frozen=True, kw_only=True)
class Answer:
    """A reliability index. `error` is its standard error, and `interval` holds it at 95% confidence."""

    beta: float = math.nan
    status: str = "ok"
    message: str = ""
    error: float = math.nan
    interval: tuple[float, float] = (math.nan, math.nan)
    evaluations: int = 0
    used: str = ""

    @property
    def pf(self) -> float:
        return float(special.ndtr(-self.beta))

    @property
    def failed(self) -> bool:
        return self.status == "failed"

    def warn(self, *messages: str) -> "Answer":
        """Return this answer as a warning, if any of the `messages` has text."""
        if self.failed or not any(messages):
            return self
        return replace(self, status="warning", message=" ".join(filter(None, (self.message, *messages))))

    def complement(self) -> "Answer":
        return replace(self, beta=-self.beta, interval=(-self.interval[1], -self.interval[0]))

    def verdict(self) -> dict[str, Any]:
        return {"status": self.status, "message": self.message}

    def columns(self) -> dict[str, Any]:
        return {"beta": self.beta, "pf": self.pf, **self.verdict()}


def failed(message: object) -> Answer:
    return Answer(status="failed", message=str(message))


def index(pf: Any) -> Any:
    return -special.ndtri(pf)


def index_error(pf: float, error: float) -> float:
    """Return the standard error of β from that of `pf`."""
    return float(error * math.sqrt(2 * math.pi) * np.exp(min(index(pf) ** 2 / 2, 700)))


def from_count(failures: int, n: int) -> Answer:
    """Return the answer of `n` independent trials, with Clopper and Pearson's interval."""
    pf = failures / n
    lower = special.betaincinv(failures, n - failures + 1, 0.025) if failures else 0.0
    upper = special.betaincinv(failures + 1, n - failures, 0.975) if failures < n else 1.0
    return Answer(
        beta=float(index(pf)),
        error=index_error(pf, math.sqrt(pf * (1 - pf) / n)),
        interval=(float(index(upper)), float(index(lower))),
    )


def from_mean(pf: float, error: float, *, spread: float = 1.96) -> Answer:
    """Return the answer of an estimate `pf` with a standard `error`."""
    beta, beta_error = float(index(pf)), index_error(pf, error)
    interval = (beta - spread * beta_error, beta + spread * beta_error)
    return Answer(beta=beta, error=beta_error, interval=interval)
