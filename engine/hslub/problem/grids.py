"""Variables whose names have several parts, laid out in rows and columns."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from hslub.problem.dates import undated
from hslub.problem.names import Defined, Domain, Names, TupleName

NO_GRID = "a grid needs variables whose names have two parts or more, such as ('ann', 3) or x[1,2]"
_INDEXED = re.compile(r"([^\[(]*)[\[(](.+)[\])]")
_SEPARATOR = re.compile(r"\]\[|, *")
_NUMBERED = re.compile(r"(.*?)((?:_-?\d+){2,})")

Parts = tuple[Any, ...]


def parts_of(name: str) -> tuple[str, Parts]:
    """The stem and the parts of ("ann", 3), x[ann,3], x(ann,3) or x_1_3. Others have no parts."""
    if isinstance(name, TupleName):
        return "", tuple(_flat(name.parts))
    if match := _INDEXED.fullmatch(name):
        words = _SEPARATOR.split(match[2])
    elif match := _NUMBERED.fullmatch(name):
        words = match[2][1:].split("_")
    else:
        return name, ()
    return match[1], tuple([int(w) if re.fullmatch(r"0|-?[1-9]\d{0,17}", w) else w for w in words])


def _flat(parts: Parts) -> Iterator[Any]:
    for part in parts:
        yield from _flat(part) if isinstance(part, tuple) else [part]


@dataclass(frozen=True)
class Grid:
    """A cell holds one variable. Or it holds several that are 0 or 1, and shows the `choices` of
    those that are 1."""

    title: str
    rows: list[Parts]
    columns: list[Any]
    cells: dict[tuple[int, int], list[int]]
    choices: dict[int, Any]  # by variable, the last part of its name
    names: Names
    defined: dict[tuple[int, int], list[tuple[Defined, Any]]]  # with their last parts if `folded`
    folded: bool

    def values(self, row: int, column: int, solution: Sequence[int]) -> list[Any]:
        own, label = self.cells.get((row, column), ()), self.names.label
        values = [(label(x, solution[x]), self.choices.get(x)) for x in own]
        values += [(x.value(solution), last) for x, last in self.defined.get((row, column), ())]
        if self.folded:
            return [last for value, last in values if value]
        return [value for value, _ in values]

    def text(self, row: int, column: int, solution: Sequence[int]) -> str:
        return "+".join(str(undated(value)) for value in self.values(row, column, solution))


def grids_of(names: Names, domains: Sequence[int]) -> list[Grid]:
    """One for each array, or family of like names and like values, the largest first."""
    families: dict[tuple[object, ...], dict[Parts, int | Defined]] = {}
    mixed: set[tuple[object, ...]] = set()  # those with values other than 0 and 1
    for name, member, kind in _members(names, domains):
        stem, parts = parts_of(name)
        if len(parts) > 1:
            key = stem, len(parts), None if stem else kind
            families.setdefault(key, {})[parts] = member
            mixed.update([key] * (kind is not True))
    ranked = sorted(families.items(), key=lambda family: -len(family[1]))
    return [_grid(str(key[0]), own, names, key not in mixed) for key, own in ranked if len(own) > 1]


def _members(names: Names, domains: Sequence[int]) -> Iterator[tuple[str, int | Defined, object]]:
    """Each with "text" if its values are that, and otherwise with whether they are 0 and 1."""
    kinds: dict[tuple[int, int], object] = {}  # by the identity of the labels, and the size
    for name, each in names.members(len(domains)) if names.variables or names.derived else ():
        if isinstance(each, Defined):
            yield (
                name,
                each,
                "text" if each.words or each.present != 1 else each.low >= 0 and each.high <= 1,
            )
        elif isinstance(each, int):
            labels, size = names.labels(each), domains[each]
            if (key := (id(labels), size)) not in kinds:
                domain = Domain(size, labels)
                kinds[key] = "text" if domain.numbers is None else domain.is_binary
            yield name, each, kinds[key]


def _grid(stem: str, family: dict[Parts, int | Defined], names: Names, binary: bool) -> Grid:
    """Leading parts that all names share go to the title."""
    first, shared = next(iter(family)), 0
    while shared < len(first) - 2 and all(parts[shared] == first[shared] for parts in family):
        shared += 1
    folded = binary and len(first) - shared > 2
    last = len(first) - 1 - folded
    rows = _places(parts[shared:last] for parts in family)
    columns = _places(parts[last] for parts in family)
    title = " ".join(filter(None, [stem, *map(str, first[:shared])]))
    grid = Grid(title, [*rows], [*columns], {}, {}, names, {}, folded)
    for parts, member in family.items():
        own = grid.cells.setdefault(place := (rows[parts[shared:last]], columns[parts[last]]), [])
        if isinstance(member, Defined):
            grid.defined.setdefault(place, []).append((member, parts[-1]))
        else:
            own.append(member)
            grid.choices.update({member: parts[-1]} if folded else {})
    return grid


def _places(keys: Iterable[Any]) -> dict[Any, int]:
    """Text stays in the model's order, and numbers and dates rise."""
    distinct = [*dict.fromkeys(keys)]
    kinds = {type(p) for key in distinct for p in (key if isinstance(key, tuple) else [key])}
    if len(kinds) == 1 and str not in kinds:
        distinct.sort(key=lambda key: key if int in kinds else str(key))
    return {key: place for place, key in enumerate(distinct)}
