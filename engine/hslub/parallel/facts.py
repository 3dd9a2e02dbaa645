"""What solver threads tell each other through the pool.

Every fact holds for all solutions better than the best one that precedes it in the pool.
"""

from typing import NamedTuple

from hslub.kernels.arrays import Ints
from hslub.network.cores import Structure


class Solution(NamedTuple):
    """From the pool, `cost` is the best checked cost, and `values` may be dearer or missing."""

    cost: int
    values: Ints | None
    technique: str = ""


class Bound(NamedTuple):
    """No solution costs less."""

    cost: int
    technique: str = ""


class Learned(NamedTuple):
    """Bounds and short clauses of the learning oracle. The pool passes them on, and keeps none."""

    clauses: bytes


class Split(NamedTuple):
    """From a thread: what is left of a node that it held, as `DepthFirst.open_nodes` has it."""

    search: str
    node: int  # -1 if it only asks
    path: Ints
    children: list[tuple[int, int, float]]
    closed: float
    seconds: float
    wanted: int  # how many more nodes to send it


class Lease(NamedTuple):
    """From the pool: a node for one thread to work on."""

    search: str
    node: int
    decisions: Ints
    target: int | None  # only solutions below this are sought there


class Explored(NamedTuple):
    """From the pool: how far a search has got, on all threads."""

    search: str
    bound: int
    remaining: float  # seconds of one thread, roughly
    branched: bool
    starved: bool  # a thread has no node, and others hold all that are left


class Lead(NamedTuple):
    """From the pool: all the techniques that one thread now leads in place of silent threads."""

    techniques: frozenset[str]


Fact = Structure | Solution | Bound | Learned | Split | Lease | Explored | Lead
