"""A beam as it is built: its own weight, its bracing and its service, and the values that a designer takes for it."""

import math
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from load_models.combinations import LoadCase
from reliab.codes.formats import DesignEquation
from reliab.codes.glulam.grades import DENSITY, GRADES, stand_in
from reliab.codes.glulam.rules import RULES
from reliab.codes.glulam.steps import DesignValues, Duration, Span
from reliab.errors import AnalysisError, InputError
from reliab.glulam.published import DOUGLAS_FIR
from reliab.members.design.criteria import DesignCriteria
from reliab.members.design.member import Member
from reliab.members.layout import Layout
from reliab.members.loads.duration import code_duration_factor
from reliab.members.loads.model import LoadModel
from reliab.members.loads.own_weight import Weight, weight_of
from reliab.members.strength.specified import simulated_hogging_ratio, strength_origin
from reliab.notes import Notes

if TYPE_CHECKING:
    from reliab.members.beam import Beam

_FEWEST_BEAMS = 20


def require_depth(beam: "Beam") -> None:
    if not beam.depth:
        raise InputError(f"beam {beam.name!r} has no depth, which only sizing can do without. Give its size.")


def has_zones(beam: "Beam", loads: LoadModel) -> bool:
    """Whether it is anything but a simple span under a uniform downward load."""
    return not beam._layout.is_plain or "uplift" in loads.acting


def may_hog(beam: "Beam", loads: LoadModel) -> bool:
    return not beam._layout.is_simple or beam._layout.has_upward_loads or "uplift" in loads.acting


def loading_of(beam: "Beam", loads: LoadModel) -> str:
    on_area = beam.self_weight or bool(
        set(loads.acting) - loads.off_area or (loads.nominals and loads.nominals.roof_live)
    )
    return beam._layout.loading(on_area=on_area)


def too_slender(beam: "Beam", loads: LoadModel, code: DesignEquation, **size: float) -> str:
    """Say why the code does not permit the beam, at its own or at another `width` and `depth`, if it does not."""
    rules, layout = RULES[code.rules], beam._layout
    for hogging in (False, True)[: 1 + may_hog(beam, loads)]:
        edge = replace(beam._edge(hogging, layout.lengths.max(), loading_of(beam, loads)), **size)  # type: ignore[arg-type]
        if rules.too_slender(edge) and not (hogging and _is_held_down(layout, loads, code)):
            of_edge, key = (" at its bottom edge", " with `unbraced_length_bottom`") if hogging else ("", "")
            return (
                f"beam {beam.name!r} has a slenderness of {rules.slenderness(edge):.1f}{of_edge}, and {rules.title} "
                f"permits none above {rules.figures['most_slender']}. Brace it more closely{key}, or use a wider beam."
            )
    return ""


def _is_held_down(layout: Layout, loads: LoadModel, code: DesignEquation) -> bool:
    """Whether the dead load on a simple span outweighs its uplift in every combination of the code."""
    if not (layout.is_plain and loads.nominals):
        return False
    rows, of = code.load_factors(code.factors, ["wind"]), loads.nominals.of
    return all((row.favourable or row.dead) * of("dead") >= row.on_loads.get("wind", 0) * of("uplift") for row in rows)


def require_rules(beam: "Beam", loads: LoadModel, code: DesignEquation) -> None:
    if {"wind", "uplift"} & set(loads.acting) and not code.has_wind:
        raise InputError('this design format has no combination with wind. Use "csa-o86", or that of another code.')
    if loads.combination == "product":
        beam._require_simple_span("the product form")
    if not code.rules:
        beam._require_simple_span("a user-defined design equation")


def require_buildable(beam: "Beam", loads: LoadModel, code: DesignEquation, *, at_its_size: bool = True) -> None:
    own, name, product_form = beam._strength, f"beam {beam.name!r}", loads.combination == "product"
    if at_its_size:
        require_depth(beam)
    require_rules(beam, loads, code)
    if own.layup_model and beam.glulam.count < _FEWEST_BEAMS:
        raise InputError(
            f"{name} needs a `count` of at least {_FEWEST_BEAMS} simulated beams. Raise it, preferably to 100,000."
        )
    if beam.self_weight and product_form:
        raise InputError(f"{name} has self_weight, but the product form has no dead load to add it to. Leave it out.")
    if not (beam.unbraced_length or beam.service == "wet" or has_zones(beam, loads)):
        return
    if not code.rules:
        raise InputError(
            f"{name} is unbraced or wet, and a user-defined design equation has no factors for that. Use a built-in "
            "format."
        )
    if beam.unbraced_length and not (own.layup_model or own.moe):
        raise InputError(f"{name} is unbraced, and buckling depends on its stiffness. Give it `moe`.")
    if at_its_size and (why := too_slender(beam, loads, code)):
        raise InputError(why)


def _design_values(
    beam: "Beam", member: Member, code: DesignEquation, notes: Notes, *, hogs: bool, buckles: bool
) -> DesignValues:
    """`buckles` says that the bottom edge is compressed and not braced."""
    own, glulam, hogging_ratio = beam._strength, beam.glulam, member.hogging_ratio
    if own.grade and own.grade.code == code.rules:
        return own.grade.values
    try:
        bending, (source, origin) = (
            member.strength_for_design(code.strength, notes),
            strength_origin(own, code.strength),
        )
        if hogs and own.layup_model:
            hogging_ratio = simulated_hogging_ratio(own, code.strength)
    except AnalysisError as error:
        bending, source, origin = math.nan, "", (f"{error} You can also give the beam a specified strength.")
        if beam._as_built != member.span or buckles:
            raise InputError(f"beam {beam.name!r} has no design strength for the code's factors. {origin}") from None
    like, ratio = stand_in(code.rules, douglas_fir=bool(glulam.stock and glulam.stock.name in DOUGLAS_FIR))
    moe = own.mean_moe
    stability, of_moe = moe * ratio, "from the beam's mean MOE"
    if buckles and math.isnan(moe):
        stability = min(each.values.stability for each in GRADES.values() if each.code == code.rules)
        of_moe = "assumed equal to the lowest of the code's grades"
        text = (
            "The bottom edge may buckle, but the beam has no MOE. That of the code's least stiff grade is assumed. "
            "Give it `moe`, or brace the edge with `unbraced_length_bottom`."
        )
        notes.warn("assumed-moe", own.topic, text)
    return DesignValues(
        bending=float(glulam.specified_strength or bending),
        shear=float(glulam.specified_shear or like.values.shear),
        moe=moe,
        stability=stability,
        hogging_ratio=hogging_ratio,
        bearing=float(glulam.specified_bearing or like.values.bearing),
        bearing_origin="as given" if glulam.specified_bearing else f"assumed equal to that of {like.name}",
        origins=(
            origin,
            "as given" if glulam.specified_shear else f"assumed equal to that of {like.name}",
            of_moe,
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


def _record_hogging(beam: "Beam", member: Member, notes: Notes) -> None:
    own = member.strength
    if own.grade:
        text = f"In hogging, {own.grade.name} has {member.hogging_ratio:.0%} of its bending strength in sagging."
        notes.record_assumption(
            "hogging", own.topic, text, "secondary sources on the code", own.grade.code == "eurocode"
        )
    elif own.layup_model:
        text = "The lay-up is listed from the bottom. Its strength in hogging is simulated, with the top in tension."
        notes.record_assumption("hogging", own.topic, text, "this study")
    elif beam.glulam.hogging_ratio is None:
        text = (
            "The bending strength in hogging is taken to equal that in sagging, which is true only of a balanced "
            "lay-up. An unbalanced one has about 0.6 to 0.8 of it. Set `hogging_ratio`."
        )
        notes.warn("assumed-hogging", own.topic, text)
    if beam.unbraced_length_bottom is None:
        text = (
            "The bottom edge is taken as braced only at the supports, and a point of zero moment does not count as a "
            "brace. If it has more braces, set `unbraced_length_bottom`."
        )
        notes.caution("bottom-edge", "real beam", text)


def _record_service(span: Span, code: DesignEquation, notes: Notes, *, buckles: bool) -> None:
    figures = RULES[code.rules].figures
    if span.unbraced or buckles:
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


def as_built(
    beam: "Beam", member: Member, criteria: DesignCriteria, notes: Notes, *, for_code: bool, hogs: bool = False
) -> Member:
    """Return the member with its own weight, and unbraced or wet. It truly loses the share that the code takes from it.

    `for_code`, it gets its design values even if it is braced and dry.
    """
    code, span, ideal = criteria.code, beam._as_built, member.span
    if beam.self_weight:
        member = replace(member, weight=_own_weight(beam, criteria, notes))
    if hogs:
        _record_hogging(beam, member, notes)
    if not (buckles := hogs and beam.unbraced_length_bottom != 0) and span == ideal and not for_code:
        return member
    _record_service(span, code, notes, buckles=buckles)
    rules, values = RULES[code.rules], _design_values(beam, member, code, notes, hogs=hogs, buckles=buckles)

    def reduction_factor(state: str, load: LoadCase) -> float:
        duration = Duration(factor=float(code_duration_factor(code, load)))
        real, whole = (rules.resistance(state, each, values, code.factors, duration) for each in (span, ideal))
        return float(real / whole)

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
