"""What MiniZinc and XCSP3 models need beyond other problems."""

from hslub.formats.flatzinc.compiler import configuration, minizinc
from hslub.formats.flatzinc.output import SEPARATOR, assignments, output_of
from hslub.solving.claims import completed
from hslub.solving.enumeration import each_solution
from hslub.solving.solve import Solve

__all__ = [
    "SEPARATOR",
    "Solve",
    "assignments",
    "completed",
    "configuration",
    "each_solution",
    "minizinc",
    "output_of",
]
