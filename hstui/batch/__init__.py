"""Solving many instances, each in a process of its own, into one table of results."""
