"""Many members under many loadings at once, for a committee."""
