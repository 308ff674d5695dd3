"""Stored results in other formats: a workbook, CSV, figures, Word and LaTeX."""
