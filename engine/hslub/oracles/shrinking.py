"""Making a core smaller, whatever it is a set of and whichever oracle refutes it."""

from collections.abc import Callable, Collection, Iterable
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


class Conflict:
    """What is known, as a search goes, of some rules that cannot all hold. Each is a number."""

    def __init__(self, rules: Iterable[int]) -> None:
        self.rules = [*rules]  # they hold a conflict, if there is any
        self.confirmed = False  # whether they are known to conflict
        self.absent = False  # whether they are known not to
        self._needed: set[int] = set()

    @property
    def settled(self) -> bool:
        """Whether there is none, or each of its rules is known to be needed."""
        needed = len(self.rules) == 1 or self._needed.issuperset(self.rules)
        return self.absent or (self.confirmed and needed)

    def confirm(self, check: "Check") -> bool:
        if not self.confirmed:
            self.absent = self._checked(check, self.rules) is True
        return self.confirmed

    def shrink(self, check: "Check") -> None:
        """It may be cut short, and then keeps what it has found."""
        if self.confirmed and not self.settled:

            def refute(some: list[int]) -> Collection[int] | None:
                if self._needed.difference(some):
                    return None
                found = self._checked(check, some)
                return None if isinstance(found, bool) else found

            shrunk(self.rules[::-1], refute, 10 * len(self.rules))

    def _checked(self, check: "Check", some: list[int]) -> Collection[int] | bool:
        found = check(some)
        if not isinstance(found, bool):
            self.rules, self.confirmed = sorted(found), True
        elif found and len(left_out := {*self.rules}.difference(some)) == 1:
            self._needed |= left_out
        return found


Check = Callable[[list[int]], Collection[int] | bool]
"""Of some rules: those that conflict, True if all can hold, or False if it cannot tell."""
