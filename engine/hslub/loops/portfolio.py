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
_ANNEALING = Technique("annealing", _loop("anneal", "local_search"), 1, 1, 1)
_SAT_LNS = Technique("lns-cores", _loop("neighbourhood", "by_cores"), 0.5, 0.5, 0.5)
_MIP_LNS = Technique("lns-program", _loop("neighbourhood", "by_program"), 0.5, 1.5, 0.5)
_TREE_LNS = Technique("lns-tree", _loop("neighbourhood", "by_branching"), 1, 2)
_DEFAULT = {
    "lb": [
        _MERGING,
        Technique("HS-lb", _loop("hit", "optimal_vectors"), 0.3, 6),
        *(replace(t, weight=t.weight / 4, delay=12) for t in (_ANNEALING, _MIP_LNS, _TREE_LNS)),
    ],
    "ub": [
        Technique("pairs", _loop("pairs", "hit_pairs"), 3, 0, 2),
        Technique("seeded", _loop("seeded", "seeded_hitting"), 3, 0, 20),
        replace(_MERGING, weight=0.7, delay=0.1),
        Technique("HS-ub", _loop("hit", "bounded_vectors"), 0.2, 3),
        Technique("tree", _loop("branch", "branch_and_bound"), 4, 2),
        _ANNEALING,
        _SAT_LNS,
        _MIP_LNS,
        _TREE_LNS,
    ],
}


def techniques(job: Job) -> list[Technique]:
    if job.preset == "paper":
        return [_PAPER[role] for role in job.roles]
    chosen = {t.name: t for role in reversed(job.roles) for t in _DEFAULT[role]}
    return [technique for name, technique in chosen.items() if enabled(name)]
