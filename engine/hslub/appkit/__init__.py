"""What the application needs of the engine beyond its public names. Not a public interface.

The application imports nothing of the engine but `hslub` and this package, so everything else may
change without it. What is costly to import is in the submodules.
"""

from hslub.formats import FORMATS, exact_json, locks, parse
from hslub.formats.atomic import save
from hslub.formats.compression import split_suffix
from hslub.formats.data_files import DATA_SUFFIXES, models_for
from hslub.formats.log import Log, Seal
from hslub.formats.source import Source, label, load, read_bytes, reason
from hslub.formats.stored import Stored, restore, store
from hslub.kernels.text.tokens import spelled
from hslub.parallel.stats import TechniqueStats
from hslub.problem.names import text_of
from hslub.problem.problem import require_problem
from hslub.problem.rule import by_groups
from hslub.problem.units import Value, gap
from hslub.solving.checkpoint.files import Guarded
from hslub.solving.durations import UNIT_SECONDS, parse_duration
from hslub.solving.options import (
    Algorithm,
    Preset,
    has_goals,
    is_exact,
    seconds_of,
    thread_count,
    wants_list,
)
from hslub.solving.result import alone, named
from hslub.solving.solve import require_options

__all__ = [
    "DATA_SUFFIXES",
    "FORMATS",
    "UNIT_SECONDS",
    "Algorithm",
    "Guarded",
    "Log",
    "Preset",
    "Seal",
    "Source",
    "Stored",
    "TechniqueStats",
    "Value",
    "alone",
    "by_groups",
    "exact_json",
    "gap",
    "has_goals",
    "is_exact",
    "label",
    "load",
    "locks",
    "models_for",
    "named",
    "parse",
    "parse_duration",
    "read_bytes",
    "reason",
    "require_options",
    "require_problem",
    "restore",
    "save",
    "seconds_of",
    "spelled",
    "split_suffix",
    "store",
    "text_of",
    "thread_count",
    "wants_list",
]
