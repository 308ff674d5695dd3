"""A beam schedule as an engineer keeps it: a row for each beam, under headers that name its figures."""
