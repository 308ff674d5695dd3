"""Weather records: their layouts, dates and readings."""
