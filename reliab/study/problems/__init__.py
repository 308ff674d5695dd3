"""Typed limit states."""
