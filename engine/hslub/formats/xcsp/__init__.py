"""XCSP 2.1 with relations in extension, and FRODO's form of it."""

from hslub.formats.xcsp.reader import parse

__all__ = ["parse"]
