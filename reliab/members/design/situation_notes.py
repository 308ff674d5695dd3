"""What every β of a design situation rests on, as far as that is known before anything is computed."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from reliab.members.design.criteria import record_basis
from reliab.members.loads.duration import Stepped
from reliab.notes import Notes

if TYPE_CHECKING:
    from reliab.members.situation import DesignSituation


def situation_notes(situation: "DesignSituation") -> Notes:
    beam, criteria, loads = situation.beam, situation._criteria, situation._loads
    notes, product_form = Notes(*beam._strength.notes, *loads.notes), situation.loads._is_product
    beam._record_unused(notes)
    if not ("dead" in loads.acting or beam.self_weight or product_form):
        notes.note(
            "no-dead-load",
            "loads",
            "No dead load is given, so the self-weight of the beam is missing and β is too high. Add a dead load, or "
            "the self-weight.",
        )
    notes.extend(criteria.notes)
    if criteria.deflection.loads == "variable":
        criteria.deflection._record_unused_creep(notes)
    if isinstance(rule := criteria.model_factors.duration, Stepped):
        rules = situation.load_duration, criteria.basis.tables["duration"]["rule"]
        own, listed = (each.get("long_term") if isinstance(each, Mapping) else None for each in rules)
        stored = any(load.long_term for load in loads.acting.values())
        idle = ["long_term"] * (own not in (None, listed) and not stored)
        idle += ["snow"] * (rule.snow != rule.variable and "snow" not in loads.acting)
        notes.unused("load duration", "the study has no such load", *(f"load_duration.{key}" for key in idle))
    if not product_form:
        record_basis(notes, criteria.basis, criteria.target, loads.years)
    return notes
