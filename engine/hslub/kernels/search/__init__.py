"""Exhaustive searches, and the bounds that they keep at each node."""
