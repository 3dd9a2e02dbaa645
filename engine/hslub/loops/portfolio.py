"""Which techniques each solver thread runs. Each module is imported only when its turn comes."""

from collections.abc import Callable
from dataclasses import replace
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

_MERGING = Technique("merging", _loop("merge", "merge_by_cores"), patience=4)
_HS_LB = Technique("HS-lb", _loop("hit", "optimal_vectors"), weight=0.3, delay=6)
_HS_UB = Technique("HS-ub", _loop("hit", "bounded_vectors"), weight=0.2, delay=3)
_ANNEALING = Technique("annealing", _loop("anneal", "local_search"), delay=1)
_LNS_CORES = Technique(
    "lns-cores", _loop("neighbourhood", "by_cores"), weight=0.5, delay=0.5, patience=0.5
)
_LNS_PROGRAM = Technique(
    "lns-program", _loop("neighbourhood", "by_program"), weight=0.5, delay=1.5, patience=0.5
)
_LNS_TREE = Technique("lns-tree", _loop("neighbourhood", "by_branching"), weight=2, delay=1.5)

# One long search each, which a second thread would only repeat.
_EXHAUSTIVE = [
    Technique("pairs", _loop("pairs", "hit_pairs"), weight=3, patience=2),
    Technique("seeded", _loop("seeded", "seeded_hitting"), weight=3, patience=20),
    Technique("tree", _loop("branch", "branch_and_bound"), weight=4, delay=2),
]
_LB = [
    _MERGING,
    _HS_LB,
    # For when cores have nothing to give.
    *(replace(t, weight=t.weight / 4, delay=12) for t in (_ANNEALING, _LNS_PROGRAM, _LNS_TREE)),
]
_UB = [
    replace(_MERGING, weight=0.7, delay=0.1),
    _HS_UB,
    _ANNEALING,
    _LNS_CORES,
    _LNS_PROGRAM,
    _LNS_TREE,
]
# Each further thread of a role puts most of its time into the next of these.
_SPECIALITIES = {
    "lb": [_MERGING, _HS_LB],
    "ub": [_ANNEALING, _LNS_CORES, _LNS_TREE, _LNS_PROGRAM, _HS_UB],
}


def techniques(job: Job) -> list[Technique]:
    if job.preset == "paper":
        return [_PAPER[role] for role in job.roles]
    if len(job.roles) > 1:
        listed = [*_EXHAUSTIVE, *_UB, replace(_MERGING, weight=3), _HS_LB]
    elif job.variant:
        (role,) = job.roles
        special = _SPECIALITIES[role][(job.variant - 1) % len(_SPECIALITIES[role])]
        listed = [*(_LB if role == "lb" else _UB), replace(special, weight=8, delay=0)]
    else:
        listed = _LB if job.roles == ("lb",) else [*_EXHAUSTIVE, *_UB]
    last_of_each = {technique.name: technique for technique in listed}
    return [technique for name, technique in last_of_each.items() if enabled(name)]
