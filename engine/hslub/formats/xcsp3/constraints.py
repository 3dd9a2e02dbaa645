"""The constraints of XCSP3-core, and its flow, as terms."""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, pairwise
from typing import Any

from hslub.flattening import catalogue
from hslub.flattening.operators import (
    all_of,
    any_of,
    between,
    compare,
    equal,
    implies,
    member,
    minus,
    negation,
    times,
    total,
    truth,
)
from hslub.flattening.terms import Node, Term
from hslub.formats.xcsp.elements import Element
from hslub.formats.xcsp3.expressions import Expressions, is_range
from hslub.problem import limits
from hslub.problem.errors import InputError

Terms = Sequence[Term]
_ORDERS = {
    "strictly_increasing": "<",
    "increasing": "<=",
    "decreasing": ">=",
    "strictly_decreasing": ">",
}


class Parts:
    """Of one constraint. Any that is not asked for is an error, so none is ignored."""

    def __init__(self, element: Element, parts: list[list[Any]], reader: Expressions) -> None:
        self.element, self._parts, self.reader = element, parts, reader
        self.unused = {name for name, _ in parts}

    def all(self, name: str) -> list[Any]:
        self.unused.discard(name)
        return [value for own, value in self._parts if own == name]

    def has(self, name: str) -> bool:
        return any(own == name for own, _ in self._parts)

    def one(self, name: str) -> Any:
        if len(found := self.all(name)) != 1:
            raise InputError(f"it needs one <{name}>, not {len(found)}")
        return found[0]

    def terms(self, name: str = "list", like: Sequence[Any] | None = None) -> list[Term]:
        own = self.reader.terms(self.one(name))
        if like is not None and len(own) != len(like):
            raise InputError(f"<{name}> has {len(own):,} items, where {len(like):,} are needed")
        return own

    def numbers(self, name: str) -> list[int]:
        return [self.reader.number(each) for own in self.all(name) for each in own]

    def rows(self, name: str) -> list[list[Term]]:
        """Of a matrix, or of several lists."""
        given = self.all(name) if name == "list" else self.one(name)
        if len({*map(len, rows := [*map(self.reader.terms, given)])}) > 1:
            raise InputError("its lists differ in length")
        return rows

    def setting(self, child: str, name: str, default: str, place: int = 0) -> str:
        found = [each for each in self.element.children if each.tag == child]
        return found[place].get(name, default) if found[place:] else default

    def first(self, child: str = "list", name: str = "startIndex", place: int = 0) -> int:
        return int(self.setting(child, name, "0", place))

    def meets(self, term: Term) -> Term:
        """Its condition, or its value."""
        if self.has("value"):
            return equal(term, self.reader.term(self.one("value")))
        return self.reader.holds(term, self.one("condition"))


def _columns(rows: Sequence[Terms]) -> list[Terms]:
    return [*zip(*rows, strict=True)]


def _extension(own: Parts) -> Term:
    terms, allowed, symbols = own.terms(), own.has("supports"), own.reader.symbols
    rows = own.one("supports" if allowed else "conflicts") or []
    if len(terms) == 1 and not (rows and isinstance(rows[0], list)):
        return own.reader.holds(terms[0], {"is": "in" if allowed else "notin", "to": rows})
    if any(not isinstance(row, list) or len(row) != len(terms) for row in rows):
        raise InputError(f"each tuple must have {len(terms)} values")
    kinds = {type(value) for row in rows for value in row}
    if str in kinds:
        rows = [
            [None if v == "*" else symbols[v] if v in symbols else int(v) for v in r] for r in rows
        ]
    return (catalogue.table if kinds <= {int} else catalogue.starred_table)(
        terms, rows, allowed=allowed
    )


def _regular(own: Parts) -> Term:
    arcs = [*map(tuple, own.one("transitions"))]
    return catalogue.regular(own.terms(), own.one("start"), own.one("final"), arcs)


def _mdd(own: Parts) -> Term:
    arcs = [*map(tuple, own.one("transitions"))]
    tails, heads = {arc[0] for arc in arcs}, {arc[2] for arc in arcs}
    if len(roots := tails - heads) != 1:
        raise InputError(f"it needs one root, not {len(roots)}")
    return catalogue.regular(own.terms(), roots.pop(), sorted(heads - tails), arcs)


def _all_different(own: Parts) -> Term:
    if own.has("matrix"):
        rows, free = own.rows("matrix"), own.numbers("except")
        return all_of(catalogue.all_different(line, free) for line in (*rows, *_columns(rows)))
    if len(rows := own.rows("list")) == 1:
        return catalogue.all_different(rows[0], own.numbers("except"))
    exempt = own.rows("except") if own.has("except") else []

    def same(one: Terms, other: Terms) -> Term:
        return all_of(equal(a, b) for a, b in zip(one, other, strict=True))

    pairs = combinations(rows, 2)
    return all_of(any_of([negation(same(a, b)), *(same(a, x) for x in exempt)]) for a, b in pairs)


def _all_equal(own: Parts) -> Term:
    terms, free = own.terms(), own.reader.intervals(own.numbers("except"))
    pairs = combinations(terms, 2) if free else pairwise(terms)
    return all_of(any_of([equal(a, b), member(a, free), member(b, free)]) for a, b in pairs)


def _ordered(own: Parts) -> Term:
    terms, order = own.terms(), _ORDERS[own.one("operator")]
    gaps = own.terms("lengths", terms[1:]) if own.has("lengths") else [0] * len(terms)
    steps = zip(pairwise(terms), gaps, strict=False)
    return all_of(compare(total([a, gap]), order, b) for (a, b), gap in steps)


def _lex(own: Parts) -> Term:
    order, matrix = _ORDERS[own.one("operator")], own.has("matrix")
    rows: list[Terms] = [*own.rows("matrix" if matrix else "list")]
    return all_of(
        catalogue.lexicographic(lines if "<" in order else lines[::-1], strict="=" not in order)
        for lines in [rows, _columns(rows)][: 1 + matrix]
    )


def _precedence(own: Parts) -> Term:
    terms = own.terms()
    values = own.numbers("values") if own.has("values") else own.reader.values_of(terms)
    limits.require_few(len(values) * len(terms) ** 2 // 2, "literals", "order fewer values")
    takes = [[equal(term, value) for term in terms] for value in values]
    covered = own.setting("values", "covered", "false") == "true" and bool(takes)
    rules = [
        implies(x, any_of(one[:at])) for one, then in pairwise(takes) for at, x in enumerate(then)
    ]
    return all_of([*rules, not covered or any_of(takes[-1])])


def weighted(terms: Terms, weights: Terms) -> Term:
    if len(terms) != len(weights):
        raise InputError(f"it has {len(terms):,} terms, but {len(weights):,} coefficients")
    pairs = [*zip(weights, terms, strict=True)]
    factors = [weight if isinstance(weight, int) else 1 for weight in weights]
    return total((x if isinstance(w, int) else times(w, x) for w, x in pairs), factors)


def _sum(own: Parts) -> Term:
    terms = own.terms()
    return own.meets(weighted(terms, own.terms("coeffs")) if own.has("coeffs") else total(terms))


def _count(own: Parts) -> Term:
    terms, values = own.terms(), [*dict.fromkeys(own.terms("values"))]
    if all(isinstance(value, int) for value in values):
        return own.meets(total(equal(term, value) for term in terms for value in values))
    return own.meets(total(any_of(equal(term, value) for value in values) for term in terms))


def _n_values(own: Parts) -> Term:
    terms, free = own.terms(), {*own.numbers("except")}
    if not free:
        return own.meets(Node("nvalue", terms))
    values = (value for value in own.reader.values_of(terms) if value not in free)
    return own.meets(total(any_of(equal(term, value) for term in terms) for value in values))


def _cardinality(own: Parts) -> Iterator[Term]:
    terms, values, occurs = own.terms(), own.terms("values"), own.one("occurs")
    if len(values) != len(occurs):
        raise InputError(f"it has {len(values):,} values, but {len(occurs):,} occurrences")
    for value, wanted in zip(values, occurs, strict=True):
        count = total(equal(term, value) for term in terms)
        yield own.reader.holds(count, {"is": "in" if is_range(wanted) else "eq", "to": wanted})
    if own.setting("values", "closed", "false") == "true":
        yield from (any_of(equal(term, value) for value in values) for term in terms)


def _extreme(own: Parts) -> Term:
    return own.meets(Node(own.element.tag[:3], own.terms()))


def _place_of_extreme(own: Parts) -> Term:
    terms, rank, name = own.terms(), own.element.get("rank", "any"), own.element.tag[:3]
    extreme, first, condition = Node(name, terms), own.first(), own.one("condition")

    def wins(at: int) -> Term:
        beaten = {"first": terms[:at], "last": terms[at + 1 :], "any": []}[rank.lower()]
        order = "<" if name == "max" else ">"
        return all_of([equal(terms[at], extreme), *(compare(x, order, terms[at]) for x in beaten)])

    meets = [own.reader.holds(first + at, condition, stated=False) for at in range(len(terms))]
    if condition["is"] == "eq":
        return all_of([any_of(meets), *(implies(x, wins(at)) for at, x in enumerate(meets))])
    return any_of(all_of([x, wins(at)]) for at, x in enumerate(meets))


def _element(own: Parts) -> Term:
    if own.has("matrix"):
        rows, firsts = (
            own.rows("matrix"),
            [own.first("matrix", f"start{k}Index") for k in ("Row", "Col")],
        )
        entries, shape = [x for row in rows for x in row], [len(rows), len(rows[0])]
        indices = own.terms("index", shape)
    elif own.has("index"):
        entries, firsts, indices = own.terms(), [own.first()], [own.reader.term(own.one("index"))]
        shape = [len(entries)]
    else:
        value = own.reader.term(own.one("value"))
        return any_of(equal(term, value) for term in own.terms())
    if own.setting("index", "rank", "any") != "any":
        raise InputError("a rank is not supported")
    found, guard = catalogue.look_up(entries, shape, [*map(minus, indices, firsts)])
    return all_of([guard, own.meets(found)])


def _channel(own: Parts) -> Iterator[Term]:
    lists, first = [*map(own.reader.terms, own.all("list"))], own.first()
    if own.has("value"):
        terms, value = own.terms(), own.reader.term(own.one("value"))
        yield from between(value, first, first + len(terms) - 1)
        yield from (equal(equal(x, 1), equal(value, at)) for at, x in enumerate(terms, first))
        return
    one, other = lists if lists[1:] else lists * 2
    second = own.first(place=len(lists) - 1)
    if len(one) == len(other):
        yield catalogue.inverse([minus(x, second) for x in one], [minus(x, first) for x in other])
        return
    for at, term in enumerate(one, first):
        yield from between(term, second, second + len(other) - 1)
        yield from (implies(equal(term, k), equal(x, at)) for k, x in enumerate(other, second))


def _no_overlap(own: Parts) -> Term:
    strict = own.element.get("zeroIgnored", "true") == "false"
    if not isinstance(own.one("origins")[0], list):
        origins = own.terms("origins")
        return catalogue.no_overlap([origins], [own.terms("lengths", origins)], strict=strict)
    corners, sizes = own.rows("origins"), own.rows("lengths")
    if [*map(len, corners)] != [*map(len, sizes)]:
        raise InputError("its origins and lengths differ in shape")
    return catalogue.no_overlap(_columns(corners), _columns(sizes), strict=strict)


def _cumulative(own: Parts) -> Iterator[Term]:
    starts, condition = own.terms("origins"), own.one("condition")
    lengths, heights = own.terms("lengths", starts), own.terms("heights", starts)
    if condition["is"] not in ("le", "lt"):
        raise InputError(f"the condition {condition['is']} is not supported, only le and lt")
    ends = own.terms("ends", starts) if own.has("ends") else []
    yield from (equal(e, total([s, n])) for s, n, e in zip(starts, lengths, ends, strict=False))
    capacity = minus(own.reader.term(condition["to"]), int(condition["is"] == "lt"))
    yield catalogue.cumulative(starts, lengths, heights, capacity)


def _bin_packing(own: Parts) -> Iterator[Term]:
    """A condition is on the bins that are used."""
    bins = own.terms()
    sizes = own.terms("sizes", bins)

    def load(number: int) -> Term:
        return weighted([equal(each, number) for each in bins], sizes)

    if own.has("condition"):
        for number in own.reader.values_of(bins):
            condition = own.one("condition")
            empty = own.reader.holds(0, condition, stated=False) is True
            used = empty or any_of(equal(each, number) for each in bins)
            yield implies(used, own.reader.holds(load(number), condition, stated=False))
        return
    exact = own.has("loads")
    bounds = own.terms("loads" if exact else "limits")
    yield from (guard for each in bins for guard in between(each, 0, len(bounds) - 1))
    yield from (compare(load(at), "==" if exact else "<=", x) for at, x in enumerate(bounds))


def _knapsack(own: Parts) -> Iterator[Term]:
    if len(conditions := own.all("condition")) != 2:
        raise InputError("it needs a condition on the weights, and one on the profits")
    for name, condition in zip(("weights", "profits"), conditions, strict=True):
        yield own.reader.holds(weighted(own.terms(), own.terms(name)), condition)


def _flow(own: Parts) -> Iterator[Term]:
    """The balances go to the nodes in rising order."""
    flows, arcs = own.terms(), [(int(tail), int(head)) for tail, head in own.one("arcs")]
    nodes = sorted({node for arc in arcs for node in arc})
    for node, balance in zip(nodes, own.terms("balance", nodes), strict=True):
        yield equal(weighted(flows, [(a == node) - (b == node) for a, b in arcs]), balance)
    yield not own.has("weights") or own.meets(weighted(flows, own.terms("weights")))


def _circuit(own: Parts) -> Iterator[Term]:
    terms, first = own.terms(), own.first()
    visits = [compare(term, "!=", node) for node, term in enumerate(terms, first)]
    yield from (catalogue.circuit(terms, first, optional=True), any_of(visits))
    yield not own.has("size") or equal(total(visits), own.reader.term(own.one("size")))


def _instantiation(own: Parts) -> Iterator[Term]:
    terms, values = own.terms(), own.one("values")
    if len(terms) != len(values):
        raise InputError(f"it has {len(terms):,} variables, but {len(values):,} values")
    pairs = zip(terms, values, strict=True)
    yield from (equal(term, own.reader.term(value)) for term, value in pairs if value != "*")


CONSTRAINTS: dict[str, Callable[[Parts], Term | Iterator[Term]]] = {
    "intension": lambda own: truth(own.reader.term(own.one("function"))),
    "clause": lambda own: any_of(map(truth, own.terms())),
    **dict.fromkeys(("minimum", "maximum"), _extreme),
    **dict.fromkeys(("minimumArg", "maximumArg"), _place_of_extreme),
    "extension": _extension,
    "regular": _regular,
    "mdd": _mdd,
    "element": _element,
    "allDifferent": _all_different,
    "allEqual": _all_equal,
    "ordered": _ordered,
    "lex": _lex,
    "precedence": _precedence,
    "sum": _sum,
    "count": _count,
    "nValues": _n_values,
    "cardinality": _cardinality,
    "channel": _channel,
    "noOverlap": _no_overlap,
    "cumulative": _cumulative,
    "binPacking": _bin_packing,
    "knapsack": _knapsack,
    "flow": _flow,
    "circuit": _circuit,
    "instantiation": _instantiation,
}
