"""Making a core smaller, whatever it is a set of and whichever oracle refutes it."""

from collections.abc import Callable, Collection
from typing import TypeVar

Item = TypeVar("Item")


def shrunk(
    core: list[Item], refute: Callable[[list[Item]], Collection[Item] | None], tries: int
) -> list[Item]:
    """Drop the items that the core does not need, the last first.

    `refute` returns those of some items that conflict, or None if it finds no conflict. The items
    that are needed come first there, so that a refutation leans on them. While drops from a large
    core succeed, more are tried at once.
    """
    needed, untried, stride = list[Item](), core.copy(), 1.0
    for _ in range(tries):
        if not untried or len(needed) + len(untried) == 1:
            break
        stride = max(min(stride, len(untried) / 6), 1)
        rest = untried[: -int(stride)]
        if (failed := refute(needed + rest)) is not None:
            kept = set(failed).__contains__
            needed, untried, stride = [*filter(kept, needed)], [*filter(kept, rest)], 1.5 * stride
        elif stride < 2:
            needed.append(untried.pop())
            stride = 1
        else:
            stride /= 2
    return needed + untried
