"""A user's table, from its bytes to the columns that were asked for."""
