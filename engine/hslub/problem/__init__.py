"""What is asked: a problem, its functions and its units, and the builder."""
