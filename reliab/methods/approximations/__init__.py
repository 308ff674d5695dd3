"""FORM and SORM: the design point, and what follows from it."""
