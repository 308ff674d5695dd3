"""Figures and the HTML report, drawn from stored tables alone."""
