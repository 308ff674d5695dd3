"""Dimensionless margins g on arrays; g < 0 is failure. Values are in N, mm and MPa."""

from limit_states.beam import bending, deflection, shear
from limit_states.typed import formula

__all__ = ["bending", "deflection", "formula", "shear"]
