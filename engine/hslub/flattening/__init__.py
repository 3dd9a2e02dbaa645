"""Constraint models as problems. CPMpy, FlatZinc and XCSP3 each only build the `terms`."""
