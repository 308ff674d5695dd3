"""The search for the best lay-up from a stock of grades."""
