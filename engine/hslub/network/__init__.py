"""What is solved: a problem's functions as arrays, their levels, and presolve."""
