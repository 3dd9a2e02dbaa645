"""A rule, as a result names it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from hslub.problem.names import Name


@dataclass(frozen=True, slots=True)
class Rule:
    """One rule of a problem, as one statement or one line of a file gave it."""

    name: str  # empty if it has none
    text: str
    variables: tuple[Name, ...] = field(repr=False)
    position: int = field(repr=False, compare=False)  # of its first function

    def __str__(self) -> str:
        return f"{self.name}: {self.text}" if self.name else self.text


def group_of(name: str) -> str:
    """The first part of a name that was a tuple, or else the name."""
    return match[1] if (match := re.match(r"\(([^,()]+),.*\)$", name)) else name


def by_groups(rules: Iterable[Rule]) -> dict[str, list[Rule]]:
    """The smallest groups first, since the odd one out is the likeliest cause of a conflict.

    Names that differ only in a number at their end are one group, such as c*.
    """
    alike: dict[str, list[Rule]] = {}
    for rule in rules:
        alike.setdefault(re.sub(r"\d+$", "*", group_of(rule.name)), []).append(rule)
    groups = {}
    for pattern, own in sorted(alike.items(), key=lambda group: len(group[1])):
        names = {group_of(rule.name) for rule in own}
        groups[names.pop() if len(names) == 1 else pattern] = own
    return groups
