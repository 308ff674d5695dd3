"""`Glulam`, `Beam`, `Loads` and `DesignSituation`, and what can be asked of them. They know nothing of study files."""
