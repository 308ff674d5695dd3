"""A beam under loads and design criteria: its resistances, its limit states and its code check."""
