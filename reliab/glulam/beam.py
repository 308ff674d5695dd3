"""A simply supported beam, and the lay-up model for building virtual ones."""

from dataclasses import dataclass
from typing import Literal

from reliab.errors import InputError
from reliab.glulam.grades import Grade

# What ends a beam: the break of its outer tension lamination, the collapse of a whole section, or any break.
Failure = Literal["outer", "progressive", "first"]


@dataclass(frozen=True, kw_only=True)
class Geometry:
    """Sizes in mm. `load_gap` is the distance between two equal point loads, or None for a uniform load."""

    width: float
    depth: float
    span: float
    load_gap: float | None = None

    @property
    def section_modulus(self) -> float:
        return self.width * self.depth**2 / 6

    @property
    def volume(self) -> float:
        return self.width * self.depth * self.span


def load_gap_of(loading: str, gap: float | None, span: float) -> float | None:
    if loading != "two-point":
        return None if loading == "uniform" else span / 3
    if gap is None or gap >= span:
        raise InputError('"two-point" loading needs a load_gap, the distance between the loads, under the span.')
    return float(gap)


@dataclass(frozen=True, kw_only=True)
class LayupModel:
    geometry: Geometry
    laminations: tuple[Grade, ...]  # from the tension face
    zone_length: float  # over which a broken lamination carries nothing
    failure: Failure
    joint_stagger: float = 0.0  # the least distance between joints in neighbouring tension laminations

    @property
    def stressed_length(self) -> float:
        """The length at full stress, for Bender's eq. 16: between the loads, or by his eq. 17 L − 15·depth.

        Eq. 17 reaches zero on stocky beams, so neither is taken under the fifth of the span that he tested.
        """
        span, gap = self.geometry.span, self.geometry.load_gap
        return max(span - 15 * self.geometry.depth if gap is None else gap, span / 5)
