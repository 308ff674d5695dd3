"""Beams under loads: spacing, shear, deflection and fire."""
