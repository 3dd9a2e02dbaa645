"""How closely a translation must follow an expression.

A maximum that is minimised need only be at least each of its arguments, and a literal in a clause
need only imply what it stands for. So what stands for an expression may be allowed to be above its
value, or below it, or must be exact. False is below true.
"""

ABOVE, BELOW = 1, 2
EXACT = ABOVE | BELOW


def reversed_sense(sense: int) -> int:
    """For the opposite of an expression, or its negation."""
    return (0, BELOW, ABOVE, EXACT)[sense]
