"""Functions in intension: given by a keyword and parameters instead of a table.

Each has a definition, by which solutions are evaluated, and a compact decomposition into
rows and clauses, on which the solver works. `catalogue` lists the keywords.
"""
