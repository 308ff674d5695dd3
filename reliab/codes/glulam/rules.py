"""Each code's rules for a glulam beam, under the name that its design formats give."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from reliab import units
from reliab.codes.formats import Factors
from reliab.codes.glulam import csa, eurocode, nds
from reliab.codes.glulam.working import FIGURES, Duration, Span, Values, Working

Resistance = Callable[[Span, Values, Factors, Duration], Working]


@dataclass(frozen=True, kw_only=True)
class SagLimit:
    """The sag may be the span over `ratio`, under the heaviest of `loads`, which hold a factor for each load."""

    name: str
    ratio: float
    loads: tuple[Mapping[str, float], ...]
    by_area: bool = True  # whether a code that reduces the occupancy load does so here

    def most(self, load: str) -> float:
        return max(each.get(load, 0.0) for each in self.loads)


@dataclass(frozen=True, kw_only=True)
class Rules:
    figures: Mapping[str, Any]
    resistances: Mapping[str, Resistance]  # of "bending" and of "shear"
    slenderness: Callable[[Span], float]
    size_factor: Callable[[Span], float]
    shear_factor: Callable[[Span], float]
    over_listed: Callable[[float], float]  # the 5th percentile over the listed strength, at a CoV

    @property
    def title(self) -> str:
        return self.figures["title"]

    def too_slender(self, span: Span) -> bool:
        return self.slenderness(span) > self.figures.get("most_slender", float("inf"))

    def stiffness_kept(self, span: Span) -> float:
        return self.figures["wet"]["moe"] if span.wet else 1.0

    def sections(self) -> tuple[list[float], float]:
        """Return the standard widths, and the step between depths."""
        table = self.figures["sections"]
        step, *widths = (units.parse(f"{each} {table['unit']}", "length") for each in (table["step"], *table["widths"]))
        return widths, step

    def sag_limits(self, *, floor: bool, wet: bool) -> list[SagLimit]:
        table, use, limits = self.figures["sag"], "floor" if floor else "roof", []
        for limit in (each for each in table["limits"] if each.get("on", use) == use):
            creep = table["creep"] if limit.get("creeps") else {}
            more = creep.get("wet" if wet else "dry", 0.0)
            loads = (
                {key: value + more * creep.get(key, 0.0) for key, value in each.items()} for each in limit["loads"]
            )
            limits.append(SagLimit(name=limit["name"], ratio=limit["ratio"], loads=tuple(loads)))
        return limits


RULES = {
    name: Rules(
        figures=FIGURES[name],
        resistances={"bending": module.bending, "shear": module.shear},
        slenderness=module.slenderness,
        size_factor=module.size_factor,
        shear_factor=module.shear_factor,
        over_listed=module.over_listed,
    )
    for name, module in {"csa": csa, "eurocode": eurocode, "nds": nds}.items()
}
