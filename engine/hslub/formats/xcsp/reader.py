"""An XCSP instance's sections, put together."""

import math
import re
from collections.abc import Callable, Iterator
from fractions import Fraction

from hslub.formats import numerals
from hslub.formats.source import Source
from hslub.formats.xcsp.elements import Element, root_of
from hslub.formats.xcsp.relations import Cost, Relation, cost_of, domain_of, relation_of
from hslub.formats.xcsp.sections import LISTS, sections_of
from hslub.problem import limits, signed, tables
from hslub.problem.errors import InputError
from hslub.problem.functions import Function
from hslub.problem.names import Domain, Names
from hslub.problem.problem import Problem
from hslub.problem.quoting import printable, quoted
from hslub.problem.units import Units

_TYPES = ("CSP", "WCSP", "COP", "DCSP", "DCOP", "DISCSP", "DISCOP")
# The format's element for an infinite cost, which may stand in the midst of a relation's text.
_INFINITY = re.compile(rb"<infinity */>|<infinity *></infinity *>|&lt;infinity */(?:>|&gt;)")


def parse(text: bytes, source: Source, on_progress: Callable[[float], None]) -> Problem:
    text = _INFINITY.sub(b"infinity", text)
    root = root_of(text, source.label, lambda done: on_progress(done / 4))
    if root.get("format").upper() == "XCSP3":
        from hslub.formats.xcsp3.reader import problem_of

        return problem_of(text, root, source, on_progress)
    return _Instance(root, source.format == "xml-as-written").problem(source.stem, on_progress)


class _Instance:
    def __init__(self, root: Element, skips_unknown: bool) -> None:
        if root.tag != "instance":
            raise root.error(f"this is not an XCSP instance: it starts with {quoted(root.tag)}")
        self._root, self._sections = root, sections_of(root, skips_unknown=skips_unknown)
        self._about = about = self._sections.get("presentation", root)
        if about.get("type", "CSP").upper() not in _TYPES:
            raise about.error(
                f"the type {quoted(about['type'])} is not supported: only CSP, WCSP and DCOP"
            )
        if (maximize := about.get("maximize", "false").lower()) not in ("true", "false"):
            raise about.error(f"expected maximize to be true or false, found {quoted(maximize)}")
        self._maximize, self._decimals = maximize == "true", 0
        self._bodies = tables.Bodies()
        self._known: dict[tuple[object, ...], tuple[tables.Body, int]] = {}

    def _listed(self, section: str) -> Iterator[Element]:
        parent = self._sections.get(section)
        for each in parent.children if parent else ():
            if each.tag != LISTS[section]:
                raise each.error(f"expected a {LISTS[section]}, found {quoted(each.tag)}")
            if each.children and section != "constraints":
                raise each.error("only the abridged notation is read, with no elements inside")
            yield each

    def _named(self, section: str) -> dict[str, Element]:
        named: dict[str, Element] = {}
        for each in self._listed(section):
            if named.setdefault(printable(each["name"]), each) is not each:
                raise each.error(f"two {section} have this name")
        return named

    def problem(self, stem: str, on_progress: Callable[[float], None]) -> Problem:
        variables = self._variables()
        sizes = tuple(domain.size for _, domain in variables.values())
        if fault := limits.domains_fault(sizes):
            raise self._sections["variables"].error(fault)
        relations, named = {}, self._named("relations")
        for name, element in named.items():
            relations[name] = relation_of(element, -math.inf if self._maximize else math.inf)
            on_progress((1 + len(relations) / len(named)) / 4)
        header = self._sections.get("constraints", self._root)
        initial = cost_of(header, header.get("initialCost", "0"))
        bound = cost_of(header, header.get("maximalCost", "infinity"))
        costs = {initial, *(c for r in relations.values() for c in (r.default, *r.costs.values()))}
        finite = [cost for cost in costs if isinstance(cost, Fraction) and cost < bound]
        largest, count = max(map(abs, finite), default=0), len(header.children) + 1
        self._decimals, error = numerals.precision_for(finite, largest, count)
        if not isinstance(initial, Fraction) or bound == -math.inf:
            raise header.error("initialCost must be finite, and maximalCost cannot be -infinity")
        if self._maximize and bound != math.inf:
            raise header.error("maximalCost has no meaning when maximising")
        functions, shifts = list[Function](), {}
        for index, element in enumerate(self._listed("constraints")):
            function, shifts[index] = self._function(element, variables, relations, bound)
            functions.append(function)
            if not index % 64:
                on_progress((1 + index / len(header.children)) / 2)
        offset = sum(shifts.values()) + self._scaled(header, initial, math.inf)
        top = None if bound == math.inf else max(math.ceil(bound * 10**self._decimals) - offset, 0)
        return Problem(
            printable(self._about.get("name").strip("?")) or stem,
            sizes,
            signed.capped(functions, top),
            top,
            Units(self._decimals, offset, self._maximize),
            Names(tuple(variables), tuple(domain.labels for _, domain in variables.values())),
            shifts,
            rounding_error=error,
        )

    def _variables(self) -> dict[str, tuple[int, Domain]]:
        domains, values = {}, 0
        for name, element in self._named("domains").items():
            domains[name] = domain_of(element)
            if fault := limits.domains_fault([values := values + domains[name].size]):
                raise element.error(fault)
        variables: dict[str, tuple[int, Domain]] = {}
        for name, element in self._named("variables").items():
            if element.get("type", "decision") != "decision":
                raise element.error(
                    f"a variable of type {quoted(element['type'])} is not supported"
                )
            if (domain := domains.get(printable(element["domain"]))) is None:
                raise element.error(f"there is no domain {quoted(element['domain'])}")
            variables[name] = len(variables), domain
        return variables

    def _function(
        self,
        element: Element,
        variables: dict[str, tuple[int, Domain]],
        relations: dict[str, Relation],
        bound: Cost,
    ) -> tuple[Function, int]:
        if (relation := relations.get(printable(element["reference"]))) is None:
            cause = f"{quoted(element['reference'])} is not a relation"
            raise element.error(f"{cause}; constraints in intension and global ones are not read")
        names = [*map(printable, element["scope"].split())]
        if unknown := [name for name in names if name not in variables]:
            raise element.error(f"there is no variable {quoted(unknown[0])}")
        if len(names) != relation.arity or len(set(names)) != len(names):
            raise element.error(
                f"its relation needs a scope of {relation.arity} different variables"
            )
        scope, domains = zip(*(variables[name] for name in names), strict=True)
        if (key := (relation.element, *domains)) not in self._known:
            rows = {}
            for row, cost in relation.costs.items():  # a relation may serve smaller domains too
                values = tuple(at for at in map(Domain.position, domains, row) if at is not None)
                if len(values) == len(row):
                    rows[values] = self._scaled(relation.element, cost, bound)
            shape = tuple(domain.size for domain in domains)
            if relation.default is None and len(rows) < math.prod(shape):
                cause = f"it has no defaultCost, and lists only {len(rows):,} of the tuples"
                raise relation.element.error(f"{cause} of {quoted(element['scope'])}")
            if relation.default is None:
                default = next(iter(rows.values()))  # any will do, as no tuple has it
            else:
                default = self._scaled(relation.element, relation.default, bound)
            body = self._bodies.from_rows(shape, default, rows)
            try:
                self._known[key] = signed.shifted(body)
            except InputError as error:
                raise relation.element.error(error.cause) from None
        body, shift = self._known[key]
        return tables.function(scope, body, printable(element.get("name"))), shift

    def _scaled(self, element: Element, cost: Cost, bound: Cost) -> int:
        cost = -cost if self._maximize else cost
        if cost == -math.inf:
            raise element.error("an infinite gain leaves no optimum; check its sign")
        if cost >= bound:
            return signed.INFINITE
        if abs(scaled := round(cost * 10**self._decimals)) > limits.LARGEST_COST:
            raise element.error("a cost must be below 2^63 once its decimals are counted")
        return int(scaled)
