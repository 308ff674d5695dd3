"""Statics: supports and loads in; moments, shears, reactions and deflections out. Values are in N and mm."""
