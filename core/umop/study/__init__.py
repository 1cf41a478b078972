"""Comparison studies: many runs, each measured in a process of its own."""
