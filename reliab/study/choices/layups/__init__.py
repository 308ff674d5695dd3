"""`[layups.NAME]`: the best lay-up from a stock of grades."""
