"""Users' tables: fits, grading, knot surveys and snow records."""
