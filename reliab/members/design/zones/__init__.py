"""Beams that are not a simple span under a uniform downward load, which are checked zone by zone."""
