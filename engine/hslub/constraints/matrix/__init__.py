"""A look-up by two variables in a table of numbers, as in `distance[x, y]`."""
