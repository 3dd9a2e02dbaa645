"""XCSP3-core, as pycsp3 parses it."""
