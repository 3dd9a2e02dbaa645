"""Precedences that each hold under a condition, as along the arcs of a route."""
