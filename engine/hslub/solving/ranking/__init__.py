"""More solutions than the best one: the next best, all that are near it, or diverse ones."""
