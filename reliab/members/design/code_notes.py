"""Say how the code takes the loads, and which choices about them have no effect."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from load_models.loads import KPA, STORAGE
from reliab.codes.formats import FORMATS, DesignEquation
from reliab.codes.glulam.rules import RULES
from reliab.codes.loads import LOAD_RULES, DesignLoads, Nominals, permitted_reduction
from reliab.members.design.as_built import may_hog
from reliab.members.design.code_check import reduction_at
from reliab.members.design.criteria import record_format
from reliab.members.design.deflection import deflection_limits
from reliab.members.loads.loads import LEAST_LOADS, Loads
from reliab.notes import Notes
from reliab.words import factor_symbol

if TYPE_CHECKING:
    from reliab.members.situation import DesignSituation

_TOPIC = "design format"


def record_storage(notes: Notes, code: DesignEquation) -> None:
    if rules := LOAD_RULES.get(code.rules):
        defaults = code.with_optional(code.factors)
        names = [name for name in rules.get("storage_factors", ()) if name in defaults]
        factors = "".join(f" {factor_symbol(name)} = {defaults[name]:g}." for name in names)
        notes.record_assumption("storage", _TOPIC, rules["storage"] + factors, rules["source"], "assumed" in rules)


def code_notes(situation: "DesignSituation", spacing: float | None = None) -> Notes:
    """With a `spacing`, they say too how the occupancy load is reduced by area there."""
    notes, code, loads = Notes(), situation._criteria.code, situation._loads.nominals
    record_format(notes, code)
    if loads:
        if loads.category == STORAGE:
            record_storage(notes, code)
        _record_least_loads(notes, code, situation.loads, loads)
        if loads.area_reduction and not permitted_reduction(code.rules, loads.category, loads.occupancy).applies:
            notes.unused("loads", "the code permits no reduction for this load", "occupancy.area_reduction")
        if code.rules:
            notes.unused(_TOPIC, "it appears in no combination of these loads", *_idle_factors(situation, loads))
        both = loads.of("occupancy") and loads.of("snow") and "k_mod_snow" not in code.factors
        if both and code.rules == "eurocode" and code.factors["k_mod"] > FORMATS[code.name].factors["k_mod"]:
            text = (
                f"The factor kmod = {code.factors['k_mod']:g} is applied to the occupancy load too, although that is "
                "usually a medium-term load. If only the snow is short-term, the resistance is overestimated. In "
                "that case, set the factor `k_mod_snow` instead."
            )
            notes.warn("one-kmod", _TOPIC, text)
    situation._criteria.basis.record_mixed(notes, "format", situation.format)
    if code.rules:
        text = (
            "The shear force is that at the support, including the loads near it. The deflection is from bending "
            "only, without camber."
        )
        notes.record_assumption("check-rules", _TOPIC, text, RULES[code.rules].figures["source"])
    if spacing is not None:
        _record_reduction(notes, situation, spacing)
    return notes


def _record_least_loads(notes: Notes, code: DesignEquation, given: Loads, loads: DesignLoads) -> None:
    if not (rules := LOAD_RULES.get(code.rules)):
        notes.unused("loads", "a user-defined design equation has no such rule", *given._changed(*LEAST_LOADS))
        return
    if loads.occupancy and not given.snow:
        notes.unused("loads", "a beam with an occupancy load and no snow is a floor", *given._changed("roof_live"))
    if "minimum_snow" not in rules or not loads.of("snow"):
        notes.unused("loads", "it is a US rule for snow", *given._changed("minimum_snow", "rain_on_snow"))
    standing = rules["source"], "assumed" in rules
    if load := loads.roof_live_load(code.rules, area=0.0):
        reduced = (", reduced for large areas") * (loads.roof_live is True and "least" in rules["roof_live"])
        text = (
            f"The code check also includes a roof live load of {load / KPA:.3g} kPa{reduced}, which does not act "
            "together with snow."
        )
        notes.record_assumption("roof-live", "loads", text, *(standing if loads.roof_live is True else ("given",)))
    snow, rule = loads.design_snow(code.rules)
    if rule:
        text = (
            f"The code check uses a snow load of {snow / KPA:.3g} kPa, by the rule for the {rule} on a low-slope roof."
        )
        notes.record_assumption("least-snow", "loads", text, *standing)


def _idle_factors(situation: "DesignSituation", loads: DesignLoads) -> Iterator[str]:
    """Yield the factors that the user changes, but that change no combination and no resistance."""
    kinds = {kind.replace("uplift", "wind"): each for kind, each in loads.loads.items()}
    code, at = situation._criteria.code, Nominals(loads={"dead": KPA, **kinds})
    nominals = [at, *[Nominals(loads={"dead": at.of("dead"), "roof_live": KPA})] * bool(loads.roof_live)]

    def effects(factors: dict[str, float]) -> list[float]:
        found = [code.utilisation(factors, each) for each in nominals]
        found += [one.load(each) / one.duration for each in nominals for one in code.combinations(factors, each)]
        if may_hog(situation.beam, situation._loads):
            found += [
                each or 0.0 for row in code.load_factors(factors, kinds) for each in (row.favourable, row.overturning)
            ]
        own = replace(code, factors=factors)
        limits = deflection_limits(situation._criteria.deflection, own, situation._loads, wet=False)
        rows = (each for limit in limits for each in limit.combinations())
        return found + [each.load(at) for each in rows if loads.occupancy or each.factors.get("snow", 1) >= 1]

    given = dict(code.factors)
    for name, value in given.items():
        without = {**FORMATS[code.name].factors, **{other: each for other, each in given.items() if other != name}}
        if value != code.with_optional(without)[name] and effects(without) == effects(given):
            yield f"factors.{name}"


def _record_reduction(notes: Notes, situation: "DesignSituation", spacing: float) -> None:
    if not ((loads := situation._loads.nominals) and loads.occupancy) or "occupancy" in situation._loads.off_area:
        return
    code, area = situation._criteria.code, situation.beam._geometry.span * spacing
    if (reduction := reduction_at(code, loads, area)) < 1:
        text = (
            f"The code check reduces the occupancy load to {reduction:.0%} of its nominal value for the tributary area."
        )
        notes.note(
            "area-reduction",
            f"beam {situation.beam.name}",
            f"{text} β is computed without this reduction, which is on the safe side.",
        )
    elif loads.area_reduction is None and reduction_at(code, replace(loads, area_reduction=True), area) < 1:
        text = (
            "The occupancy load is not reduced for the tributary area. If the code permits that here, set "
            "area_reduction = true."
        )
        notes.note("no-area-reduction", "loads", text)
