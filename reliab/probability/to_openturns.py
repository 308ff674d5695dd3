"""A marginal as a distribution of OpenTURNS: one of its own classes where it has the family."""

import math
from typing import Any

import numpy as np
import openturns as ot
from scipy import special

from reliab.probability.marginal import Marginal

_U = np.linspace(-9, 9, 18_001)
_NEVER_FLOORED = -3.7  # of the reduced variate, under which a Gumbel has a probability of 3e-18


class _ByQuantiles(ot.PythonDistribution):
    def __init__(self, marginal: Marginal) -> None:
        super().__init__(1)
        self.marginal, self.x = marginal, np.maximum.accumulate(marginal.at(_U))
        self.slopes = np.maximum(np.gradient(self.x, _U), 1e-9 * np.ptp(self.x))

    def _standard(self, point: Any) -> float:
        return float(np.interp(point[0], self.x, _U, left=-np.inf, right=np.inf))

    def getRange(self) -> ot.Interval:
        return ot.Interval([self.x[0]], [self.x[-1]], [False], [False])

    def computeCDF(self, point: Any) -> float:
        return float(special.ndtr(self._standard(point)))

    def computeComplementaryCDF(self, point: Any) -> float:
        return float(special.ndtr(-self._standard(point)))

    def computePDF(self, point: Any) -> float:
        u = self._standard(point)
        return math.exp(-(u**2) / 2) / math.sqrt(2 * math.pi) / float(np.interp(u, _U, self.slopes))

    def computeQuantile(self, probability: float, tail: bool = False) -> list[float]:
        return [float(self.marginal.at(np.clip(special.ndtri(probability), _U[0], _U[-1]) * (-1 if tail else 1)))]

    def getSample(self, size: int) -> np.ndarray:
        return self.marginal.at(np.array(ot.Normal().getSample(size)))

    def getRealization(self) -> list[float]:
        return list(self.getSample(1)[0])

    def getMean(self) -> list[float]:
        return [float(self.marginal.mean)]

    def getStandardDeviation(self) -> list[float]:
        return [float(self.marginal.sd)]


def to_openturns(marginal: Marginal, description: str) -> ot.Distribution:
    location, scale, shape = float(marginal.location), float(marginal.scale), marginal.shape
    family = "gumbel" if marginal.family == "floored gumbel" and shape < _NEVER_FLOORED else marginal.family
    own = {
        "constant": lambda: ot.Dirac(location),
        "normal": lambda: ot.Normal(location, scale),
        "uniform": lambda: ot.Uniform(location, location + scale),
        "gumbel": lambda: ot.Gumbel(scale, location),
        "gev": lambda: ot.GeneralizedExtremeValue(location, scale, float(shape)),
        "lognormal": lambda: ot.LogNormal(math.log(scale), float(shape), location),
        "weibull": lambda: ot.WeibullMin(scale, float(shape), location),
        "gamma": lambda: ot.Gamma(float(shape), 1 / scale, location),
    }
    distribution = ot.Distribution(own[family]() if family in own else _ByQuantiles(marginal))
    distribution.setDescription([description])
    return distribution
