"""The presolved model as plain arrays in an .npz file."""

import io
import math
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np

from hslub.network.network import Block, Network, joined, runs
from hslub.network.presolve.postsolve import Elimination, Model, Restriction, Step
from hslub.problem.functions import Clause

_STEPS: dict[str, type[Step]] = {"restriction": Restriction, "elimination": Elimination}


def dump(model: Model, tag: str) -> bytes:
    network = model.network
    blocks, clauses = network.blocks, network.clauses
    costs = joined([network.unary, *(block.costs for block in blocks)], network.unary.dtype)
    numbers = network.constant, network.top, model.variables, model.below
    arrays: dict[str, Any] = {
        "header": np.array([tag, *map(str, numbers)]),
        "domains": network.domains,
        "costs": costs if network.fits_int64 else costs.astype(bytes),
        "blocks": np.array([block.scopes.shape for block in blocks], np.int64),
        "scopes": joined(block.scopes for block in blocks),
        "clause_sizes": np.array([len(clause.literals) for clause in clauses], np.int64),
        "clause_literals": np.array([x for clause in clauses for x in clause.literals], np.int64),
        "clause_weights": np.array([str(clause.weight) for clause in clauses], bytes),
        "steps": np.array([type(step).__name__.lower() for step in model.steps], str),
    }
    for index, step in enumerate(model.steps):
        arrays |= {f"step{index}_{own.name}": getattr(step, own.name) for own in fields(step)}
    buffer = io.BytesIO()
    np.savez(buffer, allow_pickle=False, **arrays)
    return buffer.getvalue()


def load(path: Path) -> tuple[Model, str]:
    """The model and its tag. Damage fails the archive's checksums, and raises."""
    with open(path, "rb") as file, np.load(file, allow_pickle=False) as archive:
        arrays = dict(archive)
    tag, constant, top, variables, below = arrays["header"].tolist()
    domains, costs = arrays["domains"], arrays["costs"]
    if costs.dtype != np.int64:
        costs = np.array([int(cost) for cost in costs.tolist()], object)
    layouts = arrays["blocks"].tolist()
    flat_scopes = runs(arrays["scopes"], [count * arity for count, arity in layouts])
    scopes = [flat.reshape(layout) for flat, layout in zip(flat_scopes, layouts, strict=True)]
    shapes = [(len(own), *domains[own[0]].tolist()) for own in scopes]
    unary, *tables = runs(costs, [int(domains.sum()), *map(math.prod, shapes)])
    blocks = [
        Block(s, t.reshape(shape)) for s, t, shape in zip(scopes, tables, shapes, strict=True)
    ]
    literals = [(v, value, bool(equal)) for v, value, equal in arrays["clause_literals"].tolist()]
    clauses = [
        Clause(tuple(own), int(weight))
        for own, weight in zip(
            runs(literals, arrays["clause_sizes"]), arrays["clause_weights"].tolist(), strict=True
        )
    ]
    steps = [
        _STEPS[kind](*(arrays[f"step{index}_{own.name}"] for own in fields(_STEPS[kind])))
        for index, kind in enumerate(arrays["steps"].tolist())
    ]
    network = Network(domains, unary, blocks, clauses, int(constant), int(top))
    return Model(network, steps, int(variables), None if below == "None" else int(below)), tag
