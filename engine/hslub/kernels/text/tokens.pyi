from collections.abc import Sequence

from hslub.kernels.arrays import Ints

def integers(text: bytes) -> tuple[Ints, dict[int, str]]:
    """Each token's value, and the spelling of those that are no integer of size below 2^63.

    Those have the value -2^63. Blanks are spaces and line feeds.
    """

def spelled(values: Sequence[int], separator: str) -> str:
    """As `separator.join(map(str, values))`.

    Raises TypeError or OverflowError unless each is an `int`, from 0 and below 2^64.
    """
