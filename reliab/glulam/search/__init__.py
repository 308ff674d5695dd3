"""The search for the best lay-up. Lay-ups are rows of grade numbers here, from the tension face."""
