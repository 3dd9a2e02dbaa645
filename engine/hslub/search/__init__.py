"""Searches over assignments. The compiled ones are the only place that imports Numba."""
