"""Beams under loads: the check, sizing and spacing, and how sure their answers are."""
