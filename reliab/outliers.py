"""Find the values of a sample that look like errors of unit or of decimal mark. The thresholds are assumed."""

import numpy as np


def wrong_magnitude(values: np.ndarray) -> np.ndarray:
    """Mark the values that are 8 times off the median of a tight sample, or 300 times off that of any."""
    positive = values > 0
    if positive.sum() < max(3, 0.9 * (values != 0).sum()):
        return np.zeros(len(values), bool)  # a variable of either sign has no order of magnitude
    decades = np.log10(values[positive][:: max(positive.sum() // 50_000, 1)])
    middle = np.median(decades)
    factor = 10 ** np.clip(12 * np.median(np.abs(decades - middle)), 0.9, 2.5)
    return (values > 10**middle * factor) | ((values < 10**middle / factor) & (values != 0))
