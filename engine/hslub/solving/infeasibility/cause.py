"""The rules that contradict each other, and the words for that."""

import contextlib
import time
from collections.abc import Collection, Sequence
from dataclasses import replace

from hslub.oracles.sat.conflict import seek
from hslub.oracles.shrinking import Conflict
from hslub.parallel.pool import Pool
from hslub.problem.functions import Function
from hslub.problem.hardness import hard_part
from hslub.problem.problem import Problem
from hslub.problem.rule import Rule, by_groups
from hslub.problem.rule_spans import rule_spans
from hslub.problem.statements import rule_of
from hslub.solving.aside import Aside
from hslub.solving.options import Options
from hslub.solving.result import Result
from hslub.solving.steering import Ended, Steering

_SECONDS = 5.0  # for the search, or as long as the proof took if that is more
_CORE_SECONDS = 0.5  # the same, for assumptions
_LINES = 8
_MOST_DOUBTFUL = 1000  # rules that are worth naming although some may be needless


class _OutOfTime(Exception):
    pass


def with_cause(result: Result, problem: Problem, options: Options, steering: Steering) -> Result:
    functions, deadline = [*problem.functions], steering.elapsed + max(_SECONDS, steering.elapsed)
    spans = rule_spans(functions)
    rules = [[part for at in span for part in hard_part(functions[at])] for span in spans]
    conflict = Conflict(index for index, own in enumerate(rules) if own)

    def tick(aside: Aside | None = None) -> None:
        steering.obey(aside.pause if aside else lambda _: None)
        if steering.elapsed > deadline:
            raise _OutOfTime

    def by_a_solve(some: list[int]) -> Collection[int] | bool:
        chosen: list[Function] = [function for rule in some for function in rules[rule]]
        pool = Pool(Problem(problem.name, problem.domains, chosen), None)
        return Aside(pool, options, tick).solution() is not None or some

    with contextlib.suppress(_OutOfTime, Ended, KeyboardInterrupt):
        seek(conflict, problem.domains, rules, tick)
        conflict.confirmed |= problem.top is None and options.ub is None
        if not conflict.settled and conflict.confirm(by_a_solve):
            conflict.shrink(by_a_solve)
    if conflict.absent:
        return replace(result, explanation=_blame_the_bound(problem, options))
    if not (conflict.settled or (conflict.confirmed and len(conflict.rules) <= _MOST_DOUBTFUL)):
        return replace(result, explanation="the search for the cause was cut short")
    groups = by_groups([rule_of(problem, spans[index]) for index in conflict.rules])
    found = tuple([rule for group in groups.values() for rule in group])
    lines = [_heading(found, settled=conflict.settled), *listing(found)]
    if {*problem.implied}.intersection(
        x for i in conflict.rules for f in rules[i] for x in f.scope
    ):
        lines.append("where columns without bounds have the ranges that all the rows imply")
    return replace(result, conflict=found, explanation="\n".join(lines))


def to_blame(assumed: Sequence[Function], problem: Problem, seconds: float) -> list[Function]:
    """Some of these, which cannot all hold in the problem, as was proved in so many seconds."""
    others = [part for function in problem.functions for part in hard_part(function)]
    conflict, deadline = (
        Conflict(range(len(assumed) + 1)),
        time.monotonic() + max(seconds, _CORE_SECONDS),
    )

    def tick() -> None:
        if time.monotonic() > deadline:
            raise _OutOfTime

    with contextlib.suppress(_OutOfTime):
        seek(conflict, problem.domains, [others, *([each] for each in assumed)], tick)
    return [assumed[rule - 1] for rule in conflict.rules if rule]


def listing(rules: Sequence[Rule]) -> list[str]:
    """A line for each rule, or if they are many, for each group."""
    if len(rules) <= _LINES:
        return [f"  {rule}" for rule in rules]
    groups = [*by_groups(rules).items()]
    lines = [
        f"  {len(own):,} of {name or 'no name'}, such as {own[0].text}"
        if own[1:]
        else f"  {own[0]}"
        for name, own in groups[:_LINES]
    ]
    rest = sum(len(own) for _, own in groups[_LINES:])
    return lines + [f"  and {rest:,} more"] * bool(rest)


def _heading(rules: Sequence[Rule], *, settled: bool) -> str:
    if len(rules) == 1:
        return "this rule cannot hold:"
    doubt = "" if settled else " (the search was cut short, so some may be needless)"
    return f"these {len(rules):,} rules cannot all hold{doubt}:"


def _blame_the_bound(problem: Problem, options: Options) -> str:
    units, ub = problem.units, options.ub
    if ub is not None and (problem.top is None or units.cutoff(ub) < problem.top):
        bound = f"the ub given, {ub}"
    else:
        side = "lower" if units.maximize else "upper"
        bound = f"the file's {side} bound, {units.value(problem.top or 0)}"
    direction = "above" if units.maximize else "below"
    return f"the constraints can all be met, but not with a total {direction} {bound}"
