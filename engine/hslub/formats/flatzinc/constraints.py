"""A program's constraints as terms.

The compiler names every part of an expression. Where a Boolean's name is used once, or stands for
little, the expression takes its place again, so that it is translated only in the sense needed.
"""

from collections import Counter
from collections.abc import Iterable
from typing import Any, NamedTuple

from hslub.flattening.operators import equal, implies, negation, total
from hslub.flattening.terms import Leaf, Node, Term, are_numbers, is_boolean, leaves_of
from hslub.formats.flatzinc.predicates import RELATIONS, UNCONDITIONAL, Predicate, stated_set_in
from hslub.formats.flatzinc.syntax import FLOATS, Constraint, Fault, Program, Set
from hslub.problem.quoting import quoted

_DEEPEST, _SMALL = 12, 4  # of what takes a name's place: its height; its leaves, if it is shared
_KINDS = {"i": "an integer", "v": "an integer or a variable", "b": "a Boolean", "s": "a set"}


class _Inlined(NamedTuple):
    term: Term
    height: int
    size: int


def _predicate(constraint: Constraint) -> tuple[Predicate, bool]:
    """And whether a Boolean follows its own arguments."""
    name = constraint.name
    if name in UNCONDITIONAL:
        return UNCONDITIONAL[name], False
    if name in RELATIONS:
        return RELATIONS[name], len(constraint.args) > len(RELATIONS[name].signature)
    stem, _, ending = name.rpartition("_")
    if ending in ("reif", "imp") and stem in RELATIONS:
        return RELATIONS[stem], True
    if "float" in name:
        raise Fault(f"{quoted(name)}: {FLOATS}")
    raise Fault(f"the constraint {quoted(name)} is not known: compile with --solver hstui")


def _fits(letter: str, value: Any) -> bool:
    if letter.isupper():
        if not isinstance(value, list):
            return False
        return (letter != "B" and are_numbers(value)) or all(
            _fits(letter.lower(), x) for x in value
        )
    if letter in "is":
        return isinstance(value, int if letter == "i" else Set)
    return isinstance(value, int | Leaf) and (letter == "v" or is_boolean(value))


def check(constraint: Constraint) -> None:
    predicate, conditional = _predicate(constraint)
    letters, name = predicate.signature + "b" * conditional, constraint.name
    if len(letters) != len(constraint.args):
        raise Fault(f"{name} takes {len(letters)} arguments, not {len(constraint.args)}")
    for place, (letter, value) in enumerate(zip(letters, constraint.args, strict=True), 1):
        if not _fits(letter, value):
            kind = "an array, each " * letter.isupper() + _KINDS[letter.lower()]
            raise Fault(f"argument {place} of {name} must be {kind}")


class Terms:
    """Its constraints must have been checked. `current` is the one that is being made."""

    def __init__(self, program: Program, kept: Iterable[Leaf]) -> None:
        """The `kept` leaves stay."""
        self._program, self.current = program, Constraint("", [], None, 0)
        self._uses = Counter(x for each in program.constraints for x in leaves_of(each.args))
        self._uses.update(leaves_of(program.objective))
        self._waiting = {x: each for each in program.constraints if (x := _named(each))}
        for leaf in kept:
            self._waiting.pop(leaf, None)
        for leaf, each in self._waiting.items():
            if each.name == "bool2int":
                self._uses[each.args[0]] += self._uses[leaf] - 2
        self._inlined: dict[Leaf, _Inlined] = {}
        self._met: set[Leaf] = set()  # as themselves, so that they must stay
        self._made: dict[int, Term] = {}  # by the identity of a constraint

    def constraints(self) -> list[Term]:
        for leaf in [*self._waiting]:
            self.of(leaf)
        own = self._program.constraints
        return [self._made[id(c)] if id(c) in self._made else self._stated(c) for c in own]

    def of(self, value: Any, depth: int = 0, parts: list[_Inlined] | None = None) -> Any:
        """An argument. The leaves in it, or what replaced them, are added to `parts`."""
        if isinstance(value, list):
            return value if are_numbers(value) else [self.of(x, depth, parts) for x in value]
        if not isinstance(value, Leaf):
            return value
        if depth <= 2 * _DEEPEST and (definition := self._waiting.pop(value, None)):
            self._define(value, definition, depth + 1)
        if (found := self._inlined.get(value)) is None:
            self._met.add(value)
            found = _Inlined(value, 0, 1)
        if parts is not None:
            parts.append(found)
        return found.term

    def _define(self, leaf: Leaf, definition: Constraint, depth: int) -> None:
        parts, alias = list[_Inlined](), definition.name == "bool2int"
        args = self.of(definition.args[:-1], depth, parts)
        self.current = definition
        term = args[0] if alias else _predicate(definition)[0].make(*args)
        height = max((part.height for part in parts), default=0) + (not alias)
        size = sum(part.size for part in parts)
        cheap = alias or (height <= _DEEPEST and (size <= _SMALL or self._uses[leaf] <= 2))
        if cheap and leaf not in self._met:
            self._inlined[leaf], self._made[id(definition)] = _Inlined(term, height, size), True
        else:
            self._made[id(definition)] = _equivalence(leaf, term)

    def _stated(self, constraint: Constraint) -> Term:
        args, (predicate, conditional) = self.of(constraint.args), _predicate(constraint)
        self.current, name = constraint, constraint.name
        if conditional:
            join = implies if name.endswith("_imp") else _equivalence
            return join(args[-1], predicate.make(*args[:-1]))
        if name == "set_in":
            return stated_set_in(*args)
        own = predicate.make(*args)
        solved = constraint.defines or self._program.objective
        if name == "int_lin_eq" and isinstance(solved, Leaf) and args[1].count(solved) == 1:
            weights, terms = [*args[0]], [*args[1]]
            if abs(sign := weights.pop(at := terms.index(solved))) == 1:
                del terms[at]
                rest = total([*terms, args[2]], [*(-sign * w for w in weights), sign])
                return Node("==", (solved, rest), True)
        return own


def _named(constraint: Constraint) -> Leaf | None:
    """The Boolean, or the 0 or 1, that it does no more than name."""
    leaf: Leaf | None = constraint.defines
    if leaf is None or leaf is not constraint.args[-1] or (leaf.low, leaf.high) != (0, 1):
        return None
    if constraint.name == "bool2int":
        return leaf if len(constraint.args) == 2 else None
    return leaf if _predicate(constraint)[1] and not constraint.name.endswith("_imp") else None


def _equivalence(one: Term, other: Term) -> Term:
    if isinstance(one, bool):
        return other if one else negation(other)
    return equal(one, other)
