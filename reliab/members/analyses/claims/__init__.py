"""Whether a lay-up, or a series of beam tests, earns a grade that a code lists."""
