"""The global constraints that model files state, as terms that must hold unconditionally."""

import math
from collections.abc import Collection, Hashable, Sequence
from itertools import combinations, product

import numpy as np

from hslub.flattening.operators import (
    Intervals,
    all_of,
    any_of,
    between,
    compare,
    equal,
    member,
    negation,
    total,
)
from hslub.flattening.terms import Node, Term, array_of, bounds_of

Terms = Sequence[Term]
_SPELLED_OUT = 8  # tuples for each row of a table, on average, up to which its stars are listed


def within(term: Term, intervals: Intervals) -> Term:
    if len(intervals) == 1:
        return all_of(between(term, *intervals[0]))
    return Node("indomain", (term,), intervals) if intervals else False


def all_different(terms: Terms, free: Collection[int] = ()) -> Term:
    def by_pairs(_: bool) -> tuple[list[Term], list[Term]]:
        exempt = [(number, number) for number in sorted(free)]
        pairs = combinations(terms, 2)
        return [any_of([compare(a, "!=", b), member(a, exempt)]) for a, b in pairs], []

    return Node("alldifferent", terms, free, by_pairs) if terms[1:] else True


def table(terms: Terms, rows: Sequence[Sequence[int]], *, allowed: bool = True) -> Term:
    if not (terms and rows):
        return bool(rows) == allowed
    return Node("table" if allowed else "negative_table", terms, rows)


def starred_table(terms: Terms, rows: Sequence[Sequence[int | None]], *, allowed: bool) -> Term:
    """None stands for any value."""
    ranges = [range(low, high + 1) for low, high in map(bounds_of, terms)]
    spread = [[r if v is None else [v] for v, r in zip(row, ranges, strict=True)] for row in rows]
    if sum(math.prod(map(len, row)) for row in spread) <= _SPELLED_OUT * len(rows):
        return table(terms, [own for row in spread for own in product(*row)], allowed=allowed)
    matches = any_of(
        all_of(equal(term, v) for term, v in zip(terms, row, strict=True) if v is not None)
        for row in rows
    )
    return matches if allowed else negation(matches)


def regular(
    terms: Terms,
    start: Hashable,
    accepting: Collection[Hashable],
    arcs: Sequence[tuple[Hashable, int, Hashable]],
) -> Term:
    return Node("regular", terms, (start, accepting, arcs)) if terms else start in accepting


def circuit(successors: Terms, first: int, *, optional: bool) -> Term:
    """The nodes count from `first`. An `optional` one is left out if it is its own successor."""
    return Node("circuit", successors, (first, optional)) if successors else True


def inverse(one: Terms, other: Terms) -> Term:
    """Their values count from 0."""
    return Node("inverse", (one, other))


def lexicographic(lists: Sequence[Terms], *, strict: bool) -> Term:
    """They are of one length, and rise."""
    return Node("lex", lists, strict)


def cumulative(
    starts: Terms, durations: Terms, demands: Terms, capacity: Term, *present: Terms
) -> Term:
    """If tasks are optional, one more list says which are `present`."""
    return Node("cumulative", (starts, durations, demands, capacity, *present))


def no_overlap(origins: Sequence[Terms], lengths: Sequence[Terms], *, strict: bool) -> Term:
    """Each list is of one axis. Unless it is `strict`, a box without volume may lie anywhere."""
    lows = [bounds_of(length)[0] for axis in lengths for length in axis]
    if len(origins) <= 2 and min(lows, default=1) >= strict:
        if len(origins) == 1:
            return Node("no_overlap", (origins[0], lengths[0]))
        return Node("no_overlap2d", (origins[0], lengths[0], origins[1], lengths[1]))

    def apart(one: int, other: int) -> list[Term]:
        axes = zip(origins, lengths, strict=True)
        ways = [compare(total([at[one], size[one]]), "<=", at[other]) for at, size in axes]
        return ways + [equal(size[one], 0) for size in lengths] * (not strict)

    pairs = combinations(range(len(origins[0])), 2)
    return all_of(any_of(apart(a, b) + apart(b, a)) for a, b in pairs)


def look_up(entries: Terms, shape: Sequence[int], indices: Terms) -> tuple[Term, Term]:
    """The entry, and the constraint that there is one. The indices count from 0."""
    if not entries:
        return 0, False
    guards = (between(index, 0, size - 1) for index, size in zip(indices, shape, strict=True))
    strides = np.cumprod([1, *shape[:0:-1]])[::-1].tolist()
    found = Node("element", (array_of(entries), total(indices, strides)))
    return found, all_of(guard for own in guards for guard in own)
