"""The cheapest rules to drop: the optimum of a problem in which each rule may be broken once."""

import contextlib
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from hslub.parallel.pool import Pool
from hslub.problem import hardness
from hslub.problem.editing import require_stated_ranges
from hslub.problem.functions import FORBIDDEN, Clause, Function
from hslub.problem.intension import catalogue
from hslub.problem.intension.base import Intension
from hslub.problem.intension.linear_constraint import Linear
from hslub.problem.ledger import Ledger
from hslub.problem.names import RuleName
from hslub.problem.problem import Problem
from hslub.problem.rule_spans import is_equation, named, rule_spans
from hslub.problem.statements import rule_of
from hslub.solving.aside import Aside
from hslub.solving.infeasibility.cause import listing
from hslub.solving.options import Options
from hslub.solving.result import Result
from hslub.solving.steering import Ended, Steering


class Repair:
    """Raises InputError at once if it could not be sought."""

    def __init__(self, problem: Problem, options: Options) -> None:
        require_stated_ranges(problem, range(len(problem.domains)), implied=True)
        self._problem, self._options, self._functions = problem, options, [*problem.functions]
        given = options.repair if isinstance(options.repair, Mapping) else {}
        exact = {name: Fraction(str(price)) for name, price in given.items() if price < math.inf}
        self._usual = unit = math.lcm(*(price.denominator for price in exact.values()))
        self._prices = {
            at: int(exact[name] * unit) if name in exact else None
            for name in given
            for at in named(self._functions, name)
        }
        self._domains = [*problem.domains]

    def added_to(self, result: Result, steering: Steering) -> Result:
        if not result.conflict:
            return result
        problem, spans = self._problem, rule_spans(self._functions)
        relaxed = [function for span in spans for function in self._breakable(span)]
        pool = Pool(Problem(problem.name, tuple(self._domains), relaxed), None)
        steering.say("repair", "seeking the cheapest rules to drop")
        with contextlib.suppress(Ended, KeyboardInterrupt):
            Aside(pool, self._options, lambda aside: steering.obey(aside.pause)).solution()
        if (values := pool.solution) is None:
            text = "no rules that may be dropped would" if pool.closed else "no rules were found to"
            return replace(result, explanation=f"{result.explanation}\n{text} give a solution")
        costs = [function.cost(values) for function in self._functions]
        rules = [rule_of(problem, s) for s in spans if FORBIDDEN in costs[s.start : s.stop]]
        heading = "the cheapest to drop:" if pool.closed else "the cheapest found so far to drop:"
        lines = [str(result.explanation), heading, *listing(rules)]
        return replace(result, repair=tuple(rules), explanation="\n".join(lines))

    def _breakable(self, span: range) -> list[Function]:
        """Its price is paid once, however much of it is broken."""
        price = self._prices.get(span.start, self._usual)
        parts = [part for at in span for part in hardness.hard_part(self._functions[at])]
        if price is None or not parts:
            return parts
        if len(parts) == 1 or (len(parts) == 2 and is_equation(*parts)):
            flat = [_at_a_flat_price(part, price) for part in parts]
            if all(flat):
                return [*filter(None, flat)]
        if isinstance(cap := parts[0], Intension) and cap.members:
            soft, most = cap.members, cap.call.params["most"]
        elif soft := self._softened(span, parts):
            most = 0
        else:
            return parts
        self._domains.append(2)
        kept = len(self._domains) - 1, 0
        waivable = hardness.capped(soft, self._domains, most, "", [kept])
        return [Clause(((*kept, True),), price), waivable]

    def _softened(self, span: range, parts: list[Function]) -> Sequence[Function]:
        """Functions that cost 0 just where these hold, and forbid nothing; or none."""
        soft = [hardness.softened(part, 1) for part in parts]
        if all(soft):
            return [*filter(None, soft)]
        first = self._functions[span.start]
        if (
            isinstance(name := first.given_name, RuleName)
            and name.restate
            and not hardness.may_cost(first)
        ):
            name.restate(ledger := Ledger(0, False), 1)
            return ledger.problem("", self._problem.domains).functions
        return ()


def _at_a_flat_price(function: Function, price: int) -> Function | None:
    if isinstance(function, Intension) and type(function) is not Linear:
        return None
    if isinstance(soft := hardness.softened(function, price), Intension):
        params = soft.call.params | {"metric": "hard"}
        return catalogue.ENTRIES[soft.call.keyword].build(replace(soft.call, params=params))
    return soft
