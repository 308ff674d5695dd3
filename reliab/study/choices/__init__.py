"""Choosing a lay-up: by a search, or over a grid."""
