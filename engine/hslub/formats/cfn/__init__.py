"""toulbar2's .cfn format: JSON, or the same with less punctuation and without tags."""

from hslub.formats.cfn.reader import parse

__all__ = ["parse"]
