"""A limit state in standard normal space: G(u) = g(x(z)), with z = L·u and x_i = F_i⁻¹(Φ(z_i)).

A copula transforms the z of its variables once more.
Constants take no dimension. Points are columns: `u` has the shape (variables, ..., cases), and a problem
whose marginals hold arrays is a whole sweep of cases.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from itertools import combinations
from typing import Any

import numpy as np

from reliab.errors import AnalysisError
from reliab.methods.core.copulas import Copula
from reliab.methods.core.meter import Meter
from reliab.methods.core.nataf import Correlation, copula_correlation
from reliab.probability.marginal import Array, Marginal, constant

PILOT_SIZE = 2000
_GRADIENT_STEP = 1e-4
_HESSIAN_STEP = 1e-2


@dataclass(frozen=True, kw_only=True, eq=False)
class Problem:
    """`g` takes each variable by keyword, as arrays that broadcast together; g < 0 is failure."""

    g: Callable[..., Any]
    variables: Mapping[str, Marginal]
    correlation: Sequence[Correlation] = ()
    copulas: Sequence[Copula] = ()  # of variables that have no `correlation`
    meter: Meter = field(default_factory=Meter)  # shared with the problems that are made from this one
    fill: float = math.nan  # what stands for a NaN

    @cached_property
    def names(self) -> list[str]:
        """The random variables, in the order of u."""
        return [name for name, marginal in self.variables.items() if not marginal.is_constant]

    @property
    def dimension(self) -> int:
        return len(self.names)

    @cached_property
    def cholesky(self) -> Array | None:
        random = {name: self.variables[name] for name in self.names}
        pairs = [pair for pair in self.correlation if pair[0] in random and pair[1] in random]
        return np.linalg.cholesky(copula_correlation(random, pairs)) if pairs else None

    def changed(self, changes: Mapping[str, Marginal]) -> "Problem":
        return replace(self, variables={**self.variables, **changes})

    def given(self, **values: Any) -> "Problem":
        return self.changed({name: constant(value) for name, value in values.items()})

    def take(self, cases: Any) -> "Problem":
        """Return some cases of a sweep or, for an integer, one of them as a single problem."""
        taken = self.changed({name: each.take(cases) for name, each in self.variables.items()})
        if not self.correlation_varies:
            vars(taken)["cholesky"] = self.cholesky  # spare the Nataf integrals
        return taken

    @property
    def correlation_varies(self) -> bool:
        names = {name for pair in self.correlation for name in pair[:2]}
        return any(self.variables[name].varies for name in names & set(self.names))

    def negated(self) -> "Problem":
        return self._of_margin(np.negative, fill=-self.fill)

    def filled(self, *, fails: bool) -> "Problem":
        """Return the problem in which a NaN is a failure, or is safe."""
        return self._of_margin(np.positive, fill=-self.scale if fails else self.scale)

    def _of_margin(self, function: Callable[[Any], Any], fill: float) -> "Problem":
        made = replace(self, g=lambda **values: function(self.g(**values)), fill=fill)
        vars(made).update(pilot=function(self.pilot), cholesky=self.cholesky)  # spare their cost
        return made

    def _correlate(self, u: Array) -> Array:
        return u if self.cholesky is None else np.tensordot(self.cholesky, u, 1)

    def physical(self, u: Array) -> dict[str, Array]:
        z = dict(zip(self.names, self._correlate(u)))
        return {name: self.variables[name].at(each) for name, each in (z | self._by_copulas(z)).items()}

    def _by_copulas(self, z: Mapping[str, Array]) -> dict[str, Array]:
        found: dict[str, Array] = {}
        for copula in filter(None, (each.among(z) for each in self.copulas)):
            found.update(zip(copula.names, copula.dependent(np.array([z[name] for name in copula.names]))))
        return found

    @property
    def discrete(self) -> list[str]:
        return [name for name, each in self.variables.items() if each.is_discrete]

    def _margin(self, values: Mapping[str, Array], shape: tuple[int, ...]) -> Array:
        self.meter.spend(math.prod(shape))
        constants = {name: each.location for name, each in self.variables.items() if each.is_constant}
        return np.clip(np.broadcast_to(self.g(**constants, **values), shape), -1e150, 1e150)

    def __call__(self, u: Array) -> Array:
        with np.errstate(all="ignore"):
            g = self._margin(self.physical(u), u.shape[1:])
            if (undefined := np.isnan(g)).any():
                self._record_undefined(u[:, undefined])
                return np.where(undefined, self.fill, g)
        return g

    def at_shared(self, u: Array, cases: int) -> Array:
        """Return G as (points, cases), at points that all the cases share, and so are transformed once."""
        with np.errstate(all="ignore"):
            return self._margin(self.physical(u[:, :, None]), (u.shape[1], cases))

    def _around(self, u: Array, offsets: Array, step: float) -> Array:
        """Return g at z + step·offset. Each variable takes three values only, so few are transformed."""
        shifts = np.array([0.0, step, -step])[:, None]
        moved = [(name, z + shifts, column) for name, z, column in zip(self.names, self._correlate(u), offsets.T)]
        with np.errstate(all="ignore"):
            values = {name: self.variables[name].at(z)[column] for name, z, column in moved}
            dependent = self._by_copulas({name: z[column] for name, z, column in moved}) if self.copulas else {}
            values |= {name: self.variables[name].at(z) for name, z in dependent.items()}
            return self._margin(values, (len(offsets), u.shape[1]))

    def gradient(self, u: Array) -> tuple[Array, Array]:
        """Return G and its gradient at the columns of `u`, by central differences."""
        d = self.dimension
        g = self._around(u, _stencil(d)[: 2 * d + 1], _GRADIENT_STEP)
        slope = (g[1 : d + 1] - g[d + 1 :]) / (2 * _GRADIENT_STEP)
        return g[0], slope if self.cholesky is None else self.cholesky.T @ slope

    def hessian(self, u: Array, step: float = _HESSIAN_STEP) -> Array:
        """Return the second derivatives, with the shape (cases, variables, variables)."""
        d = self.dimension
        g = self._around(u, _stencil(d), step)
        straight = g[1 : d + 1] + g[d + 1 : 2 * d + 1] - 2 * g[0]
        i, j = np.triu_indices(d, 1)
        forward, backward = np.split(g[2 * d + 1 :], 2)
        second = np.empty((d, d, u.shape[1]))
        second[i, j] = second[j, i] = (forward + backward - 2 * g[0] - straight[i] - straight[j]) / 2
        second[range(d), range(d)] = straight
        second = np.moveaxis(second, -1, 0) / step**2
        return second if self.cholesky is None else self.cholesky.T @ second @ self.cholesky

    @cached_property
    def pilot(self) -> Array:
        """G at a fixed random sample: its scale, which side is rare, and a rough check on every answer."""
        if not self.dimension:
            raise AnalysisError("Nothing in the limit state is random. Give a variable a distribution.")
        g = self(fixed_sample(self.dimension, int(np.clip(self.meter.limit / 8, 8, PILOT_SIZE))))
        if np.isnan(g).sum() > 0.02 * min((g < 0).sum(), (g >= 0).sum()):
            raise self.undefined()
        return g

    @cached_property
    def scale(self) -> float:
        """A typical change of G. Dividing by it frees OpenTURNS's absolute tolerances from units."""
        lower, upper = np.nanquantile(self.pilot, [0.25, 0.75])
        return float(upper - lower or np.nanmax(np.abs(self.pilot)) or 1.0)

    def undefined(self, more: str = "") -> AnalysisError:
        return AnalysisError(
            f"The limit state is not a number (NaN) at {self.meter.nearest_undefined[1]}. {more}Look for a root or "
            "logarithm of a negative value, or 0/0; or choose a distribution that stays in range."
        )

    def _record_undefined(self, u: Array) -> None:
        self.meter.undefined += u.shape[1]
        distances = np.linalg.norm(u, axis=0)
        if distances.min() < self.meter.nearest_undefined[0] and not any(x.varies for x in self.variables.values()):
            point = list(self.physical(u[:, distances.argmin()]).items())
            place = ", ".join(f"{name} = {value:.4g}" for name, value in point[:8])
            self.meter.nearest_undefined = (float(distances.min()), place)


@cache
def fixed_sample(dimension: int, size: int) -> Array:
    return np.random.default_rng(dimension).standard_normal((dimension, size))


@cache
def _stencil(dimension: int) -> Array:
    """The centre; a step up, then down, along each axis; then up, and down, along each pair of axes."""
    axes = np.eye(dimension, dtype=np.int8)
    pairs = np.array([a + b for a, b in combinations(axes, 2)], dtype=np.int8).reshape(-1, dimension)
    return np.vstack([np.zeros((1, dimension), np.int8), axes, -axes, pairs, -pairs])
