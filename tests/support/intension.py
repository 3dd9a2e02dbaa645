"""Random functions in intension as .wcsp text, each with a plain statement of what it costs."""

import math
from collections import Counter
from dataclasses import dataclass
from functools import cache
from itertools import combinations, permutations, product

import numpy as np
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

from hslub import Problem
from hslub.network.clausal import ClausalForm
from hslub.network.levels import Levels
from hslub.network.translate import translate
from hslub.oracles import Outcome
from hslub.oracles.learning.minimiser import Minimiser
from hslub.oracles.sat.encoding import encode

TOP = 1000
INF = math.inf
SHAPES = ("lin", "quad", "hard")
VARIANTS = (
    *(">=", ">", "<=", "<", "=", "disj", "sdisj", "alldiff", "gcc", "ssame", "wregular"),
    *("knapsack", "knapsackp", "knapsackv", "knapsackc", "clique", "max", "smaxdp"),
    *("salldiff var", "salldiff dec", "salldiff decbi", "salldiffdp var", "salldiffkp hard"),
    *("sgcc var", "sgcc dec", "sgcc wdec", "sgccdp var", "sgcckp hard", "walldifferent lin"),
    *("samong var", "samongdp var", "wvarsum hard", "wvaramong hard"),
    *("wdiverse", "whdiverse", "wtdiverse", "sgrammar var", "sgrammardp var", "sgrammardp weight"),
    *map(" ".join, product(("woverlap", "weightedsum", "linear"), SHAPES)),
    *("sregular var", "sregular edit", "sregulardp var"),
    *map(" ".join, product(("walldiff", "wgcc", "wsum", "wamong", "wsame", "wsamegcc"), SHAPES)),
)
BINARY = VARIANTS[:7]


@dataclass
class Case:
    text: str  # a whole file: the function, then a unary table on each variable
    domains: list[int]
    scope: list[int]
    cost: object  # of the scope's values; infinite if forbidden


def random_case(rng, variant, *, size=None, arity=None, even_domains=False):
    keyword = variant.split()[0]
    if arity is None:
        arity = rng.choice((2, 4) if paired(keyword) else (2, 3, 4))
    arity = 2 if variant in BINARY else arity
    size = 2 if keyword == "knapsack" else size or rng.randint(2, 6 if variant in BINARY else 4)
    domains = [size if even_domains else rng.randint(1, size) for _ in range(arity + 1)]
    scope = rng.sample(range(arity + 1), arity)
    domains[scope[0]] = size
    params, cost = _Maker(rng, variant, scope, [domains[x] for x in scope]).make()
    lines = [f"case {len(domains)} {size} {len(domains) + 1} {TOP}", _flat(domains)]
    lines.append(_flat([arity, scope, -1, variant, params]))
    for variable, values in enumerate(domains):
        rows = [(value, rng.randint(0, 6)) for value in range(values)]
        lines.append(_flat([1, variable, 0, _counted(rows)]))
    return Case("\n".join(lines) + "\n", domains, scope, cost)


def paired(keyword):
    return "same" in keyword or "overlap" in keyword


def _flat(item):
    return " ".join(map(_flat, item)) if isinstance(item, list | tuple) else str(item)


def _counted(items):
    return [len(items), *items]


def _outside(number, low, high):
    return max(0, low - number, number - high)


class _Maker:
    def __init__(self, rng, variant, scope, sizes):
        self.rng, self.scope, self.sizes = rng, scope, sizes
        self.keyword, _, self.metric = variant.partition(" ")
        self.weight = TOP if self.keyword.endswith("kp") else rng.choice((1, 2, 3, 7, 400, TOP))
        self.arity, self.size = len(scope), max(sizes)

    def make(self):
        if self.keyword in BINARY:
            return self.arithmetic()
        families = (
            "alldiff",
            "same",
            "gcc",
            "knapsack",
            "clique",
            "sum",
            "among",
            "regular",
            "max",
            "overlap",
            "linear",
            "diverse",
            "grammar",
        )
        return getattr(self, next(name for name in families if name in self.keyword))()

    def price(self, g):
        return self.weight * {"quad": g * g, "hard": min(g, 1)}.get(self.metric, g)

    def values(self, size=None):
        size = size or self.size
        return sorted(self.rng.sample(range(size), self.rng.randint(1, size)))

    def interval(self, most):
        return sorted((self.rng.randint(0, most), self.rng.randint(0, most)))

    def arithmetic(self):
        a, b = (self.rng.randint(0, self.size // 2) for _ in range(2))
        c, delta = self.rng.randint(-self.size, self.size) // 2, self.rng.choice((0, b, 2 * a))
        last_x, last_y = (max(size - self.rng.choice((1, 1, 2)), 0) for size in self.sizes)

        def apart(x, y):
            return x >= y + b or y >= x + a

        def optional(x, y):
            if x > last_x or y > last_y or (x < last_x and y < last_y and not apart(x, y)):
                return INF
            return 3 * (x == last_x) + 5 * (y == last_y)

        def compare(x, y):
            below = y + c - x
            g = {">=": below, ">": below + 1, "<=": -below, "<": 1 - below, "=": abs(below)}
            return max(0, g[self.keyword]) if g[self.keyword] <= delta else INF

        if self.keyword == "disj":
            return [a, b, self.weight], lambda t: 0 if apart(*t) else self.weight
        if self.keyword == "sdisj":
            return [a, b, last_x, last_y, 3, 5], lambda t: optional(*t)
        return [c, delta], lambda t: compare(*t)

    def alldiff(self):
        if self.keyword == "alldiff":
            free = self.values()[1:2]
            return [
                _counted(free),
                0,
            ], lambda t: INF if any(a == b and a not in free for a, b in combinations(t, 2)) else 0
        if self.metric.startswith("dec"):
            return [self.weight], lambda t: self.price(sum(a == b for a, b in combinations(t, 2)))
        if self.metric == "var":
            return [self.weight], lambda t: self.price(len(t) - len(set(t)))
        return [self.weight], lambda t: sum(self.price(t.count(value) - 1) for value in set(t))

    def bounds(self, arity):
        """Lower bounds that can all be met, as toulbar2's flows need."""
        rows, spare = [], arity
        for value in self.values():
            low = self.rng.randint(0, spare)
            spare -= low
            rows.append((value, low, self.rng.randint(low, arity)))
        if len(rows) == self.size and sum(row[2] for row in rows) < arity:
            rows[0] = (*rows[0][:2], arity)
        return rows

    def gcc(self):
        rows = self.bounds(self.arity)
        prices = {row[0]: (self.rng.randint(0, 5), self.rng.randint(0, 5)) for row in rows}

        def cost(t):
            short = {value: max(0, low - t.count(value)) for value, low, _ in rows}
            over = {value: max(0, t.count(value) - high) for value, _, high in rows}
            if self.keyword == "gcc":
                return INF if sum(short.values()) + sum(over.values()) else 0
            if (self.keyword, self.metric) == ("sgcc", "var"):
                return self.price(max(sum(short.values()), sum(over.values())))
            if self.metric == "wdec":
                return sum(short[v] * prices[v][0] + over[v] * prices[v][1] for v in prices)
            return sum(self.price(short[value] + over[value]) for value in short)

        if self.keyword == "gcc":
            return [_counted(rows), 0], cost
        listed = [(*row, *prices[row[0]]) for row in rows] if self.metric == "wdec" else rows
        return [self.weight, _counted(listed)], cost

    def same(self):
        half = self.arity // 2
        if self.keyword == "ssame":
            return (
                [self.weight, half, half, self.scope],
                lambda t: (
                    self.weight
                    * min(
                        sum(a != b for a, b in zip(t[:half], order, strict=True))
                        for order in permutations(t[half:])
                    )
                ),
            )
        rows = self.bounds(half) if self.keyword == "wsamegcc" else []

        def cost(t):
            lists = Counter(t[:half]), Counter(t[half:])
            gaps = [abs(lists[0][value] - lists[1][value]) for value in range(self.size)]
            gaps += [_outside(uses[value], *ends) for value, *ends in rows for uses in lists]
            return sum(map(self.price, gaps))

        return [self.weight, *([_counted(rows)] if rows else [])], cost

    def knapsack(self):
        rng, plain = self.rng, self.keyword == "knapsack"
        lists = [
            [(value, rng.randint(-5, 9)) for value in ([1] if plain else self.values(size))]
            for size in self.sizes
        ]
        capacity = rng.randint(-3, 3 * self.arity)
        pairs = zip(self.scope, lists, strict=True)
        triples = [(variable, *row) for variable, rows in pairs for row in rows]
        members = range(2 if self.keyword == "knapsackc" else 0)
        group = [(position, lists[position][0][0]) for position in members]
        params = {
            "knapsack": [rows[0][1] for rows in lists],
            "knapsackp": [*map(_counted, lists)],
            "knapsackv": _counted(triples),
            "knapsackc": [
                *map(_counted, lists),
                1,
                _counted([(self.scope[p], v) for p, v in group]),
            ],
        }

        def cost(t):
            weight = sum(dict(rows).get(value, 0) for rows, value in zip(lists, t, strict=True))
            return INF if weight < capacity or sum(t[p] == v for p, v in group) > 1 else 0

        return [capacity, params[self.keyword]], cost

    def clique(self):
        lists = [self.values(size)[: max(size - 1, 1)] for size in self.sizes]
        return (
            [1, *map(_counted, lists)],
            lambda t: (
                INF if sum(value in row for value, row in zip(t, lists, strict=True)) > 1 else 0
            ),
        )

    def sum(self):
        comparator = self.rng.choice(("==", "!=", "<", "<=", ">", ">="))
        target = self.rng.randint(0, sum(self.sizes) - self.arity + 1)

        def distance(gap):
            amounts = {"==": abs(gap), "!=": int(not gap), "<": gap + 1, "<=": gap, ">": 1 - gap}
            return max(0, amounts.get(comparator, -gap))

        if self.keyword == "woverlap":
            half, target = self.arity // 2, target % 3
            return [self.weight, comparator, target], lambda t: self.price(
                distance(sum(0 < a == b for a, b in zip(t[:half], t[half:], strict=True)) - target)
            )
        if self.keyword == "weightedsum":
            places = (self.rng.choices(range(self.arity), k=k) for k in (1, 1, 1, 2, 3))
            terms = [
                (self.rng.randint(-4, 6), [(p, self.rng.randrange(self.sizes[p])) for p in own])
                for own in places
            ]
            rows = [(w, _counted([(self.scope[p], v) for p, v in own])) for w, own in terms]
            return [self.weight, comparator, target, _counted(rows)], lambda t: self.price(
                distance(sum(w for w, own in terms if all(t[p] == v for p, v in own)) - target)
            )
        if self.keyword == "linear":
            slopes = [self.rng.randint(-3, 3) for _ in self.scope]
            value, extra = self.rng.randrange(self.sizes[0]), self.rng.randint(-4, 4)
            lists = [*zip(self.scope, slopes, strict=True)], [(self.scope[0], value, extra)]
            return [self.weight, comparator, target, *map(_counted, lists)], lambda t: self.price(
                distance(int(np.dot(slopes, t)) + extra * (t[0] == value) - target)
            )
        if self.keyword == "wvarsum":
            return [self.weight, comparator], lambda t: self.price(distance(sum(t[:-1]) - t[-1]))
        return [self.weight, comparator, target], lambda t: self.price(distance(sum(t) - target))

    overlap = linear = sum

    def diverse(self):
        least, values = self.rng.randint(1, self.arity), [*map(self.rng.randrange, self.sizes)]
        return [least, values], lambda t: 0 if _changes(t, values) >= least else INF

    def grammar(self):
        rng, weighted = self.rng, self.metric == "weight"
        leaves = {(symbol, rng.randrange(self.size)): 0 for symbol in (0, 1, 2)}
        leaves |= {(rng.randrange(3), value): 0 for value in range(self.size)}
        rules = {(0, 0, 1): 0} | {tuple(rng.choices(range(3), k=3)): 0 for _ in range(3)}
        for own in (leaves, rules) if weighted else ():
            own |= {rule: rng.randint(0, 4) for rule in own}

        @cache
        def words(symbol, length):
            found = {(v,): cost for (s, v), cost in leaves.items() if s == symbol and length == 1}
            for ((head, left, right), cost), cut in product(rules.items(), range(1, length)):
                parts = words(left, cut).items(), words(right, length - cut).items()
                for (one, a), (other, b) in product(*parts) if head == symbol else ():
                    found[one + other] = min(found.get(one + other, INF), a + b + cost)
            return found

        rows = [
            [len(rule) - 2 + 2 * weighted, *rule, *[cost] * weighted]
            for rule, cost in (leaves | rules).items()
        ]
        # toulbar2 corrupts its memory unless there are symbols to spare.
        params = [self.weight, 12, self.size, 0, _counted(rows)]
        if weighted:
            return params, lambda t: words(0, len(t)).get(t, INF)
        return params, lambda t: self.weight * min(_changes(t, w) for w in words(0, len(t)))

    def among(self):
        values, ends = self.values(), self.interval(self.arity)
        if self.keyword == "wvaramong":
            return [self.weight, _counted(values)], lambda t: self.price(
                abs(sum(value in values for value in t[:-1]) - t[-1])
            )
        order = [_counted(values), ends] if self.keyword == "wamong" else [ends, _counted(values)]
        return [self.weight, order], lambda t: self.price(
            _outside(sum(value in values for value in t), *ends)
        )

    def regular(self):
        rng, states, weighted = self.rng, self.rng.randint(1, 3), self.keyword == "wregular"

        def priced(rows):
            return {row: rng.randint(0, 4) * weighted for row in rows}

        starts, ends = (priced((state,) for state in self.values(states)) for _ in range(2))
        triples = list(product(range(states), range(self.size), range(states)))
        arcs = priced(rng.sample(triples, rng.randint(1, min(len(triples), 5))))
        paths = {((), state): cost for (state,), cost in starts.items()}
        words = {}
        for _ in range(self.arity + (states + 2) * (self.metric == "edit") + 1):
            longer = {}
            for (word, state), cost in paths.items():
                if (state,) in ends:
                    words[word] = min(words.get(word, INF), cost + ends[state,])
                for (source, value, target), price in arcs.items():
                    if source == state:
                        key = (*word, value), target
                        longer[key] = min(longer.get(key, INF), cost + price)
            paths = longer
        lists = [
            _counted([(*row, cost) if weighted else row for row, cost in rows.items()])
            for rows in (starts, ends, arcs)
        ]
        if weighted:
            return [states, lists], lambda t: words.get(t, INF)
        distance = _edits if self.metric == "edit" else _changes
        return [
            self.weight,
            states,
            lists,
        ], lambda t: self.weight * min((distance(t, word) for word in words), default=INF)

    def max(self):
        default = self.rng.randint(0, 9)
        costs = [{v: self.rng.randint(0, 12) for v in self.values(size)} for size in self.sizes]
        rows = [(x, *row) for x, own in zip(self.scope, costs, strict=True) for row in own.items()]
        return [default, _counted(rows)], lambda t: max(
            own.get(value, default) for own, value in zip(costs, t, strict=True)
        )


def _changes(first, second):
    if len(first) != len(second):
        return INF
    return sum(a != b for a, b in zip(first, second, strict=True))


def _edits(first, second):
    row = list(range(len(second) + 1))
    for i, a in enumerate(first, 1):
        above, row = row, [i]
        for j, b in enumerate(second):
            row.append(min(above[j] + (a != b), above[j + 1] + 1, row[j] + 1))
    return row[-1]


class Decomposed:
    """A function's network, as SAT has it, minimised over its new variables by RC2.

    One with integers is minimised by the learning oracle.
    """

    def __init__(self, function, domains):
        self.model = translate(Problem("one", tuple(domains), (function,), TOP), TOP, lambda: None)
        self.network = network = self.model.network
        self.own = self.model.own(len(domains))
        if not network.empty and not network.hopeless:
            self.form = ClausalForm(network, Levels(network))
            parts = encode(self.form, lambda: None)[0] if network.all_listed else []
            self.hard = [clause for part in parts for clause in part.lists()]

    def least(self, assignment):
        if self.network.hopeless or self.network.empty:
            return INF if self.network.hopeless else self.network.constant
        inner = self.model.inward(assignment)
        chosen = self.form.chosen(inner)[: self.own]
        if not self.network.all_listed:
            return self.least_with_integers(chosen, inner[self.network.size :])
        formula, levels = WCNF(), self.form.levels
        formula.extend([*self.hard, *chosen[:, None].tolist()])
        steps = [step for own in levels.steps.values() for step in own]
        for literal, step in zip(self.form.level_literals.tolist(), steps, strict=False):
            formula.append([-literal], step)
        with RC2(formula) as solver:
            return INF if solver.compute() is None else self.network.constant + solver.cost

    def least_with_integers(self, chosen, integers):
        minimiser, least = Minimiser(self.form, lambda: None), INF
        minimiser.solver.add_clauses(chosen.astype(np.int32), np.ones_like(chosen))
        stated = np.flatnonzero(self.network.integers.stated)
        minimiser.solver.enter(self.form.count + stated, integers[stated], integers[stated])
        while (values := minimiser.search(10**12)) is not Outcome.REFUTED:
            least = min(least, self.network.cost(values))
            minimiser.exclude_dearer(values)
        return least
