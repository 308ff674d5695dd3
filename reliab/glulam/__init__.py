"""Grades, lay-ups and virtual beams: their strength, shear and fire endurance."""
