"""What every method takes and returns: the limit state, its count of evaluations, and the answer."""
