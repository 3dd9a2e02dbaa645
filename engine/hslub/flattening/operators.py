"""Building terms. Those of numbers alone are worked out, where a later step counts on that."""

from collections.abc import Iterable, Sequence

from hslub.flattening.terms import Node, Term, array_of, bounds_of, is_boolean
from hslub.problem.comparators import COMPARISONS

Intervals = Sequence[tuple[int, int]]
"""A set of integers, by the ends of its runs, in rising order."""


def total(terms: Iterable[Term], weights: Iterable[int] | None = None) -> Term:
    own = [*terms]
    pairs = zip([1] * len(own) if weights is None else weights, own, strict=True)
    kept, constant = list[tuple[int, Term]](), 0
    for weight, term in pairs:
        if isinstance(term, int):
            constant += weight * term
        elif weight:
            kept.append((weight, term))
    if not kept:
        return constant
    kept += [(1, constant)] * bool(constant)
    if len(kept) == 1 and kept[0][0] == 1:
        return kept[0][1]
    return Node("sum", [term for _, term in kept], [weight for weight, _ in kept])


def minus(one: Term, other: Term) -> Term:
    return total((one, other), (1, -1))


def times(one: Term, other: Term) -> Term:
    if isinstance(one, int):
        return total([other], [one])
    return total([one], [other]) if isinstance(other, int) else Node("mul", (one, other))


def compare(one: Term, comparator: str, other: Term) -> Term:
    if isinstance(one, int) and isinstance(other, int):
        return bool(COMPARISONS[comparator](one, other))
    if isinstance(one, int):
        return Node(comparator.translate(str.maketrans("<>", "><")), (other, one))
    return Node(comparator, (one, other))


def equal(one: Term, other: Term) -> Term:
    return compare(one, "==", other)


def truth(term: Term) -> Term:
    return term if is_boolean(term) else compare(term, "!=", 0)


def negation(term: Term) -> Term:
    return not term if isinstance(term, int) else Node("not", (term,))


def any_of(terms: Iterable[Term]) -> Term:
    return _joined("or", terms, decisive=True)


def all_of(terms: Iterable[Term]) -> Term:
    return _joined("and", terms, decisive=False)


def _joined(name: str, terms: Iterable[Term], *, decisive: bool) -> Term:
    own = [term for term in terms if term is not (not decisive)]
    if any(term is decisive for term in own):
        return decisive
    return Node(name, own) if own[1:] else own[0] if own else not decisive


def implies(one: Term, other: Term) -> Term:
    return any_of([negation(one), other])


def parity(terms: Sequence[Term]) -> Term:
    """Whether an odd number of them hold."""
    if len(terms) < 2:
        return terms[0] if terms else False
    return compare(parity(terms[: len(terms) // 2]), "!=", parity(terms[len(terms) // 2 :]))


def entry(entries: Iterable[Term], index: Term) -> Term:
    return Node("element", (array_of(entries), index))


def choice(condition: Term, then: Term, otherwise: Term) -> Term:
    if is_boolean(then) and is_boolean(otherwise):
        return all_of([implies(condition, then), any_of([condition, otherwise])])
    return entry([otherwise, then], condition)


def between(term: Term, low: int, high: int) -> list[Term]:
    """Only the comparisons that its bounds leave open."""
    least, most = bounds_of(term)
    if low == high and least < low < most:
        return [equal(term, low)]
    return [compare(term, ">=", low)] * (least < low) + [compare(term, "<=", high)] * (most > high)


def member(term: Term, intervals: Intervals) -> Term:
    least, most = bounds_of(term)
    own = [(max(a, least), min(b, most)) for a, b in intervals if a <= most and b >= least]
    if sum(high + 1 - low for low, high in own) <= 2 * len(own) + 2:
        return any_of(equal(term, number) for low, high in own for number in range(low, high + 1))
    return any_of(all_of(between(term, *ends)) for ends in own)


def intervals_of(items: Iterable[int | range]) -> Intervals:
    runs: list[tuple[int, int]] = []
    for low, high in sorted((x, x) if isinstance(x, int) else (x.start, x.stop - 1) for x in items):
        if low > high:
            continue
        if runs and low <= runs[-1][1] + 1:
            runs[-1] = runs[-1][0], max(runs[-1][1], high)
        else:
            runs.append((low, high))
    return runs
