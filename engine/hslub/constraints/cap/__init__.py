"""A limit on what some functions cost together."""
