"""Reliability methods. They know nothing of timber."""
