"""MaxSAT: DIMACS .cnf, and .wcnf with a `p` line or in the form of 2022, without one."""

import re
from collections.abc import Callable
from fractions import Fraction

from hslub.formats.source import Source
from hslub.formats.text import without_comments
from hslub.formats.tokens import WORD, Tokens
from hslub.problem import limits
from hslub.problem.errors import InputError
from hslub.problem.functions import FORBIDDEN, Clause, Literal
from hslub.problem.problem import Problem
from hslub.problem.units import Units

_SATLIB_END = re.compile(rb"%[ \n]*0?[ \n]*\Z")
_TOKENISING = 0.3  # its share of the progress


def parse(text: bytes, source: Source, on_progress: Callable[[float], None]) -> Problem:
    text = _SATLIB_END.sub(b"", without_comments(text, b"c#"))
    tokens = Tokens(text, source.label, lambda done: on_progress(done * _TOKENISING))
    if not tokens.left:
        raise InputError("the file holds only comments", source.label)
    weighted, variables, count, hard = True, None, None, None
    if tokens.text(0) == "p" or source.format == "cnf":
        weighted, variables, count, hard = _header(tokens)
    decimals = tokens.decimals(below=hard) if weighted else 0
    literals = _Literals(tokens, variables)
    values, clauses = tokens.array.tolist(), list[Clause]()
    scale, literal = 10**decimals, literals.__getitem__
    while tokens.position < len(values):
        if len(clauses) == count:
            cause = f"the header announces {count} clauses, but more follows them"
            raise tokens.error(cause, tokens.position)
        weight = _weight(tokens, hard, scale) if weighted else 1
        start = tokens.position
        try:
            end = values.index(0, start)
        except ValueError:
            raise tokens.error("the last clause does not end in 0", len(values)) from None
        clause = tuple(map(literal, dict.fromkeys(values[start:end])))
        clauses.append(Clause(clause, weight))
        tokens.position = end + 1
        if len(clauses) % 4096 == 0:
            on_progress(1 - (1 - _TOKENISING) * tokens.left / len(values))
    if count is not None and len(clauses) < count:
        raise tokens.error(f"the header announces {count} clauses, but the file has {len(clauses)}")
    if variables is None:
        variables = max(map(abs, literals), default=0)
    return Problem(source.stem, (2,) * variables, tuple(clauses), units=Units(decimals))


def _header(tokens: Tokens) -> tuple[bool, int, int, int | Fraction | None]:
    """Whether clauses have weights, the two counts, and the weight from which a clause is hard."""
    if tokens.word("p") != "p":
        raise tokens.unexpected("the line 'p cnf VARIABLES CLAUSES'")
    if (kind := tokens.word("cnf or wcnf").lower()) not in ("cnf", "wcnf"):
        raise tokens.unexpected("cnf or wcnf")
    variables, count, hard = tokens.variable_count(), tokens.count("the number of clauses"), None
    on_this_line = tokens.left and tokens.line(tokens.position) == tokens.line(0)
    if kind == "wcnf" and on_this_line and (hard := tokens.number("the hard weight")) <= 0:
        raise tokens.unexpected("a hard weight above 0")
    return kind == "wcnf", variables, count, hard


def _weight(tokens: Tokens, hard: int | Fraction | None, scale: int) -> int:
    if tokens.words.get(tokens.position) == "h":
        tokens.position += 1
        return FORBIDDEN
    weight = tokens.number("a weight or h")
    if weight < 0:
        raise tokens.error("a weight cannot be negative")
    if hard is not None and weight >= hard:
        return FORBIDDEN
    if (cost := round(weight * scale)) > limits.LARGEST_COST:
        raise tokens.error("the weight of a soft clause must be below 2^63")
    return cost


class _Literals(dict[int, Literal]):
    """Each DIMACS number's literal, checked and made the first time it is met."""

    def __init__(self, tokens: Tokens, variables: int | None) -> None:
        self._tokens = tokens
        self._variables = variables

    def __missing__(self, number: int) -> Literal:
        tokens, variable = self._tokens, abs(number)
        if variable > (limits.MOST_VARIABLES if self._variables is None else self._variables):
            index = tokens.position + int((tokens.array[tokens.position :] == number).argmax())
            if number == WORD:
                raise tokens.unexpected("a literal, or 0 to end the clause", index)
            cause = f"variable {variable} is out of range: the header announces {self._variables}"
            raise tokens.error(limits.variable_count_fault(variable) or cause, index)
        self[number] = (variable - 1, int(number > 0), True)
        return self[number]
