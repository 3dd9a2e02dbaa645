"""XCSP 2.1 with relations in extension, and the forms of it that DCOP tools write."""

from hslub.formats.xcsp.reader import parse

__all__ = ["parse"]
