"""Distributions by named parameters, fits and tolerance limits."""
