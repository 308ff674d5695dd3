"""A beam as it is built: its own weight, its bracing and its service, and the values that a designer takes for it."""

import math
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from load_models.combinations import LoadCase
from reliab.codes.formats import DesignEquation
from reliab.codes.glulam.grades import DENSITY, stand_in
from reliab.codes.glulam.rules import RULES
from reliab.codes.glulam.steps import DesignValues, Duration, Span
from reliab.errors import AnalysisError, InputError
from reliab.glulam.published import STOCKS
from reliab.members.design.criteria import DesignCriteria
from reliab.members.design.member import Member
from reliab.members.loads.duration import Stepped, by_term, code_duration, true_duration_factor
from reliab.members.loads.own_weight import Weight, weight_of
from reliab.members.strength.specified import strength_origin
from reliab.notes import Notes

if TYPE_CHECKING:
    from reliab.members.beam import Beam

_FEWEST_BEAMS = 20


def require_depth(beam: "Beam") -> None:
    if not beam.depth:
        raise InputError(f"beam {beam.name!r} has no depth, which only sizing can do without. Give its size.")


def require_buildable(beam: "Beam", code: DesignEquation, *, product_form: bool, at_its_size: bool = True) -> None:
    own, name = beam._strength, f"beam {beam.name!r}"
    if at_its_size:
        require_depth(beam)
    if own.layup_model and beam.glulam.count < _FEWEST_BEAMS:
        raise InputError(
            f"{name} needs a `count` of at least {_FEWEST_BEAMS} simulated beams. Raise it, preferably to 100,000."
        )
    if beam.self_weight and product_form:
        raise InputError(f"{name} has self_weight, but the product form has no dead load to add it to. Leave it out.")
    if not (beam.unbraced_length or beam.service == "wet"):
        return
    if not code.rules:
        raise InputError(
            f"{name} is unbraced or wet, and a user-defined design equation has no factors for that. Use a built-in "
            "format."
        )
    if beam.unbraced_length and not (own.layup_model or own.moe):
        raise InputError(f"{name} is unbraced, and buckling depends on its stiffness. Give it `moe`.")
    if at_its_size and (rules := RULES[code.rules]).too_slender(beam._as_built):
        raise InputError(
            f"{name} has a slenderness of {rules.slenderness(beam._as_built):.1f}, and {rules.title} permits none "
            f"above {rules.figures['most_slender']}. Brace it more closely, or use a wider beam."
        )


def _design_values(beam: "Beam", member: Member, code: DesignEquation, notes: Notes) -> DesignValues:
    own, glulam = beam._strength, beam.glulam
    if own.grade and own.grade.code == code.rules:
        return own.grade.values
    try:
        bending, (source, origin) = (
            member.strength_for_design(code.strength, notes),
            strength_origin(own, code.strength),
        )
    except AnalysisError as error:
        bending, source, origin = math.nan, "", (f"{error} You can also give the beam a specified strength.")
        if beam._as_built != member.span:
            raise InputError(f"beam {beam.name!r} has no design strength for the code's factors. {origin}") from None
    like, ratio = stand_in(code.rules, douglas_fir=bool(glulam.stock and glulam.stock.name in STOCKS))
    moe = float(own.virtual["moe_mpa"].to_numpy().mean() if own.layup_model else own.moe.mean if own.moe else math.nan)
    return DesignValues(
        bending=float(glulam.specified_strength or bending),
        shear=float(glulam.specified_shear or like.values.shear),
        moe=moe,
        stability=moe * ratio,
        origins=(
            origin,
            "as given" if glulam.specified_shear else f"assumed equal to that of {like.name}",
            "from the beam's mean MOE",
        ),
        source=source,
        shear_assumed=not glulam.specified_shear,
        at_size=not glulam.specified_strength,
    )


def _own_weight(beam: "Beam", criteria: DesignCriteria, notes: Notes) -> Weight:
    dead, given, grade = criteria.basis.tables["dead"], beam.glulam.density, beam._strength.grade
    density, bias = given or (grade.density if grade else DENSITY), dead.get("own_weight") or dead["bias"]
    notes.record_assumption(
        "density", f"beam {beam.name}", f"The density of the beam is {density:.0f} kg/m³.", "given" * bool(given)
    )
    text = (
        f"The self-weight is an independent normal variable, with a mean of {bias:.3g} × nominal and a CoV of "
        f"{dead['cov']:g}."
    )
    notes.record_assumption("own-weight", "loads", text)
    if criteria.model_factors.curve:
        text = "The self-weight has the load-duration factor of a load that acts alone for the whole period."
        notes.record_assumption("own-weight-damage", "loads", text, "on the safe side", True)
        text = (
            "The damage model treats the self-weight conservatively. β is up to about 0.1 too low where the "
            "self-weight is a third of the load, and 0.2 where it is nearly half."
        )
        notes.caution("own-weight-bias", "loads", text)
    return weight_of(beam._span.area, float(density), bias=bias, cov=dead["cov"])


def _record_service(span: Span, code: DesignEquation, notes: Notes) -> None:
    figures = RULES[code.rules].figures
    if span.unbraced:
        text = "Lateral buckling is not modelled. For β, the strength is reduced by the code's stability factor."
        notes.caution("buckling-factor", "real beam", text)
        notes.record_assumption("buckling-rule", "real beam", "The load acts on the top edge.", figures["source"])
    if span.wet:
        text = (
            "Moisture is not modelled. For β, the strength and the stiffness are reduced by the code's factors for "
            "wet service."
        )
        notes.caution("wet-factor", "real beam", text)
        wet = figures["wet"]
        factors = ", ".join(f"{key} {value:.3g}" for key, value in wet.items() if isinstance(value, float))
        text = (f"The factors for wet service are: {factors}.") + " kmod is that of service class 3." * (
            "k_mod" in figures
        )
        notes.record_assumption("wet-rule", "real beam", text, wet.get("source", ""), "assumed" in wet)


def as_built(beam: "Beam", member: Member, criteria: DesignCriteria, notes: Notes, *, for_code: bool) -> Member:
    """Return the member with its own weight, and unbraced or wet. It truly loses the share that the code takes from it.

    `for_code`, it gets its design values even if it is braced and dry.
    """
    code, span, ideal = criteria.code, beam._as_built, member.span
    if beam.self_weight:
        member = replace(member, weight=_own_weight(beam, criteria, notes))
    if span == ideal and not for_code:
        return member
    _record_service(span, code, notes)
    rules, rule, values = RULES[code.rules], code_duration(code), _design_values(beam, member, code, notes)

    def reduction_factor(state: str, load: LoadCase) -> float:
        factor = float(rule.of(load) if isinstance(rule, Stepped) else true_duration_factor(*by_term(load)))
        duration = Duration(factor=factor, permanent=not load.leading)
        real, whole = (rules.resistances[state](each, values, code.factors, duration) for each in (span, ideal))
        return real.result / whole.result

    if span == ideal:
        return replace(member, values=values)
    shear, stiffness = member.shear, member.stiffness
    return replace(
        member,
        span=span,
        values=values,
        bending=replace(member.bending, reduction_factor=partial(reduction_factor, "bending")),
        shear=shear and replace(shear, reduction_factor=partial(reduction_factor, "shear")),
        stiffness=stiffness and replace(stiffness, reduction_factor=lambda load: rules.stiffness_factor(span)),
    )
