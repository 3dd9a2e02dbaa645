"""Searches over assignments: annealing, branch and bound, and their neighbourhoods."""
