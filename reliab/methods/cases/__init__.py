"""Many cases of one problem at once: sweeps, design situations and their calibration."""
