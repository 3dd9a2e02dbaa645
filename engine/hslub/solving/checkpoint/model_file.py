"""The presolved model as plain arrays in an .npz file."""

import io
from pathlib import Path
from typing import Any

import numpy as np

from hslub.kernels.arrays import (
    NO_ROWS,
    Clauses,
    Costs,
    Integers,
    Ints,
    Linears,
    Rows,
    Tables,
    owners,
    starts,
)
from hslub.kernels.presolve.clauses import extents
from hslub.network.natives import Natives, natives_of
from hslub.network.network import Network
from hslub.network.postsolve import (
    Absorption,
    Digits,
    Elimination,
    Listing,
    Model,
    Ranges,
    Restriction,
    Settling,
    Step,
)

_STEPS: dict[str, type[Step]] = {
    "restriction": Restriction,
    "elimination": Elimination,
    "settling": Settling,
    "listing": Listing,
    "absorption": Absorption,
    "ranges": Ranges,
    "digits": Digits,
}
_KINDS: dict[str, Any] = {
    "tables": Tables,
    "clauses": Clauses,
    "rows": Rows,
    "integers": Integers,
    "linears": Linears,
}
_RESOURCE_FIELDS = "starts", "variables", "offsets", "durations", "demands", "capacities"
_NATIVE_FIELDS = "starts", "fields", "numbers"


def dump(model: Model, tag: str) -> bytes:
    network = model.network
    numbers = network.constant, network.top, model.variables, model.below
    arrays: dict[str, Any] = {
        "header": np.array([tag, *map(str, numbers)]),
        "domains": network.domains,
        "unary": network.unary,
        "steps": np.array([type(step).__name__.lower() for step in model.steps], str),
    }
    for kind in _KINDS:
        arrays |= {f"{kind}_{name}": own for name, own in getattr(network, kind)._asdict().items()}
    arrays["natives"] = np.array([*network.natives], str)
    for kind, natives in network.natives.items():
        arrays |= {f"{kind}_{name}": getattr(natives, name) for name in _NATIVE_FIELDS}
        arrays |= {
            f"{kind}_operands_{name}": own for name, own in natives.operands._asdict().items()
        }
    for index, step in enumerate(model.steps):
        arrays |= {f"step{index}_{name}": own for name, own in step._asdict().items()}
    plain = {name: a.astype(bytes) if a.dtype == object else a for name, a in arrays.items()}
    buffer = io.BytesIO()
    np.savez(buffer, allow_pickle=False, **plain)
    return buffer.getvalue()


def load(path: Path) -> tuple[Model, str]:
    """The model and its tag. Damage fails the archive's checksums, and raises."""
    with open(path, "rb") as file, np.load(file, allow_pickle=False) as archive:
        arrays = {name: _numbers(a) if a.dtype.kind == "S" else a for name, a in archive.items()}
    tag, constant, top, variables, below = arrays["header"].tolist()
    if "blocks" in arrays:
        network = _format_1(arrays, int(constant), int(top))
    else:
        functions = {
            name: kind(*(arrays[f"{name}_{field}"] for field in kind._fields))
            for name, kind in _KINDS.items()
            if f"{name}_{kind._fields[0]}" in arrays  # format 2 has only the first three
        }
        if "natives" in arrays:
            functions["natives"] = {
                kind: _natives(arrays, kind) for kind in arrays["natives"].tolist()
            }
        elif "resources_starts" in arrays:
            functions["natives"] = _format_3(arrays)
        network = Network(
            arrays["domains"], arrays["unary"], constant=int(constant), top=int(top), **functions
        )
    steps = [
        _STEPS[kind](*(arrays[f"step{index}_{name}"] for name in _STEPS[kind]._fields))
        for index, kind in enumerate(arrays["steps"].tolist())
    ]
    return Model(network, steps, int(variables), None if below == "None" else int(below)), tag


def _numbers(texts: Any) -> Costs:
    return np.array([int(text) for text in texts.tolist()], object)


def _natives(arrays: dict[str, Any], kind: str) -> Natives:
    operands = Linears(*(arrays[f"{kind}_operands_{name}"] for name in Linears._fields))
    return natives_of(kind)(operands=operands, **{n: arrays[f"{kind}_{n}"] for n in _NATIVE_FIELDS})


def _format_3(arrays: dict[str, Any]) -> dict[str, Natives]:
    """It has resources and circuits, each in arrays of its own."""
    from hslub.constraints.resource.native import Resources

    edges, *tasks, capacities = (arrays[f"resources_{name}"] for name in _RESOURCE_FIELDS)
    open_ = arrays["circuits_variables"] >= 0
    variables, values = arrays["circuits_variables"][open_], arrays["circuits_values"][open_]
    arcs = Linears(starts(open_), variables, values, np.ones_like(values), open_ - np.int64(1))
    ends = np.column_stack((arrays["circuits_tails"], arrays["circuits_heads"]))
    both = {
        "resource": Resources.rigid(edges, (tasks[0], tasks[1]), (tasks[2], tasks[3]), capacities),
        "circuit": natives_of("circuit")(
            arrays["circuits_starts"], arcs, ends, arrays["circuits_nodes"]
        ),
    }
    return {kind: own for kind, own in both.items() if len(own)}


def _format_1(arrays: dict[str, Any], constant: int, top: int) -> Network:
    """Its functions keep their numbers, which its cores refer to."""
    domains, costs, cells = arrays["domains"], arrays["costs"], arrays["domains"].sum()
    counts, arities = arrays["blocks"].reshape(-1, 2).T
    edges: Ints = starts(arities.repeat(counts))
    offsets = starts(extents(edges, arrays["scopes"], domains)[1])[:-1]
    variables, values, equal = arrays["clause_literals"].reshape(-1, 3).T.copy()
    weights = arrays["clause_weights"].astype(object)
    weights[weights < 0] = top
    clauses = Clauses(
        starts(arrays["clause_sizes"]), variables, values, equal > 0, weights.astype(costs.dtype)
    )
    tables = Tables(edges, arrays["scopes"], offsets, costs[cells:])
    return Network(domains, costs[:cells], tables, _grouped(clauses), NO_ROWS, constant, top)


def _grouped(clauses: Clauses) -> Clauses:
    """With each variable's literals adjacent."""
    order = np.lexsort((clauses.variables, owners(clauses.starts)))
    literals = clauses.variables[order], clauses.values[order], clauses.equal[order]
    return Clauses(clauses.starts, *literals, clauses.weights)
