"""Editions of a code: design equations that are compared on the same design situations."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import nullcontext, suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from reliab import arguments as read
from reliab.calibration.factors import BOUNDS, FactorSearch
from reliab.calibration.materials.design import factor_names, resistance_factors
from reliab.calibration.materials.material import Material
from reliab.codes.formats import FORMATS, DesignEquation
from reliab.errors import AnalysisError, InputError, located
from reliab.members.basis import Basis
from reliab.members.design.criteria import FACTORS, basis_factors, design_equation, design_format, record_format
from reliab.methods.cases.situations import REQUIRED, Situations
from reliab.notes import Notes
from reliab.result import Tables, gather
from reliab.words import factor_symbol

MAX_EDITIONS = 8
_EDITION = read.table_of(format=design_format, factors=FACTORS, calibrate=BOUNDS)


def read_editions(given: Any) -> Any:
    found = read.table_of(_EDITION)(given)
    if len([read.plain_name(name) for name in found]) > MAX_EDITIONS:
        raise InputError(f"there are {len(found):,} editions. Compare at most {MAX_EDITIONS}.")
    return found


@dataclass(frozen=True, kw_only=True, eq=False)
class Edition:
    name: str  # empty where a calibration names none
    format: Any
    search: FactorSearch
    given: Mapping[str, float]  # the factors that the user set for it

    @property
    def code(self) -> DesignEquation:
        return self.search.code

    def topic(self, plain: str = "design format") -> str:
        return f"edition {self.name}" if self.name else plain

    def require_wind(self) -> None:
        if not (self.code.has_wind or self.code.names_wind):
            where = f' of the edition "{self.name}"' * bool(self.name)
            advice = "Add W to its load formula" if self.code.sides else "Choose another"
            raise InputError(f"the design format{where} has no combination with wind. {advice}, or leave the wind out.")

    def record_idle(self, situations: Situations, notes: Notes) -> None:
        """Warn of each factor that was set, but that has no part in any design."""
        factors, why = self.code.factors, "it changes no design of the calibration"
        for name in (name for name in self.given if name not in self.search.bounds):
            with suppress(AnalysisError):
                lower, higher = (situations.required({**factors, name: each}) for each in (0.1, 10.0))
                notes.unused(self.topic("calibration"), why, *[f"factors.{name}"] * np.allclose(lower, higher, atol=0))


def editions_of(
    given: Mapping[str, Any] | None,
    common: Mapping[str, Any],
    basis: Basis,
    notes: Notes,
    materials: Sequence[Material] = (),
    **goal: Any,
) -> list[Edition]:
    """`common` has the `format`, `factors` and `calibrate` of any edition that does not give its own."""
    found = []
    for name, keys in (given or {"": {}}).items():
        with located(f"editions.{name}") if name else nullcontext():
            found.append(_edition(name, keys, common, basis, own := Notes(), materials, goal))
        topic = {"design format": found[-1].topic()}
        notes.extend(replace(note, topic=topic.get(note.topic, note.topic)) for note in own)
    return found


def _edition(
    name: str,
    keys: Mapping[str, Any],
    common: Mapping[str, Any],
    basis: Basis,
    notes: Notes,
    materials: Sequence[Material],
    goal: dict[str, Any],
) -> Edition:
    chosen, bounds = (keys.get(key, common[key]) for key in ("format", "calibrate"))
    inherited = common["factors"] if chosen == common["format"] else basis_factors(basis, chosen)
    factors = {**inherited, **keys.get("factors", {})}
    usual = FORMATS[chosen].with_optional(FORMATS[chosen].factors) if isinstance(chosen, str) else factors
    of_materials = factor_names(usual, materials)
    others = {key: each for key, each in factors.items() if key not in of_materials}
    code = design_equation(chosen, others, notes, calibrated=read.read_one("calibrate", BOUNDS, bounds))
    code = replace(code, factors={**code.factors, **resistance_factors(code, materials, factors, notes)})
    record_format(notes, code)
    basis.record_mixed(notes, "format", chosen)
    usual = {**usual, **basis_factors(basis, chosen)}
    changed = {key: each for key, each in factors.items() if each != usual.get(key)}
    for key in sorted({"gamma_m", "phi"} & {*changed, *bounds}) if of_materials else ():
        text = f"{factor_symbol(key)} applies only to glulam. Every other material has a resistance factor of its own."
        notes.caution("factor-of-glulam", "calibration", text)
    return Edition(name=name, format=chosen, search=FactorSearch(code=code, bounds=bounds, **goal), given=changed)


def record_unused_goal(editions: Sequence[Edition], notes: Notes) -> None:
    if not any(each.search.bounds for each in editions):
        idle = editions[0].search._changed("min_beta", "rounding")
        notes.unused("calibration", "no factor is listed under `calibrate`", *idle)


def side_by_side(parts: Mapping[str, Tables]) -> Tables:
    """Join the tables of the editions. Each design's resistance is compared with the first edition's initial one."""
    first = next(iter(parts.values()))["situations"].query("stage == 'start'")
    reference = first[REQUIRED].to_numpy()

    def named(edition: str, tables: Tables) -> Iterator[tuple[str, pd.DataFrame]]:
        table = tables["situations"].copy()
        ratios = table.pop(REQUIRED).to_numpy().reshape(-1, len(reference)) / reference
        means = ratios @ first["weight"].to_numpy()
        more = {"resistance_ratio": ratios.ravel()} | ({} if edition else {"edition": ""})
        table = table.assign(**{key: each for key, each in more.items() if key not in table})  # a sweep may have them
        summary = tables["calibration_summary"].assign(resistance_ratio=means)
        for name, each in (tables | {"situations": table, "calibration_summary": summary}).items():
            yield name, each.assign(edition=edition)[["edition", *each]] if edition else each

    return gather(dict(named(*each)) for each in parts.items())
