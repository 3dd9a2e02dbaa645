"""Sums with one weight for each value of each variable: by adders, or by a decision diagram."""

from collections import defaultdict, deque
from collections.abc import Mapping, Sequence
from itertools import accumulate, product

from hslub.problem.intension.circuit import Bit, Circuit, negate

Terms = Mapping[int, Sequence[int]]
_DIAGRAM_EDGES = 30_000


def negated(terms: Terms) -> Terms:
    return {variable: [-weight for weight in weights] for variable, weights in terms.items()}


def excess(circuit: Circuit, terms: Terms, high: int) -> list[Bit]:
    """max(0, sum - high) in binary, lowest bit first."""
    most = sum(map(max, terms.values())) - high
    if most <= 0:
        return []
    least = sum(map(min, terms.values())) - high
    # With 2**width added the difference is never negative, and its top bit is its sign.
    width = max(most, -least).bit_length()
    columns: defaultdict[int, deque[Bit]] = defaultdict(deque)
    for place in _ones(least + 2**width):
        columns[place].append(True)
    for variable, weights in terms.items():
        lightest, values = min(weights), defaultdict(list)
        for value, weight in enumerate(weights):
            for place in _ones(weight - lightest):
                values[place].append(value)
        for place, those in values.items():
            columns[place].append(circuit.takes_any(variable, those))
    bits = []
    for place in range(width + 1):
        column = columns[place]
        while len(column) > 1:
            inputs = [column.popleft() for _ in range(min(3, len(column)))]
            parity, carry = _add(circuit, inputs)
            column.append(parity)
            columns[place + 1].append(carry)
        bits.append(column[0] if column else False)
    return [circuit.both(bit, bits[width]) for bit in bits[: most.bit_length()]]


def _ones(number: int) -> list[int]:
    return [place for place in range(number.bit_length()) if number >> place & 1]


def _add(circuit: Circuit, inputs: list[Bit]) -> tuple[Bit, Bit]:
    """A half or full adder."""
    parity, carry = circuit.fresh(), circuit.fresh()
    for row in product((False, True), repeat=len(inputs)):
        differs = [negate(bit) if held else bit for bit, held in zip(inputs, row, strict=True)]
        circuit.require(*differs, parity if sum(row) % 2 else negate(parity))
    for index in range(len(inputs)):
        others = inputs[:index] + inputs[index + 1 :]
        circuit.require(*others, negate(carry))
        circuit.require(*map(negate, others if len(inputs) == 3 else inputs), carry)
    return parity, carry


def require_at_least(circuit: Circuit, terms: Terms, low: int) -> None:
    """A decision diagram propagates fully, so it is used while it stays small."""
    variables = sorted(terms, key=lambda variable: min(terms[variable]) - max(terms[variable]))
    lightest = [*accumulate((min(terms[v]) for v in reversed(variables)), initial=0)][::-1]
    heaviest = [*accumulate((max(terms[v]) for v in reversed(variables)), initial=0)][::-1]
    layers, edges = [{low} if lightest[0] < low <= heaviest[0] else set()], 0
    for depth, variable in enumerate(variables, 1):
        edges += len(layers[-1]) * len(terms[variable])
        if edges > _DIAGRAM_EDGES:
            for bit in excess(circuit, negated(terms), -low):
                circuit.require(negate(bit))
            return
        needs = {need - weight for need in layers[-1] for weight in terms[variable]}
        layers.append({need for need in needs if lightest[depth] < need <= heaviest[depth]})
    nodes = [{need: circuit.fresh() for need in sorted(layer)} for layer in layers]

    def reaches(depth: int, need: int) -> Bit:
        """Implies that the variables from `depth` on weigh at least `need`."""
        return nodes[depth].get(need, need <= lightest[depth])

    circuit.require(reaches(0, low))
    for depth, variable in enumerate(variables):
        best = max(terms[variable])
        for need, node in nodes[depth].items():
            for value, weight in enumerate(terms[variable]):
                other = weight < best and negate(circuit.takes(variable, value))
                circuit.require(negate(node), other, reaches(depth + 1, need - weight))
