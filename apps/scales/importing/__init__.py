"""Scales and AP tables as kinds of import."""
