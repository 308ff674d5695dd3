"""What the check and the β of a beam with zones rest on, and the supports that lift."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from reliab.codes.loads import LOAD_RULES
from reliab.members.design.zones.code_check import ZoneCheck
from reliab.notes import Note, Notes

if TYPE_CHECKING:
    from reliab.members.situation_base import SituationBase

_TOPIC = "real beam"


def record_zones(notes: Notes, situation: "SituationBase") -> None:
    beam, acting, code = situation.beam, situation._loads.acting, situation._criteria.code
    layout, topic = beam._layout, f"beam {beam.name}"
    text = (
        "The beam is divided into zones at the points of zero moment. Each zone has the size factor of its own length "
        "and the strength of its own sign. For β, the zones form a series system with independent strengths."
    )
    notes.record_assumption("zones", _TOPIC, text)
    if not layout.is_simple:
        text = "The beam is prismatic and rests on rigid supports that do not settle. Shear deformation is left out."
        notes.record_assumption("statics", _TOPIC, text)
    if not layout.is_simple and {"occupancy", "snow"} & set(acting):
        text = (
            "Each span and overhang carries all or none of its occupancy load, and all or half of its snow. For β, the "
            "worst pattern is taken to act for certain, which is on the safe side."
        )
        notes.caution("patterns", _TOPIC, text)
    if code.duration_rule == "logarithmic":
        text = "At each section, KD follows from the effects that the nominal loads have there."
        notes.record_assumption("kd-by-section", _TOPIC, text)
    if {"wind", "uplift"} <= set(layout.names):
        text = "The downward and the upward wind loads of this beam are separate load cases, and never act together."
        notes.caution("wind-directions", topic, text)
    if beam.depth and min(beam.spans) < 2 * beam.depth:
        text = "A span is less than twice the depth of the beam, so beam theory gives its forces only roughly."
        notes.caution("short-span", topic, text)
    if situation._loads.sampling and not layout.is_simple:
        text = "In a simulated load history, one pattern of loading holds for the whole period."
        notes.record_assumption("pattern-for-life", _TOPIC, text, "on the safe side", True)


def record_wind(notes: Notes, situation: "SituationBase") -> None:
    rules, factors = LOAD_RULES[situation._criteria.code.rules], situation._criteria.model_factors
    notes.record_assumption("wind-rule", "design format", rules["wind"], rules["source"], "assumed" in rules)
    if (factor := factors.with_wind) is not None:
        text = (
            f"For β, the strength is multiplied by {factor:.2f} for load duration where wind is the leading load. As a "
            "companion load, wind does not raise the factor."
        )
        notes.record_assumption("wind-duration", "load duration", text)


def uplift_warnings(check: ZoneCheck, when: str = "") -> Iterator[Note]:
    combined = check.overturning
    for i, own in enumerate(combined.total("reaction").T):
        if own.min() < 0:
            text = (
                f"Support {i + 1} has an uplift of {-own.min() / 1e3:.3g} kN under {combined.text(own.argmin())}{when}."
                " The results hold only if it is anchored for that force."
            )
            yield Note("support-uplift", text, topic=f"beam {check.resistances.beam.name}")
