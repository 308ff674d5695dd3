"""The strength of one beam: simulated, tested or given; its fits; and what a code could list for it."""
