"""What the three codes say of a glulam beam: its grades, its resistances step by step, its sag and its sections."""
