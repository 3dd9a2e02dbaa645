"""The global constraints that the solver takes whole, where they hold unconditionally."""

import operator
from collections import defaultdict
from collections.abc import Callable
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from hslub.flattening.forms import operand, weighted
from hslub.flattening.polarity import BELOW
from hslub.flattening.terms import Node
from hslub.problem.constraint_folders import module_of
from hslub.problem.intension.affine import Affine
from hslub.problem.intension.gates import Bit, negate

if TYPE_CHECKING:
    from hslub.flattening.translation import Translation

_LISTED_VALUES = 256  # or so many for each expression, from which all-different goes by bounds
_VALUES_PER_EXPRESSION = 8


def post(into: "Translation", constraint: Node) -> bool:
    """False if it is left to its decomposition."""
    poster = NATIVE.get(constraint.name)
    return poster is not None and poster(into, constraint) is not False


def _all_different(into: "Translation", constraint: Node) -> bool:
    forms, free, own = into.forms, constraint.data, [*map(into.form, constraint.args)]
    excepting, is_sparse = bool(free), module_of("all_different", "function").is_sparse
    widest = max((form.high - form.low for form in own), default=0)
    wide = widest > max(_LISTED_VALUES, _VALUES_PER_EXPRESSION * len(own))
    in_arithmetic = any(len({x for x, _ in form.terms}) > 1 for form in own)
    if not excepting and (wide or (in_arithmetic and is_sparse(len(own), widest // 2))):
        forms.post("distinct", operands=[*map(operand, own)])
        return True
    if wide:
        return False
    uses = defaultdict[int, list[tuple[int, Affine]]](list)
    for variable, numbers in map(forms.cases, own):
        for value, number in enumerate(numbers):
            uses[number].append((1, forms.indicator(forms.takes(variable, value))))
    if not excepting and len(uses) < len(own):
        forms.clause([])
    comparator = "==" if not excepting and len(uses) == len(own) else "<="
    for number in uses.keys() - {*free}:
        forms.row(weighted(uses[number]) - 1, comparator)
    return True


def _table(into: "Translation", constraint: Node) -> None:
    forms = into.forms
    scope = forms.scope(map(into.form, constraint.args))
    domains = [*map(forms.values, scope)]
    inside = [row for row in constraint.data if all(map(operator.contains, domains, row))]
    (forms.allow if constraint.name == "table" else forms.forbid)(scope, inside)


def _regular(into: "Translation", constraint: Node) -> None:
    forms, (start, accepting, given) = into.forms, constraint.data
    scope = forms.scope(map(into.form, constraint.args))
    domains = {*map(forms.values, scope)}
    arcs = [arc for arc in given if any(arc[1] in domain for domain in domains)]
    states = {state for arc in arcs for state in arc[::2]}
    if start in states and (ends := [state for state in accepting if state in states]):
        forms.add_automaton(scope, start, ends, arcs)
    else:
        forms.clause([])


def _circuit(into: "Translation", constraint: Node) -> None:
    forms, (first, optional) = into.forms, constraint.data
    scope = forms.scope(map(into.form, constraint.args))
    nodes, domains = range(first, first + len(scope)), {*map(forms.values, scope)}
    if all(any(node in domain for domain in domains) for node in nodes):
        forms.add_circuit(dict(zip(nodes, scope, strict=True)), optional=nodes if optional else ())
    else:
        forms.clause([])


def _inverse(into: "Translation", constraint: Node) -> None:
    forms = into.forms
    sides = [[forms.variable_for(into.form(each)) for each in side] for side in constraint.args]

    def takes(variable: int, number: int) -> Any:
        values = forms.values(variable)
        return number in values and forms.takes(variable, values.index(number))

    for own, others in sides, sides[::-1]:
        for place, variable in enumerate(own):
            forms.clause(takes(variable, number) for number in range(len(others)))
            for number, other in enumerate(others):
                forms.clause([negate(takes(variable, number)), takes(other, place)])


def _in_domain(into: "Translation", constraint: Node) -> None:
    """Each gap between its intervals is an either-or, so a wide range is not listed."""
    form, forms, runs = into.form(constraint.args[0]), into.forms, constraint.data
    if (found := forms.numbers(form, _LISTED_VALUES)) or not runs:
        variable, own = found or (0, [])
        inside = (v for v, n in enumerate(own) if any(low <= n <= high for low, high in runs))
        forms.clause(forms.takes(variable, value) for value in inside)
        return
    forms.row(form - runs[0][0], ">=")
    forms.row(form - runs[-1][1], "<=")
    for (_, below), (above, _) in pairwise(runs):
        forms.row(form - below, "<=", [lower := forms.fresh()])
        forms.row(form - above, ">=", [negate(lower)])


def _lexicographic(into: "Translation", constraint: Node) -> None:
    """At each place, a Boolean says that the lists are equal before it."""
    forms, strict = into.forms, constraint.data
    for smaller, larger in pairwise(constraint.args):
        differences = [into.form(a) - into.form(b) for a, b in zip(smaller, larger, strict=True)]
        open_ = [each for each in differences if each.terms or each.constant]
        tied: Bit = True
        for place, difference in enumerate(open_, 1 - len(open_)):
            still: Bit = forms.fresh() if place else not strict
            into.compare(difference + 1 - forms.indicator(still), "<=", [tied])
            tied = still
        forms.clause([bool(open_) or not strict])


def _boxes(into: "Translation", constraint: Node) -> None:
    columns = ([operand(into.form(each)) for each in column] for column in constraint.args)
    into.forms.post("nooverlap2d", boxes=[(*box, []) for box in zip(*columns, strict=True)])


def _tasks(into: "Translation", constraint: Node) -> None:
    """The arguments are starts, durations, maybe demands and a capacity, and maybe the tasks'
    presence."""
    forms, (starts, durations, *rest) = into.forms, constraint.args
    present = [*map(into.literal, rest.pop())] if len(rest) % 2 else [True] * len(starts)
    columns = [[*map(into.form, column)] for column in (starts, durations, *rest[:1])]
    params = {"capacity": operand(into.form(rest[1], BELOW))} if rest else {}
    conditions = (forms.condition([bit]) for bit in present)
    rows = zip(*columns, conditions, strict=True)
    tasks = [(*map(operand, own), condition) for *own, condition in rows if condition is not None]
    forms.post("cumulative" if rest else "nooverlap", tasks=tasks, **params)


NATIVE: dict[str, Callable[["Translation", Node], bool | None]] = {
    **dict.fromkeys(("table", "negative_table"), _table),
    **dict.fromkeys(("no_overlap", "cumulative"), _tasks),
    "alldifferent": _all_different,
    "lex": _lexicographic,
    "no_overlap2d": _boxes,
    "regular": _regular,
    "circuit": _circuit,
    "inverse": _inverse,
    "indomain": _in_domain,
}
