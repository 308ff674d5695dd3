"""Which limit states, at which spacings, an analysis covers: those of a check, or those of a spacing curve."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from reliab import arguments as read
from reliab.errors import InputError
from reliab.members.design.criteria import LIMIT_STATES
from reliab.members.design.limit_states import LimitStates
from reliab.members.design.model import SituationModel

if TYPE_CHECKING:
    from reliab.members.situation import DesignSituation

MAX_SPACINGS = 1000
_STATES = read.list_of(read.one_of(*LIMIT_STATES), 20, distinct=True)


def default_limit_states(*, product_form: bool, typed_format: bool) -> tuple[str, ...]:
    """A typed format sets no limit on deflection."""
    return LIMIT_STATES[: 1 if product_form else 2 if typed_format else 3]


@dataclass(frozen=True, kw_only=True)
class Scope:
    section: str  # "check" or "spacing", as the tables call it
    spacings: tuple[float, ...]
    curves: tuple[str, ...] = LIMIT_STATES  # those that get a β at each spacing
    limit_states: tuple[str, ...] = LIMIT_STATES  # those that the largest spacings cover

    @staticmethod
    def of_check(situation: "DesignSituation") -> "Scope":
        return Scope(section="check", spacings=(situation._at,))

    @staticmethod
    def of_spacing(
        situation: "DesignSituation", spacings: Any = None, curves: Any = "bending", limit_states: Any = None
    ) -> "Scope":
        product_form, typed = situation.loads._is_product, not situation._criteria.code.rules
        states = default_limit_states(product_form=product_form, typed_format=typed)
        states = states if limit_states is None else read.read_one("limit_states", _STATES, limit_states)
        if "bending" not in states:
            raise InputError(faults=[("limit_states", 'must include "bending". Add it.')])
        values = (
            () if spacings is None else read.read_one("spacings", read.list_of(read.SPACING, MAX_SPACINGS), spacings)
        )
        curves = ("bending", *read.read_one("curves", _STATES, curves), *["deflection"] * bool(situation.deflection))
        return Scope(section="spacing", spacings=tuple(map(float, values)), curves=curves, limit_states=states)

    @property
    def states(self) -> tuple[str, ...]:
        return (*self.limit_states, *self.curves)

    def has_curve(self, state: str) -> bool:
        return ("shear" if state == "system" else state) in self.curves

    def model(self, situation: "DesignSituation") -> SituationModel:
        for_code = self.section == "check" and bool(situation._criteria.code.rules)
        return situation._model(self.states, for_code=for_code)

    def limits(self, situation: "DesignSituation") -> LimitStates:
        """Return the limit states that decide, or that have a curve."""
        every = self.model(situation).limits
        return {state: each for state, each in every.items() if each[0].decides or self.has_curve(state)}
