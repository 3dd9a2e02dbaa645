"""What a solution's pictures are made of, and its rules in words."""

from hslub.problem.dates import undated
from hslub.problem.grids import Grid, grids_of, parts_of
from hslub.problem.layouts import Leg, Span, Timeline, Trips
from hslub.problem.statements import rule_at

__all__ = ["Grid", "Leg", "Span", "Timeline", "Trips", "grids_of", "parts_of", "rule_at", "undated"]
