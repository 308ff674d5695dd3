"""A fire as the kernel takes it, and the ways in which it ends."""

from typing import NamedTuple

TICK = 0.1  # minutes
OUTCOMES = ("bending", "buckling", "burned away", "before the fire")


class Fire(NamedTuple):
    moment: float  # the greatest
    peak: float  # the share of it that the moment reaches with the sign at hand
    strength: float  # a factor on every strength, for the size of the beam
    rate: float
    weakened: float
    four_sides: bool
    unbraced: float  # of the compression edge
    buckling: float  # the coefficient of the critical moment
