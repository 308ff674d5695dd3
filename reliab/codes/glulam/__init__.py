"""What the three codes say of a glulam beam: its grades, its resistances, its deflection limits and its sections."""
