"""The bounds and cores of runs over time, as a figure or as a table."""
