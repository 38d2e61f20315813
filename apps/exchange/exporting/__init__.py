"""Writes a worksheet out as a file."""
