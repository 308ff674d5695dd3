"""The code's load combinations on a beam, each in every pattern of loading."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations

import numpy as np

from reliab.codes.formats import Combination, DesignEquation, LoadFactors
from reliab.codes.loads import KINDS, ROOF_LIVE, DesignLoads, Nominals
from reliab.members.layout import Layout
from reliab.members.loads.model import LoadModel
from reliab.probability.marginal import Array


def _directed(factors: Mapping[str, float], kinds: Iterable[str]) -> list[dict[str, float]]:
    """Return the factors with the wind in each direction that it has."""
    ways = [way for way in ("wind", "uplift") if way in kinds] if "wind" in factors else ["wind"]
    return [{way if kind == "wind" else kind: each for kind, each in factors.items()} for way in ways]


def _subsets(factors: Mapping[str, float]) -> Iterator[dict[str, float]]:
    for count in range(len(factors), -1, -1):
        yield from map(dict, combinations(factors.items(), count))


def every_combination(
    rows: Iterable[LoadFactors], kinds: Sequence[str], *, envelope: bool = False, overturning: bool = False
) -> list[LoadFactors]:
    """Return the `rows` also with a favourable dead load, and without any companion that might relieve the beam.

    The least values of an `envelope` also need them without their leading load, which never governs a check.
    """
    found: dict[object, LoadFactors] = {}
    for row in rows:
        deads = [
            each for each in (row.dead, row.favourable, row.overturning if overturning else None) if each is not None
        ]
        variable = [
            (leading, companions)
            for leading in _directed(row.leading, kinds)
            for some in _subsets(row.companions)
            for companions in _directed(some, kinds)
        ]
        for leading, companions in (*variable, *[({}, {})] * envelope):
            for dead in deads:
                key = dead, *leading.items(), None, *companions.items()
                found.setdefault(key, LoadFactors(dead=dead, leading=leading, companions=companions))
    return list(found.values())


@dataclass(frozen=True, kw_only=True, eq=False)
class NominalLoads:
    """The nominal loads on a beam at one spacing, as the code takes them."""

    layout: Layout
    code: DesignEquation
    model: LoadModel
    weight: float  # in N/mm
    spacing: float
    by_area: bool = True  # whether the occupancy load may be reduced
    _effects: dict[str, Array] = field(default_factory=dict, init=False)

    @property
    def given(self) -> DesignLoads:
        assert self.model.nominals
        return self.model.nominals

    @cached_property
    def line_loads(self) -> dict[str, Array]:
        """By kind, the line load on each segment from the area. Each segment has its own tributary area."""
        given, rules, areas = self.given, self.code.rules, self.layout.lengths * self.spacing
        on_area = {
            load.kind: load.nominal * (name not in self.model.off_area) for name, load in self.model.acting.items()
        }
        loads = {"dead": 0.0, **on_area}
        if loads.get("snow"):
            loads["snow"] = given.design_snow(rules)[0]
        if self.by_area:
            reduction = self.code.area_reduction(given.category, given.occupancy, given.area_reduction)
            loads = dict(Nominals(loads=loads).reduced(reduction.at(areas)).loads)
        found = {kind: each * self.spacing + 0 * areas for kind, each in loads.items()}
        if (roof := np.array([given.roof_live_load(rules, area) for area in areas])).any():
            found["roof_live"] = roof * self.spacing
        return found | {"dead": found["dead"] + self.weight}

    @cached_property
    def kinds(self) -> list[str]:
        return [kind for kind in KINDS if kind in self.line_loads]

    def effects(self, quantity: str) -> Array:
        """Return each kind's effect, as (kinds, patterns, places)."""
        if quantity not in self._effects:
            own = [self.layout.effect(quantity, kind, self.line_loads[kind]) for kind in self.kinds]
            self._effects[quantity] = np.array(own)
        return self._effects[quantity]

    def for_strength(self, *, envelope: bool = False, overturning: bool = False) -> "Combined":
        rows = self.code.load_factors(self.code.factors, [kind.replace("uplift", "wind") for kind in self.kinds])
        return Combined(self, every_combination(rows, self.kinds, envelope=envelope, overturning=overturning))

    def for_service(self, listed: Iterable[Combination]) -> "Combined":
        present = {kind.replace("uplift", "wind") for kind in self.kinds} - {"dead"}
        rows = (
            LoadFactors(
                dead=each.factors.get("dead", 0.0),
                leading={},
                companions={kind: factor for kind, factor in each.factors.items() if factor and kind in present},
            )
            for each in listed
        )
        return Combined(self, every_combination(rows, self.kinds))

    def unreduced(self) -> "NominalLoads":
        return replace(self, by_area=False)


@dataclass(frozen=True, eq=False)
class Combined:
    """Its load cases are numbered through the `rows`, and within each through the patterns."""

    loads: NominalLoads
    rows: Sequence[LoadFactors]

    @cached_property
    def factors(self) -> Array:
        return np.array([[row.on_loads.get(kind, 0.0) for kind in self.loads.kinds] for row in self.rows])

    def total(self, quantity: str) -> Array:
        """Return the effect, as (load cases, places)."""
        effects = self.loads.effects(quantity)
        return (self.factors @ effects.reshape(len(effects), -1)).reshape(-1, effects.shape[2])

    def _combination(self, row: LoadFactors, adverse: Iterable[Array | float]) -> Combination:
        code, loads = self.loads.code, dict(zip(self.loads.kinds, adverse))
        return code.combination(
            row, code.with_optional(code.factors), Nominals(loads={kind: loads[kind] for kind in row.on_loads})
        )

    def durations(self, quantity: str, total: Array) -> Array:
        """Return the duration factor. KD depends on the shares of the loads in the `total` effect at each place."""
        effects = self.loads.effects(quantity)
        found = np.empty((len(self.rows), *effects.shape[1:]))
        for i, (row, own) in enumerate(zip(self.rows, total.reshape(found.shape))):
            varies = self.loads.code.duration_rule == "logarithmic" and len(row.on_loads) > 1
            found[i] = self._combination(
                row, np.maximum(np.sign(own) * effects, 0) if varies else np.ones(len(effects))
            ).duration
        return found.reshape(total.shape)

    def split(self, case: int) -> tuple[LoadFactors, int]:
        row, pattern = divmod(int(case), len(self.loads.layout.patterns))
        return self.rows[row], pattern

    def parts(self, quantity: str, case: int, place: int) -> dict[str, float]:
        """Return the unfactored effect of each load that acts in this load case."""
        row, pattern = self.split(case)
        effects = zip(self.loads.kinds, self.loads.effects(quantity)[:, pattern, place].tolist())
        return {kind: effect for kind, effect in effects if row.on_loads.get(kind) and self._acts(kind)}

    def _acts(self, kind: str) -> bool:
        return kind != "dead" or bool(self.loads.line_loads[kind].any() or kind in self.loads.layout.own)

    def kd_loads(self, quantity: str, case: int, place: int, sign: float) -> tuple[float, float]:
        row, pattern = self.split(case)
        return self._combination(row, np.maximum(sign * self.loads.effects(quantity)[:, pattern, place], 0)).kd_loads

    def text(self, case: int) -> str:
        factors = self.split(case)[0].on_loads
        acting = [kind for kind in self.loads.kinds if factors.get(kind) and self._acts(kind)]
        terms = (("" if factors[kind] == 1 else f"{factors[kind]:.4g}") + KINDS[kind]["symbol"] for kind in acting)
        return " + ".join(terms) + " (uplift)" * ("uplift" in acting)

    def pattern_text(self, case: int) -> str:
        row, pattern = self.split(case)
        return self.loads.layout.pattern_text(pattern, row.on_loads)

    def least_load(self, case: int) -> str:
        """Return the code's least roof load, if this load case holds one."""
        kinds, loads = self.split(case)[0].on_loads, self.loads
        raised = "snow" in kinds and loads.line_loads["snow"].any()
        return ROOF_LIVE if "roof_live" in kinds else loads.given.design_snow(loads.code.rules)[1] if raised else ""
