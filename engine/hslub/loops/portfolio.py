"""Which techniques each solver thread runs. Each module is imported only when its turn comes."""

from collections.abc import Callable
from importlib import import_module

from hslub.techniques import enabled
from hslub.thread.channel import Job
from hslub.thread.turns import Technique, Turn


def _loop(module: str, function: str) -> Callable[[Turn], None]:
    return lambda turn: getattr(import_module(f"hslub.loops.{module}"), function)(turn)


_PAPER = {
    "lb": Technique("HS-lb", _loop("paper", "hs_lb")),
    "ub": Technique("HS-ub", _loop("paper", "hs_ub")),
}
_DEFAULT = {
    "lb": [Technique("merging", _loop("merge", "merge_by_cores"))],
    "ub": [Technique("seeded", _loop("seeded", "seeded_hitting"))],
}


def techniques(job: Job) -> list[Technique]:
    if job.preset == "paper":
        return [_PAPER[role] for role in job.roles]
    return [t for role in job.roles for t in _DEFAULT[role] if enabled(t.name)]
