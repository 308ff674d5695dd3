"""The figures, in the groups of the study."""
