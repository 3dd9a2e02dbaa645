"""Cores, and the merged terms that are made of them."""

from typing import NamedTuple

from hslub.network.levels import BITS

VALUE = 1 << BITS - 1
"""In a core, `variable << BITS | VALUE | value` stands for the variable taking that value."""


class Core(NamedTuple):
    """At least one of `levels` is reached. Its vector has each term just below the level named.

    Those of the default preset may name values in place of levels.
    """

    levels: tuple[int, ...]


class Merge(NamedTuple):
    """At least `floor` of `levels` are reached, and the new `term` counts how many.

    Merges of one `chain` were made one after another, each on the objective left by the last.
    """

    term: int
    levels: tuple[int, ...]
    floor: int
    chain: int
    bound: int = 0  # of the chain, with this merge; a guide to the best chain, not a proof


class Sum(NamedTuple):
    """The new `term` is the sum of two others, and has a level for each positive total."""

    term: int
    left: int
    right: int


Structure = Core | Merge | Sum

SERIAL_BITS = 32
"""A merged term's number is `serial << SERIAL_BITS | n`; no two threads share a serial."""
