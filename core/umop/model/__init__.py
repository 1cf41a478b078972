"""The planning problem as plain data."""
