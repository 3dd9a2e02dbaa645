"""What the application needs of the engine beyond its public names. Not a public interface.

The application imports nothing of the engine but `hslub` and this package, so everything else may
change without it. What is costly to import is in the submodules.
"""

from hslub.formats import FORMATS, as_cfn, exact_json, parse
from hslub.formats.atomic import save
from hslub.formats.compression import split_suffix
from hslub.formats.source import READING, Source, load, read_bytes, reason
from hslub.kernels.text.tokens import spelled
from hslub.parallel.stats import TechniqueStats
from hslub.problem.problem import require_problem
from hslub.problem.units import Value, gap
from hslub.solving.durations import UNIT_SECONDS, parse_duration
from hslub.solving.options import Algorithm, Preset, seconds_of, thread_count, wants_list
from hslub.solving.result import alone, named
from hslub.solving.solve import require_options

__all__ = [
    "FORMATS",
    "READING",
    "UNIT_SECONDS",
    "Algorithm",
    "Preset",
    "Source",
    "TechniqueStats",
    "Value",
    "alone",
    "as_cfn",
    "exact_json",
    "gap",
    "load",
    "named",
    "parse",
    "parse_duration",
    "read_bytes",
    "reason",
    "require_options",
    "require_problem",
    "save",
    "seconds_of",
    "spelled",
    "split_suffix",
    "thread_count",
    "wants_list",
]
