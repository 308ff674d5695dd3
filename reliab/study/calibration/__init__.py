"""A code's factors, over many design situations."""
