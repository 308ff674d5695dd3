"""A beam as it stands in a building, under its loads. It knows nothing of study files."""
