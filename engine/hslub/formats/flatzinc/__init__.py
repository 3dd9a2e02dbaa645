"""FlatZinc, and MiniZinc by way of its compiler."""

from hslub.formats.flatzinc.reader import parse

__all__ = ["parse"]
