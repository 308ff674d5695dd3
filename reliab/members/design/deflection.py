"""The limits on deflection, which are the code's as far as the user does not change them."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from reliab import arguments as read
from reliab.codes.formats import DesignEquation
from reliab.codes.glulam.rules import RULES, DeflectionLimit
from reliab.errors import InputError
from reliab.immutable import Immutable, argument
from reliab.members.loads.model import LoadModel
from reliab.notes import Notes

if TYPE_CHECKING:
    from reliab.members.beam import Beam

ASSUMED_TARGET, ASSUMED_RATIO = 1.5, 180.0


@dataclass(frozen=True, kw_only=True, repr=False)
class Deflection(Immutable):
    """Your own criteria for deflection. Without them, a design situation takes the limits of its code.

    Parameters
    ----------
    span_ratio : float, optional
        The deflection under `loads` is limited to the span divided by this. By default the code's limit, or else 180.
    loads : {"total", "variable"}
        Which limit `span_ratio` sets.
    target_beta : float, optional
        Without it, β is reported beside an assumed target of 1.5, which affects no verdict.
    code_limits : bool
        Whether the code's other limits hold too.
    creep : float
        Multiplies the deflection under dead load.
    model_error : float
        The CoV of a lognormal factor on the stiffness.

    Examples
    --------
    >>> import reliab
    >>> from reliab.examples import roof
    >>> roof.replace(deflection=reliab.Deflection(span_ratio=300)).check().combination["deflection"]
    'D + S, against span/300'
    """

    span_ratio: float | None = argument(read.number(10, 10_000))
    loads: str = argument(read.one_of("total", "variable"), "total")
    target_beta: float | None = argument(read.TARGET)
    code_limits: bool = argument(read.SWITCH, True)
    creep: float = argument(read.number(1, 10), 1.0)
    model_error: float = argument(read.MODEL_ERROR, 0.0)

    @property
    def _on_dead(self) -> float:
        return self.creep if self.loads == "total" else 0.0

    def _record_unused_creep(self, notes: Notes) -> None:
        notes.unused("deflection", "no dead load counts in the deflection", *self._changed("creep"))

    def _require_for(self, beam: "Beam", loads: LoadModel) -> None:
        if not (beam.glulam.layup or beam._strength.moe):
            raise InputError(f"beam {beam.name!r} has no MOE. Give it `moe`: a distribution, or a column of tests.")
        if self.loads == "variable" and not any(case.load.leading for case in loads.cases):
            raise InputError('loads = "variable" needs an occupancy, a snow or a wind load. Add one to [loads].')


def deflection_limits(own: Deflection, code: DesignEquation, loads: LoadModel, *, wet: bool) -> list[DeflectionLimit]:
    """Return the code's limits, with the user's `own` in the place of the one under the same loads."""
    listed, use = list[DeflectionLimit](), loads.acting.get("occupancy")
    if code.rules and own.code_limits and loads.combination != "product":
        factors, wind = code.with_optional(code.factors), bool({"wind", "uplift"} & set(loads.acting))
        listed = RULES[code.rules].deflection_limits(factors, use.category if use else None, wet=wet, wind=wind)
    same = next((each for each in listed if each.replaced_by == own.loads), None)
    ratio = own.span_ratio or (same.ratio if same else ASSUMED_RATIO)
    if same and (ratio, own._on_dead) == (same.ratio, same.most("dead")):
        return listed
    # Snow is always listed, as it brings the roof live load.
    in_full = {"dead": own._on_dead, "snow": 1.0, **{name.replace("uplift", "wind"): 1.0 for name in loads.variable}}
    title = "under the total load" if own.loads == "total" else "under the variable loads"
    limit = DeflectionLimit(title=f"{title} (your own limit)", ratio=ratio, loads=(in_full,), by_area=False)
    # Without a variable load, the permanent deflection is the total one.
    replaced = [({"dead": 1},)] * bool(own._on_dead and not loads.variable)
    return [limit, *(each for each in listed if each is not same and each.loads not in replaced)]


def record_limits(notes: Notes, own: Deflection, code: DesignEquation, limits: list[DeflectionLimit]) -> None:
    source = RULES[code.rules].figures["deflection"]["source"] if code.rules else ""
    text = " and ".join(f"span/{each.ratio:g} {each.title}" for each in limits)
    notes.record_assumption("deflection-limits", "deflection", f"The deflection is limited to {text}.", source, True)
    if any(not each.by_area for each in limits):
        text = (
            f"Your own deflection limit applies to the full nominal loads, with a factor of {own._on_dead:g} on the "
            "dead load."
        )
        notes.record_assumption("deflection-model", "deflection", text, "given")
    elif own.span_ratio is None:
        notes.unused("deflection", "it chooses the loads for `span_ratio`, which is not set", *own._changed("loads"))
    text = (
        "β in deflection refers to exceeding these limits under the random loads, at any time in the reference "
        "period. FORM and SORM take a simulated MOE as lognormal."
    )
    if own.target_beta is None:
        text += f" A value of {ASSUMED_TARGET:g} is shown for comparison. It is assumed, and affects no verdict."
    notes.record_assumption("deflection-target", "deflection", text)
    if (own.target_beta or 0) < 0:  # zero is a usual target for a reversible limit state
        text = (
            f"A target β of {own.target_beta:g} in deflection accepts that the limit is exceeded more often than not. "
            "Check its sign."
        )
        notes.warn("low-target", "deflection", text)
