"""Choosing a beam."""
