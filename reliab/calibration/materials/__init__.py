"""Materials as data, so that steel, concrete and others can stand beside glulam in a calibration."""
