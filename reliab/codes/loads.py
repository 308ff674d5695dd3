"""The nominal loads as a code takes them: occupancy reduced by area, and the least loads on a roof."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import cache
from typing import Any

import numpy as np

from reliab import units
from reliab.packaged import packaged_toml

LOAD_RULES = packaged_toml("codes/loads.toml")
KINDS = LOAD_RULES.pop("kinds")
DEFAULT_CATEGORY = "office"  # whose rules an occupancy of no category takes
ROOF_LIVE, MINIMUM_SNOW, RAIN_ON_SNOW = "roof live load", "minimum snow load", "rain-on-snow surcharge"


@dataclass(frozen=True, kw_only=True)
class AreaReduction:
    """The factor on an occupancy load; by default 1. Each field may be an array, with a value for each situation."""

    constant: Any = 1.0
    area_m2: Any = 0.0
    power: Any = 0.5
    least: Any = 0.0

    def at(self, area: Any) -> Any:
        """`area` is in mm²."""
        return np.clip(self.constant + (self.area_m2 * 1e6 / area) ** self.power, self.least, 1.0)

    @property
    def applies(self) -> bool:
        return bool(np.any(self.constant < 1))

    @staticmethod
    def stacked(some: Sequence["AreaReduction"]) -> "AreaReduction":
        return AreaReduction(
            **{f.name: np.array([getattr(each, f.name) for each in some]) for f in fields(AreaReduction)}
        )


def permitted_reduction(rules: str, category: str, nominal: float) -> AreaReduction:
    """Return the reduction that a code permits. A typed format, which has no `rules`, takes that of NBC 2020."""
    figures = dict(LOAD_RULES[rules or "csa"]["reduction"].get(category or DEFAULT_CATEGORY, {}))
    within = figures.pop("from_kpa", 0) <= round(nominal * 1e3, 9) <= figures.pop("to_kpa", math.inf)
    return AreaReduction(**figures) if within and nominal else AreaReduction()


@dataclass(frozen=True, kw_only=True)
class Nominals:
    """What enters a design equation. Each value may be an array, with one for each situation."""

    loads: Mapping[str, Any]  # by kind, in MPa
    strength: Any = 1.0
    size: Any = 1.0  # KZbg
    volume_exponent: Any = 0.1  # of the NDS's CV
    has_duration: Any = True  # whether the code's duration factor applies, as it does to timber

    def of(self, kind: str) -> Any:
        return self.loads.get(kind, 0.0)

    @property
    def occupancy(self) -> Any:
        return sum((each for kind, each in self.loads.items() if "occupancy" in KINDS[kind]), 0.0)

    def reduced(self, factor: Any) -> "Nominals":
        """Return them with the occupancy load times this `factor`."""
        loads = {kind: each * factor if "occupancy" in KINDS[kind] else each for kind, each in self.loads.items()}
        return replace(self, loads=loads)


@dataclass(frozen=True, kw_only=True)
class DesignLoads(Nominals):
    """The nominal loads on one beam, with the choices that decide what a code makes of them."""

    category: str = ""
    area_reduction: bool | None = None  # by default the design format decides
    ground_snow: float | None = None
    roof_live: bool | float = False  # true takes the code's own
    minimum_snow: bool = False
    rain_on_snow: bool = False

    def roof_live_load(self, rules: str, area: float) -> float:
        """Return the roof live load on this `area`, in mm². A load that the user gives is not reduced."""
        if self.roof_live is not True or not rules:
            return float(self.roof_live) if rules else 0.0
        figures = LOAD_RULES[rules]["roof_live"]
        share = np.interp(area / 1e6, figures["areas_m2"], [1.0, figures["least"]]) if "least" in figures else 1.0
        return float(share * _pressure(figures["load"]))

    def design_snow(self, rules: str) -> tuple[float, str]:
        """Return the snow load for design, and the rule that raised it, if one did."""
        figures, options = LOAD_RULES.get(rules, {}), [(snow := self.of("snow"), "")]
        if snow and "minimum_snow" in figures:
            ground, rain = self.ground_snow or snow / figures["roof_ratio"], figures["rain_on_snow"]
            if self.minimum_snow:
                options.append((min(ground, _pressure(figures["minimum_snow"])), MINIMUM_SNOW))
            if self.rain_on_snow and ground <= _pressure(rain["up_to_ground"]) * (1 + 1e-3):  # 0.958 kPa is 20 psf
                options.append((snow + _pressure(rain["load"]), RAIN_ON_SNOW))
        return max(options, key=lambda each: each[0])


@cache
def _pressure(text: str) -> float:
    return units.parse(text, "stress")
