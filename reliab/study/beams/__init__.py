"""Beams on their own: stocks, simulation, tests and design values."""
