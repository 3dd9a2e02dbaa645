"""What `ProblemBuilder.add_circuit` is given, as a function."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from hslub.constraints.circuit.arcs import Arcs
from hslub.kernels.arrays import Ints
from hslub.problem import arguments, labelled, limits
from hslub.problem.errors import InputError
from hslub.problem.expressions import Expression
from hslub.problem.functions import FORBIDDEN, Clause, Function
from hslub.problem.intension import catalogue
from hslub.problem.variables import Variables, listed


def circuit(variables: Variables, given: Any, optional: Iterable[Hashable], name: str) -> Function:
    """Of arcs, or of the nodes' successors as a list or a dict."""
    keyed = labelled.has_labels(given)
    items = labelled.as_dict(given) if keyed else listed(given, "a circuit takes a list")
    skippable = {*listed(optional, "the optional nodes must be a list", ordered=False)}
    if isinstance(items, list) and any(_is_arc(variables, item) for item in items):
        if skippable:
            raise InputError("among arcs, a node is made optional by an arc to itself")
        named, given_arcs = numbered_arcs(variables, items)
        nodes, arcs = len(named), Arcs.of(given_arcs)
    else:
        by_node = dict(enumerate(items)) if isinstance(items, list) else items
        nodes, arcs = len(by_node), _of_successors(variables, by_node, skippable)
    if not arcs:
        return Clause((), FORBIDDEN if nodes else 0, name)
    used, firsts = np.unique(arcs.columns[2], return_index=True)
    scope = tuple(used[firsts.argsort()].tolist())
    return catalogue.made("circuit", scope, variables.shape(scope), name, nodes=nodes, arcs=arcs)


_Arcs = list[tuple[int, int, tuple[int, int]]]
_FEWER_ARCS = "keep only each node's nearest successors"


def _is_arc(variables: Variables, item: object) -> bool:
    return isinstance(item, list) or (isinstance(item, tuple) and not variables.is_name(item))


def numbered_arcs(
    variables: Variables, items: list[Any], first: Iterable[Hashable] = ()
) -> tuple[list[Hashable], _Arcs]:
    """The nodes, beginning with those given, and the arcs between their numbers."""
    limits.require_few(len(items), "arcs", _FEWER_ARCS)
    numbers, arcs = {node: number for number, node in enumerate(first)}, _Arcs()
    expected = "an arc must be (tail, head, condition), with a condition on one variable"
    for item in items:
        parts = listed(item, expected)
        if len(parts) != 3 or any(isinstance(node, Expression) for node in parts[:2]):
            raise InputError(f"{expected}, not {item!r}")
        cases = arguments.cases(variables, parts[2])
        if any(len(case) != 1 for case in cases):
            raise InputError(f"{expected}, not {item!r}")
        tail, head = (numbers.setdefault(node, len(numbers)) for node in parts[:2])
        arcs += [(tail, head, pair) for (pair,) in cases]
    return [*numbers], arcs


def _of_successors(
    variables: Variables, successors: Mapping[Any, Any], optional: set[Hashable]
) -> Arcs:
    if unknown := optional - successors.keys():
        raise InputError(f"the optional node {min(unknown, key=repr)!r} is not in the circuit")
    scope, nodes, arcs = (
        variables.scope([*successors.values()]),
        [*successors],
        [np.zeros((4, 0), np.int32)],
    )
    shape, heads = variables.shape(scope), {node: head for head, node in enumerate(nodes)}
    limits.require_few(sum(min(size, len(nodes)) for size in shape), "arcs", _FEWER_ARCS)
    strays = False  # whether some value is no node
    known: dict[object, Ints] = {}  # the last domain's nodes, and the values for them
    for tail, variable in enumerate(scope):
        domain = variables.domains[variable]
        if (key := domain.values if isinstance(domain.values, range) else tail) not in known:
            named = domain.numbers is not None and domain.size < len(nodes)
            own = sorted(heads[v] for v in domain.values if v in heads) if named else heads.values()
            pairs = [(head, at) for head in own if (at := domain.find(nodes[head])) is not None]
            known = {key: np.array(pairs, np.int64).reshape(-1, 2).T}
        strays |= known[key].shape[1] < domain.size
        ends, values = known[key][:, (known[key][0] != tail) | (nodes[tail] in optional)]
        arcs.append(np.array([0 * ends + tail, ends, 0 * ends + variable, values], np.int32))
    found = Arcs(np.concatenate(arcs, axis=1))
    unreached = np.flatnonzero(np.bincount(found.columns[1], minlength=len(nodes)) == 0).tolist()
    if strays and len(nodes) > 1 and unreached:
        cause = f"no successor has the value {nodes[min(unreached)]!r}, and some values are no node"
        raise InputError(f"{cause}: a list's nodes count from 0, and a dict's are its keys")
    return found
