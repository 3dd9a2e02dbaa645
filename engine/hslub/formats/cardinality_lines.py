"""PySAT's lines in MaxSAT files: `1 -2 3 <= 1`, and with coefficients `w 2*1 5*-2 >= 4`."""

import math

from hslub.formats import numerals
from hslub.formats.tokens import Tokens
from hslub.problem.errors import InputError
from hslub.problem.functions import FORBIDDEN, Function
from hslub.problem.inequalities import comparison, gathered
from hslub.problem.intension.penalty import Penalty


def read(tokens: Tokens, end: int, weight: int, most: int) -> tuple[list[Function], int]:
    """Its functions and its highest variable. The comparator is the token at `end`."""
    weighted, terms = tokens.words.get(tokens.position) == "w", []
    tokens.position += weighted
    while tokens.position < end:
        word = tokens.word("a literal")
        first, _, second = word.partition("*") if weighted else ("1", "", word)
        coefficient, literal = numerals.integer(first), numerals.integer(second)
        if coefficient is None or not literal:
            raise tokens.unexpected("a term such as 2*-3" if weighted else "a literal")
        if abs(literal) > most:
            raise tokens.error(f"variable {abs(literal)} is out of range: the last is {most:,}")
        terms.append((((abs(literal) - 1, int(literal > 0)),), coefficient))
    comparator, bound = tokens.word("<= or >="), tokens.integer("a bound")
    sizes = {variable: 2 for ((variable, _),), _ in terms}
    penalty = Penalty(math.inf if weight == FORBIDDEN else weight, "hard")
    try:
        functions = comparison(gathered(terms), comparator, bound, sizes, penalty)
    except InputError as error:
        raise tokens.error(error.cause) from None
    return functions, 1 + max(sizes, default=-1)
