"""Goals in order of priority, and the Pareto front of two.

Both are a series of questions of one form: how little can this goal cost, if the others are capped?
"""
