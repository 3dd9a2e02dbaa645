"""Integer programs: .lp and .mps."""

from hslub.formats.mip.reader import parse

__all__ = ["parse"]
