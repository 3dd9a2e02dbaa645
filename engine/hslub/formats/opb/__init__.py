"""Pseudo-Boolean problems: .opb, and .wbo, whose constraints may have a cost."""

from hslub.formats.opb.reader import parse

__all__ = ["parse"]
