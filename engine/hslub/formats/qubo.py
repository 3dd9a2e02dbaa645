"""Quadratic functions as qbsolv (.qubo) and dimod (.coo) write them: a line `i j weight` each."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from fractions import Fraction

from hslub.formats.quadratic import STRIDE, Quadratic
from hslub.formats.source import Source
from hslub.formats.text import without_comments
from hslub.formats.tokens import Tokens
from hslub.problem import limits
from hslub.problem.errors import InputError
from hslub.problem.problem import Problem
from hslub.problem.quoting import quoted

_VARTYPE = re.compile(rb"^ *#.*?vartype *[:=] *(?:Vartype\.)?([\w.-]*)", re.M | re.I)
_VALUES = {"binary": (0, 1), "spin": (-1, 1)}


def parse(text: bytes, source: Source, on_progress: Callable[[float], None]) -> Problem:
    letter = b"c" if source.format == "qubo" else b""
    tokens = Tokens(without_comments(text, letter), source.label, lambda f: on_progress(f / 4))
    if source.format == "qubo":
        quadratic = _qubo(tokens, on_progress)
    else:
        quadratic = _coo(tokens, _values(text, source), on_progress)
    return quadratic.problem(source, on_progress)


def _qubo(tokens: Tokens, on_progress: Callable[[float], None]) -> Quadratic:
    for expected in "p", "qubo":
        if tokens.word("the line p qubo").lower() != expected:
            raise tokens.unexpected("the line p qubo")
    tokens.word("a topology")
    size = tokens.variable_count()
    announced = tokens.count("the number of nodes") + tokens.count("the number of couplers")
    weights, found = defaultdict[tuple[int, int], Fraction](Fraction), 0
    for pair, weight in _entries(tokens, on_progress):
        if pair[1] >= size:
            raise tokens.error(f"variable {pair[1]} is out of range: there are {size}, from 0")
        weights[pair] += weight
        found += 1
    if found != announced:
        raise tokens.error(f"the header announces {announced} entries, but the file has {found}")
    return Quadratic(weights, size)


def _coo(
    tokens: Tokens, values: tuple[int, int], on_progress: Callable[[float], None]
) -> Quadratic:
    """Its variables are the numbers that occur, which need not be consecutive."""
    weights = defaultdict[tuple[int, int], Fraction](Fraction)
    for pair, weight in _entries(tokens, on_progress):
        weights[pair] += weight
    labels = sorted({label for pair in weights for label in pair})
    if fault := limits.variable_count_fault(len(labels)):
        raise tokens.error(fault)
    index = {label: position for position, label in enumerate(labels)}
    renumbered = {(index[one], index[other]): weight for (one, other), weight in weights.items()}
    return Quadratic(renumbered, len(labels), values, names=tuple(f"x{label}" for label in labels))


def _values(text: bytes, source: Source) -> tuple[int, int]:
    given, header = source.format.partition("-")[2], _VARTYPE.search(text)
    if not header and not given:
        advice = "add the line `# vartype=BINARY` or SPIN, or use --format coo-binary or coo-spin"
        cause = f"it does not say whether its values are 0 and 1, or -1 and 1: {advice}"
        raise InputError(cause, source.label)
    if header:
        stated, line = header[1].decode().lower(), text.count(b"\n", 0, header.end()) + 1
        if stated not in ([given] if given else _VALUES):
            cause = (
                f"expected the vartype {given.upper() or 'BINARY or SPIN'}, not {quoted(stated)}"
            )
            raise InputError(cause, source.label, line)
        given = stated
    return _VALUES[given]


def _entries(
    tokens: Tokens, on_progress: Callable[[float], None]
) -> Iterator[tuple[tuple[int, int], int | Fraction]]:
    while tokens.left:
        one, other = tokens.count("a variable"), tokens.count("a variable")
        yield (min(one, other), max(one, other)), tokens.number("a weight")
        if tokens.position % (3 * STRIDE) < 3:
            on_progress((1 + tokens.position / (tokens.position + tokens.left)) / 4)
