"""A design situation with its material, which decides its own weight and whether load duration applies."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from load_models.loads import Load, Process
from reliab.errors import InputError
from reliab.members.loads.cases import Case
from reliab.members.loads.model_factors import ModelFactors
from reliab.members.loads.own_weight import Weight, dead_with
from reliab.members.situation import DesignSituation

if TYPE_CHECKING:
    from reliab.calibration.materials.material import Material

VARIABLE = ("snow", "occupancy", "wind")


def variable_loads(situation: DesignSituation) -> tuple[str, float]:
    """Return the variable load with the largest nominal value, and the sum of the nominal values of all."""
    acting = situation._loads.acting
    if "uplift" in acting:
        raise InputError("a calibration takes the wind's pressure, but not its uplift. Leave the uplift out.")
    nominals = {name: acting[name].nominal for name in VARIABLE if name in acting}
    if not (nominals and situation._loads.nominals):
        raise InputError("it needs a snow, an occupancy or a wind load, and each load a `nominal`.")
    return max(nominals, key=nominals.__getitem__), sum(nominals.values())


@dataclass(frozen=True, eq=False)
class MaterialSituation:
    """Without a `material` it is that of a glulam beam, whose own weight is part of its dead load."""

    situation: DesignSituation
    material: "Material | None" = None
    own_weight_share: float = 0.0  # of the permanent load
    weight: float = 1.0

    @property
    def has_duration(self) -> bool:
        return not self.material or self.material.duration_effect

    @property
    def model_factors(self) -> ModelFactors:
        """The model uncertainty of the resistance is still that of the glulam beams."""
        factors = self.situation._criteria.model_factors
        return factors if self.has_duration else replace(factors, duration=1.0)

    @property
    def own_weight(self) -> tuple[float, float, float] | None:
        """The share, the bias and the CoV of any own weight that has a model of its own."""
        if not (self.material and self.own_weight_share and "dead" in self.situation._loads.acting):
            return None
        return self.own_weight_share, self.material.own_weight_bias, self.material.own_weight_cov

    @property
    def loading(self) -> tuple[Any, ...]:
        """What situations with the same load cases have in common."""
        return (*self.situation.loads._given.items(), self.has_duration, self.own_weight)

    @cached_property
    def dead(self) -> Load | None:
        """The permanent load, in which the own weight and the rest are independent."""
        given = self.situation._loads.acting.get("dead")
        if not (given and self.own_weight):
            return given
        share, bias, cov = self.own_weight
        part = share / (share + (1 - share) * bias)  # of the nominal value
        weight = Weight(nominal=1.0, mean=bias, sd=bias * cov).times(part * given.nominal)
        variables = {"dead": dead_with(given.maximum["dead"].times(1 - part), weight)}
        return replace(given, maximum=variables, point_in_time=variables, process=Process(once=variables["dead"].at))

    @property
    def cases(self) -> list[Case]:
        """The load cases by Turkstra's rule."""
        cases, dead = self.situation._loads.cases, self.dead
        return (
            [each.with_dead(dead.maximum["dead"], dead.nominal) for each in cases]
            if dead and self.own_weight
            else cases
        )

    @property
    def is_sampled(self) -> bool:
        """Whether it takes simulated load histories. One variable load that does no damage needs only its maximum."""
        loads = self.situation._loads
        return bool(loads.sampling and (self.has_duration or loads.variable[1:]))
