"""The working form of a problem, and the facts that solver threads state about it."""
