"""The specified strength (Mohadevan 2007, section 5.8), and the size and duration factors of CSA O86.

Rs = A·Cf·B·R05 / Kz,   A = 0.87,   Cf = 1 − 2.7·V/√n,   B = 1.58 − 2.18·V,   Kz = 1.03·(b·L)^−0.18
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from reliab.codes.figures import FIGURES
from reliab.errors import AnalysisError

SPECIFIED, _SIZE, DURATION = FIGURES["specified"], FIGURES["size"], FIGURES["duration"]


@dataclass(frozen=True, kw_only=True)
class Specified:
    normalisation_factor: float
    uncapped_normalisation_factor: float
    confidence_factor: float
    duration_factor: float
    size_factor: float
    specified_mpa: float


def normalisation(cov: float) -> float:
    return SPECIFIED["normalisation"][0] - SPECIFIED["normalisation"][1] * cov


def _confidence(cov: Any, n: int) -> Any:
    return 1 - SPECIFIED["confidence"] * cov / math.sqrt(n)


def specified_value(r05: Any, cov: Any, n: int, *, size_factor: float, cap: float) -> Any:
    """Return Rs, for arrays too. It is zero where a factor is not positive."""
    confidence, factor = np.maximum(_confidence(cov, n), 0), np.clip(normalisation(cov), 0, cap)
    return SPECIFIED["duration"] * confidence * factor * r05 / size_factor


def specified_strength(r05: float, cov: float, n: int, *, size_factor: float, cap: float) -> Specified:
    uncapped = normalisation(cov)
    factor = min(uncapped, cap)
    confidence = _confidence(cov, n)
    if min(r05, factor, confidence) <= 0:
        raise AnalysisError(
            f"With a CoV of {cov:.0%}, the formula for the specified strength gives no positive value. Check the data."
        )
    return Specified(
        normalisation_factor=factor,
        uncapped_normalisation_factor=uncapped,
        confidence_factor=confidence,
        duration_factor=SPECIFIED["duration"],
        size_factor=size_factor,
        specified_mpa=float(specified_value(r05, cov, n, size_factor=size_factor, cap=cap)),
    )


def older_size_factor(width: float, span: float) -> float:
    """Return Kz = 1.03·(b·L)^−0.18, not capped. Sizes are given in mm."""
    return SPECIFIED["size"][0] * (width * span / 1e6) ** -SPECIFIED["size"][1]


def size_effect(width: float, depth: float, span: Any) -> Any:
    """Return (130/b · 610/d · 9100/L)^0.1: the strength at this size over that at the standard size."""
    return (math.prod(_SIZE["standard"]) / (width * depth * span)) ** _SIZE["exponent"]


def present_size_factor(width: float, depth: float, span: Any) -> Any:
    """Return KZbg, which is the size effect up to 1.3. The cap limits what a design may gain, not what tests lose."""
    effect = size_effect(width, depth, span)
    return np.minimum(effect, _SIZE["cap"]) if np.ndim(effect) else min(effect, _SIZE["cap"])


def duration_factor(dead: Any, leading: Any, companion: Any = 0.0) -> Any:
    """Return KD = 1 − 0.5·log10(long-term / standard-term load), between 0.65 and 1."""
    standard = np.maximum(leading + DURATION["companion"] * companion, 1e-30)
    return np.maximum(1 - DURATION["slope"] * np.log10(np.maximum(dead / standard, 1)), DURATION["permanent"])
