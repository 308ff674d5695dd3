"""Each code's rules for a glulam beam, under the name that its design formats give."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from reliab import units
from reliab.codes.formats import Combination, DesignEquation, Factors
from reliab.codes.glulam import csa, eurocode, nds
from reliab.codes.glulam.steps import FIGURES, CalculationSteps, ResultOnly, Span
from reliab.codes.loads import DEFAULT_CATEGORY, LOAD_RULES


@dataclass(frozen=True, kw_only=True)
class DeflectionLimit:
    """The deflection may be the span over `ratio`, under the heaviest of `loads`, which hold a factor for each load."""

    title: str  # as in "span/180 under the total load"
    ratio: float
    loads: tuple[Mapping[str, float], ...]
    remark: str = "serviceability combination"  # on those factors, for a calculation
    by_area: bool = True  # whether a code that reduces the occupancy load does so here
    replaced_by: str = ""  # "total" or "variable": a study's own limit under those loads takes its place

    def most(self, load: str) -> float:
        return max(each.get("wind" if load == "uplift" else load, 0.0) for each in self.loads)

    def combinations(self) -> list[Combination]:
        """Storage takes the occupancy's factor. The roof live load stands in for snow, with the dead load alone."""
        rows = [{**each, "storage": each.get("occupancy", 0.0)} for each in self.loads]
        rows.append({"dead": self.most("dead"), "roof_live": float(self.most("snow") > 0)})
        return [Combination(factors=each) for each in rows]


@dataclass(frozen=True, kw_only=True)
class Rules:
    figures: Mapping[str, Any]
    resistances: Mapping[str, Callable[..., None]]  # each adds its steps, from a Span, values, factors and a Duration
    slenderness: Callable[[Span], Any]
    size_factor: Callable[[Span], Any]
    shear_factor: Callable[[Span], Any]
    over_listed: Callable[[float], float]  # the 5th percentile over the listed strength, at a CoV

    @property
    def title(self) -> str:
        return self.figures["title"]

    def steps(self, state: str, *given: Any) -> CalculationSteps:
        """Return the steps to the resistance in "bending" or "shear", or with a `Bearing` too in "bearing"."""
        self.resistances[state](steps := CalculationSteps(), *given)
        return steps

    def resistance(self, state: str, *given: Any) -> Any:
        """Return the last of those steps alone, which may be an array."""
        self.resistances[state](steps := ResultOnly(), *given)
        return steps.result

    def too_slender(self, span: Span) -> bool:
        return self.slenderness(span) > self.figures.get("most_slender", float("inf"))

    def stiffness_factor(self, span: Span) -> float:
        return self.figures["wet"]["moe"] if span.wet else 1.0

    def sections(self) -> tuple[list[float], float]:
        """Return the standard widths, and the step between depths."""
        table = self.figures["sections"]
        step, *widths = (units.parse(f"{each} {table['unit']}", "length") for each in (table["step"], *table["widths"]))
        return widths, step

    def deflection_limits(
        self, factors: Factors, category: str | None, *, wet: bool, wind: bool = False
    ) -> list[DeflectionLimit]:
        """`category` is that of a floor's occupancy, and None for a roof."""
        table, use, limits = self.figures["deflection"], "roof" if category is None else "floor", []
        if category == "storage" and "psi_storage" in factors:
            factors = {**factors, "psi_occupancy": factors["psi_storage"]}
        for limit in (each for each in table["limits"] if each.get("on", use) == use):
            if not (rows := [*limit.get("loads", ()), *limit.get("with_wind", []) * wind]):
                continue
            loads = [{load: factors.get(value, value) for load, value in each.items()} for each in rows]
            if category == "storage" and table.get("long_term_in_full"):
                loads = [each | {"occupancy": 1.0} for each in loads]
            if limit.get("creeps"):
                kdef, lasting = table["creep"]["wet" if wet else "dry"], _quasi_permanent(factors, category)
                loads = [{load: value + kdef * lasting[load] for load, value in each.items()} for each in loads]
            figures = {key: limit[key] for key in ("title", "ratio", "remark", "replaced_by") if key in limit}
            limits.append(DeflectionLimit(**figures, loads=tuple(loads)))
        return limits


def _quasi_permanent(factors: Factors, category: str | None) -> dict[str, float]:
    """Return ψ2 of each load: the share of it that creeps."""
    given, listed = factors["psi2_occupancy"], LOAD_RULES["eurocode"]["psi2"][category or DEFAULT_CATEGORY]
    return {"dead": 1.0, "occupancy": listed if math.isnan(given) else given, "snow": factors["psi2_snow"], "wind": 0.0}


def title_of(code: DesignEquation) -> str:
    return code.title or RULES[code.rules].title


RULES = {
    name: Rules(
        figures=FIGURES[name],
        resistances={"bending": module.bending, "shear": module.shear, "bearing": module.bearing},
        slenderness=module.slenderness,
        size_factor=module.size_factor,
        shear_factor=module.shear_factor,
        over_listed=module.over_listed,
    )
    for name, module in {"csa": csa, "eurocode": eurocode, "nds": nds}.items()
}
