"""The study file's schema, and one module for each analysis. See `registry` to add one."""
