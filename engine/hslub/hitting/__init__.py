"""Hitting vectors: the only place that imports highspy."""
