"""The resistances of a beam in a building, with every adjustment to them.

    bending resistance = strength × size adjustment × duration factor × model error × reduction for buckling and wet

Every analysis under loads takes its beam from `member_of`, which is the one place where a strength is adjusted.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

import limit_states
from load_models.combinations import LoadCase
from reliab.codes import specified
from reliab.codes.figures import FIGURES
from reliab.codes.glulam.steps import DesignValues, Span
from reliab.glulam.beam import Geometry
from reliab.glulam.shear import douglas_fir
from reliab.glulam.specimens import describe
from reliab.members.loads.own_weight import Weight
from reliab.members.strength.beam_strength import BeamStrength
from reliab.members.strength.fitting import lognormal_like, same_fifth_percentile
from reliab.members.strength.specified import design_strength
from reliab.notes import Note, Notes
from reliab.probability.marginal import Marginal
from reliab.words import in_words

if TYPE_CHECKING:
    from reliab.members.beam import Beam

OF_ONE_SIZE = ("size-adjustment", "no-size-adjustment", "strength-model")  # notes that each size tried would repeat
_STOCKY = 12  # span over depth
_STRONGEST_WOOD = 150  # MPa; assumed


@dataclass(frozen=True, kw_only=True, eq=False)
class Resistance:
    """What resists in one mode of failure. Integration takes the `sample`, if any, in place of the `model`."""

    variable: str
    margin: Callable[..., Any]
    model: Marginal
    sample: np.ndarray | None = None
    warnings: tuple[Note, ...] = ()
    reduction_factor: Callable[[LoadCase], float] = lambda load: 1.0  # for buckling and wet service


@dataclass(frozen=True, kw_only=True, eq=False)
class Member:
    strength: BeamStrength  # as it was found
    geometry: Geometry
    span: Span
    bending: Resistance  # with the size adjustment in it
    size_adjustment: float  # from the size at which the strength holds to this beam's
    size_factor: float  # the code's KZbg
    shear: Resistance | None = None
    stiffness: Resistance | None = None  # its margin still needs a span ratio
    design_strength: float = math.nan  # what a designer takes
    values: DesignValues | None = None  # that and the rest, for a code's rules
    weight: Weight | None = None  # its own, where the dead load does not hold it

    @property
    def hogging_ratio(self) -> float:
        """That of a lay-up is in the simulated strength of each zone."""
        grade = self.strength.grade
        return grade.values.hogging_ratio if grade else self.strength.glulam.hogging_ratio or 1.0

    def strength_for_design(self, kind: str, notes: Notes) -> float:
        sizes = {"size_adjustment": self.size_adjustment, "size_factor": self.size_factor}
        return design_strength(self.strength, kind, notes, span=self.span, **sizes)

    def with_model(self, model: Marginal) -> Resistance:
        """Return the bending resistance with another model of the strength, which is adjusted for size alike."""
        return replace(self.bending, model=model.times(self.bending.model.mean / self.strength.model.mean), sample=None)

    def in_family(self, family: str, *, by_sample: bool = False) -> Resistance | None:
        """Return the bending resistance with a strength of this family; None if it has that already, or cannot.

        `by_sample` says that simulated beams have stood for themselves, so that their own fit is a change too.
        """
        own = self.strength
        model = same_fifth_percentile(own.given, family) if own.given else own.fits.get(family)
        unchanged = family == own.fit_name and not (by_sample and own.layup_model)
        return None if model is None or unchanged else self.with_model(model)


def size_ratio(beam: "Beam", length: Any) -> Any:
    """Return the factor from the size at which the strength was found to this `length` of the beam."""
    span, found = beam._span, beam._strength.reference_size
    own, tested = (span.piece_width, span.depth, length), (found.width, found.depth, found.span)
    # A beam that is larger than the specimens loses the whole size effect. A smaller one gains only up to the cap.
    return np.minimum(*(rule(*own) / rule(*tested) for rule in (specified.present_size_factor, specified.size_effect)))


def size_adjustment(beam: "Beam", notes: Notes, *, applied: bool = True) -> float:
    factor, topic = float(size_ratio(beam, beam._span.length)), beam._strength.topic
    if beam._strength.layup_model:  # the simulation earns a narrow beam nothing
        factor = min(factor, 1.0)
    if factor != 1 and applied:
        text = f"The strength is multiplied by {factor:.3f} for the size effect, because it was found at another size."
        notes.record_assumption("size-adjustment", topic, text, FIGURES["size"]["source"])
    elif factor != 1:
        text = (
            f"The size effect is turned off. It would multiply the strength by {factor:.3f} for the size of this beam."
        )
        notes.warn("no-size-adjustment", topic, text)
    return factor


def member_of(
    beam: "Beam",
    notes: Notes,
    *,
    size_effect: bool = True,
    shear: bool = False,
    stiffness: bool = False,
    zones: bool = False,
) -> Member:
    """Return the beam braced and dry, and with its resistances to `shear` and deflection if they are wanted.

    A lay-up that has `zones` is simulated under their moments, whatever its loading.
    """
    own, span = beam._strength, replace(beam._as_built, unbraced=0.0, wet=False)
    size, found, warnings = replace(beam._geometry, load_gap=None), own.reference_size, own.warnings
    in_shear = _shear(beam, size, notes) if shear else None
    if not own.is_variant:
        how = (
            ("derived from the listed grade")
            if own.grade
            else "as given"
            if own.given
            else (f"fitted ({in_words('distribution', own.fit_name)})")
        )
        text = f"The bending strength is {how}. It is {describe(own.model)}."
        notes.record_assumption("strength-model", own.topic, text, "this study")
    adjustment = size_adjustment(beam, notes, applied=size_effect)
    if not own.layup_model and own.model.mean > _STRONGEST_WOOD:
        text = (
            f"A mean strength of {own.model.mean:.0f} MPa is more than timber has, but timber's rules for load "
            "duration, size and design are applied. To compare another material, name it as one in a calibration."
        )
        warnings += tuple(notes.warn("not-timber", own.topic, text))
    if found.load_gap is not None and not (zones and own.layup_model):
        text = f"The strength found under {beam.glulam.loading} loading is used for the uniform load."
        notes.record_assumption("test-loading", own.topic, text)
        if found.load_gap < found.span / 4:
            text = (
                "The strength was found under two loads close together, which stress less wood than a uniform load "
                "does. β is therefore too high. Use a strength found under uniform or third-point loading."
            )
            warnings += tuple(notes.warn("close-loads", own.topic, text))
    applied, sample = adjustment if size_effect else 1.0, own.sample if own.layup_model else None
    return Member(
        strength=own,
        geometry=size,
        span=span,
        bending=Resistance(
            variable="strength",
            margin=limit_states.bending,
            model=own.model.times(applied),
            sample=sample if sample is None or applied == 1 else sample * applied,
            warnings=warnings,
        ),
        shear=in_shear,
        stiffness=_stiffness(own, size) if stiffness else None,
        size_adjustment=adjustment,
        size_factor=specified.present_size_factor(span.piece_width, span.depth, span.length),
    )


def _shear(beam: "Beam", size: Geometry, notes: Notes) -> Resistance:
    given, grade, warnings = beam.glulam.shear, beam._strength.grade, tuple[Note, ...]()
    if isinstance(given, Marginal):
        model = given
        text = f"The shear strength is {describe(given)}. It is independent of the size and of the bending strength."
        notes.record_assumption("given-shear", beam._strength.topic, text, "given")
    elif grade and not given:
        model = grade.shear_strength(beam._span)
        text = (
            "The shear strength is lognormal, with the same CoV as the bending strength, and independent of it. The "
            "ratio of the true resistance to the code's resistance is taken to be the same in shear as in bending."
        )
        notes.record_assumption("grade-shear", beam._strength.topic, text)
    else:
        (wood := given or douglas_fir()).record(notes)
        model, warnings = wood.strength(size), wood.warnings
    return Resistance(variable="shear_strength", margin=limit_states.shear, model=model, warnings=warnings)


def _stiffness(own: BeamStrength, size: Geometry) -> Resistance | None:
    if (moe := own.stiffness) is None:
        return None
    text = (
        f"The span is less than {_STOCKY} times the depth, so shear deformation matters. It is not included, and the "
        "true deflection is larger than shown. Add it by hand if deflection is near its limit."
    )
    warnings = (*own.warnings, *[Note("shear-deformation", text)] * (size.span < _STOCKY * size.depth))
    model, sample = (moe, None) if isinstance(moe, Marginal) else (lognormal_like(moe), moe)
    return Resistance(variable="moe", margin=limit_states.deflection, model=model, sample=sample, warnings=warnings)
