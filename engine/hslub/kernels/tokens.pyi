from hslub.kernels.arrays import Ints

def integers(text: bytes) -> tuple[Ints, dict[int, str]]:
    """Each token's value, and the spelling of those that are no integer of size below 2^63.

    Those have the value -2^63. Blanks are spaces and line feeds.
    """
