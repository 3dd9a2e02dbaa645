"""FlatZinc's items, with each name replaced by what it was declared as."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from hslub.flattening.operators import Intervals, intervals_of
from hslub.flattening.terms import Leaf
from hslub.problem import limits
from hslub.problem.errors import InputError
from hslub.problem.quoting import quoted

_QUOTED = r""""(?:\\.|[^"\\\n])*+"|'[^'\n]*+'"""
_COMMENT = r"%[^\n]*+|/\*(?s:.*?)\*/"
_ITEM = re.compile(rf"""(?:\s++|{_COMMENT})*+((?:[^;"'%/]++|{_QUOTED}|{_COMMENT})*+)(;?)""")
_TOKEN = re.compile(
    rf"\[[-\w, ]*+\]|[A-Za-z_]\w*+|::|[-+]?\d\w*+(?:\.\d\w*+)?(?:(?<=[eE])[-+]\d+)?|\.\.|"
    rf"{_QUOTED}|{_COMMENT}|[-+]infinity|\S"
)
_LONGEST_NUMBER = 40
FLOATS = "floats are not supported, only integers and Booleans"
SETS = "set variables are not read: compile the model with --solver hstui, which decomposes them"


class Set(NamedTuple):
    intervals: Intervals
    ends: tuple[int, int] | None = None  # as a range was written, which may be empty


class Call(NamedTuple):
    """A constraint or an annotation."""

    name: str
    args: list[Any]


class Constraint(NamedTuple):
    name: str
    args: list[Any]
    defines: Any  # a leaf, or None
    at: int  # in the text


class Shown(NamedTuple):
    name: str
    axes: list[tuple[int, int]] | None
    boolean: bool
    cells: list[Any]


@dataclass
class Program:
    """A variable without bounds has infinite ones."""

    leaves: list[Leaf] = field(default_factory=list)
    constraints: list[Constraint] = field(default_factory=list)
    shown: list[Shown] = field(default_factory=list)
    parts: list[Shown] = field(default_factory=list)  # as `additions` has them named
    goal: str = ""  # satisfy, minimize or maximize
    objective: Any = 0
    annotations: list[Any] = field(default_factory=list)  # of the solve item


class Fault(Exception):
    """Of the item at hand."""


def line_at(text: str, at: int) -> int:
    return text.count("\n", 0, at) + 1


def program_of(text: str, source: str, on_progress: Callable[[float], None]) -> Program:
    parser = _Parser()
    for count, match in enumerate(_ITEM.finditer(text)):
        if not count % 4096:
            on_progress(match.start() / len(text))
        try:
            if match[1] and not match[2]:
                closed = match.end() == len(text)
                raise Fault(
                    "this item has no ; at its end" if closed else _stray(text[match.end()])
                )
            if match[1]:
                parser.item(match[1], match.start(1))
            elif not match[2] and match.end() < len(text):
                raise Fault(_stray(text[match.end()]))
        except Fault as fault:
            raise InputError(str(fault), source, line_at(text, match.start(1))) from None
    if not parser.program.goal:
        raise InputError("it has no solve item, so it may be cut short", source)
    return parser.program


def _stray(character: str) -> str:
    return f"a {character} is not closed, or is out of place"


class _Parser:
    def __init__(self) -> None:
        self.program = Program()
        self._names: dict[str, Any] = {"true": True, "false": False}
        self._tokens: list[str] = []  # the last is the next
        self._at = 0

    def item(self, text: str, at: int) -> None:
        tokens = _TOKEN.findall(text)
        if "%" in text or "/*" in text:
            tokens = [token for token in tokens if not token.startswith(("%", "/*"))]
        self._tokens, self._at = [";", *tokens[::-1]], at
        if self._takes("predicate"):
            return
        if self._takes("constraint"):
            self._constraint()
        elif self._takes("solve"):
            self._solve()
        else:
            self._declaration()
        self._expect(";")

    def _takes(self, token: str) -> bool:
        return self._tokens[-1] == token and bool(self._tokens.pop())

    def _next(self) -> str:
        if self._tokens[-1] == ";":
            raise Fault("this item ends too soon")
        return self._tokens.pop()

    def _expect(self, token: str) -> None:
        if not self._takes(token):
            raise Fault(f"expected {token}, found {quoted(self._tokens[-1])}")

    def _constraint(self) -> None:
        name = self._next()
        self._expect("(")
        if name in ("hstui_int_part", "hstui_bool_part"):
            self._part(self._list(")", 0, known=False), boolean="bool" in name)
            return
        args, notes = self._list(")", 0, known=True), self._annotations()
        defined = next((x for note in notes if note.name == "defines_var" for x in note.args), None)
        own = defined if isinstance(defined, Leaf) else None
        self.program.constraints.append(Constraint(name, args, own, self._at))

    def _part(self, args: list[Any], *, boolean: bool) -> None:
        self._annotations()
        if [*map(type, args)] != [Call, list, list] or not {*map(type, args[2])} <= {
            int,
            bool,
            Leaf,
        }:
            raise Fault("expected a name, its axes and its variables")
        self.program.parts.append(
            self._shown(args[0].name[1:-1], args[1] or None, boolean, args[2])
        )

    def _solve(self) -> None:
        program = self.program
        if program.goal:
            raise Fault("this is a second solve item")
        program.annotations, program.goal = self._annotations(), self._next()
        if program.goal in ("minimize", "maximize"):
            program.objective = self._value(0, known=True)
            if not isinstance(program.objective, int | Leaf):
                raise Fault("the objective must be an integer variable")
        elif program.goal != "satisfy":
            raise Fault(f"expected satisfy, minimize or maximize, found {quoted(program.goal)}")

    def _declaration(self) -> None:
        length = None
        if self._takes("array"):
            self._expect("[")
            length = sum(b + 1 - a for a, b in self._set(self._value(0, known=True)).intervals)
            self._expect("]")
            self._expect("of")
        is_variable, is_set = self._takes("var"), self._takes("set") and self._takes("of")
        kind = self._type()
        self._expect(":")
        name, notes = self._next().strip("'"), self._annotations()
        if length == 0:
            kind, is_set = "int", False
        if is_variable and (kind == "float" or is_set):
            raise Fault(f"{quoted(name)}: {SETS if is_set else FLOATS}")
        if name in self._names:
            raise Fault(f"{quoted(name)} is declared twice")
        if self._takes("="):
            value = self._value(0, known=True)
        elif is_variable and length is None:
            value = self._leaf(name, kind)
        else:
            raise Fault(f"{quoted(name)} is given no value")
        if length is not None and not (isinstance(value, list) and len(value) == length):
            raise Fault(f"{quoted(name)} is declared as an array of {length:,}, but is not one")
        self._names[name], cells = value, [value] if length is None else value
        if kind != "float" and not is_set:
            if not all(isinstance(cell, int | Leaf) for cell in cells):
                raise Fault(f"{quoted(name)} must hold integers or Booleans")
            self._restrict(cells if is_variable else [], kind)
            self._show(name, notes, kind == "bool", cells)

    def _type(self) -> Any:
        if self._tokens[-1] in ("int", "bool", "float"):
            return self._tokens.pop()
        if self._tokens[-1][0].isalpha() and self._tokens[-1] not in self._names:
            raise Fault(f"expected a FlatZinc item, found {quoted(self._tokens[-1])}")
        kind = self._value(0, known=True)
        return "float" if isinstance(kind, float) else self._set(kind)

    def _leaf(self, name: str, kind: Any) -> Leaf:
        if fault := limits.variable_count_fault(len(self.program.leaves) + 1):
            raise Fault(fault)
        runs: Any = {"bool": [(0, 1)], "int": [(-math.inf, math.inf)]}.get(
            str(kind)
        ) or kind.intervals
        low, high = (runs[0][0], runs[-1][1]) if runs else (0, 0)
        self.program.leaves.append(leaf := Leaf(name, low, high, boolean=kind == "bool"))
        return leaf

    def _restrict(self, cells: list[Any], kind: Any) -> None:
        for cell in cells if isinstance(kind, Set) else ():
            if not (isinstance(cell, Leaf) and [*kind.intervals] == [(cell.low, cell.high)]):
                self.program.constraints.append(Constraint("set_in", [cell, kind], None, self._at))

    def _show(self, name: str, notes: list[Call], boolean: bool, cells: list[Any]) -> None:
        for note in notes:
            if note.name in ("output_var", "output_array"):
                sets = note.args[0] if note.args and isinstance(note.args[0], list) else None
                self.program.shown.append(self._shown(name, sets, boolean, cells))

    def _shown(self, name: str, sets: list[Any] | None, boolean: bool, cells: list[Any]) -> Shown:
        own = [self._set(each) for each in sets or ()]
        axes = [each.ends or next(iter(each.intervals), (1, 0)) for each in own]
        if math.prod(max(high + 1 - low, 0) for low, high in axes) != len(cells):
            raise Fault(f"the output annotation does not fit {quoted(name)}")
        return Shown(name, axes or None, boolean, cells)

    def _set(self, value: Any) -> Set:
        if not isinstance(value, Set):
            raise Fault("expected a range or a set of integers")
        return value

    def _annotations(self) -> list[Call]:
        notes = []
        while self._takes("::"):
            notes.append(self._value(0, known=False))
        return [note for note in notes if isinstance(note, Call)]

    def _list(self, closing: str, depth: int, *, known: bool) -> list[Any]:
        if depth > limits.DEEPEST_NESTING:
            raise Fault(f"it is nested past the limit of {limits.DEEPEST_NESTING}")
        items = []
        while not self._takes(closing):
            items.append(self._value(depth + 1, known=known))
            if self._tokens[-1] != closing:
                self._expect(",")
        return items

    def _value(self, depth: int, *, known: bool) -> Any:
        """Unless all names must be `known`, one that is not is an annotation."""
        token = self._next()
        if token == "[":
            return self._list("]", depth, known=known)
        if token[0] == "[":
            words = (word.strip() for word in token[1:-1].rstrip(" ,").split(","))
            return [self._atom(word, known=known) for word in words] if token[1:-1].strip() else []
        if token == "{":
            items = self._list("}", depth, known=True)
            return Set(intervals_of(items)) if all(type(n) is int for n in items) else math.nan
        if not known and self._takes("("):
            return Call(token, self._list(")", depth, known=False))
        value = self._atom(token, known=known)
        if self._takes(".."):
            ends = value, self._atom(self._next(), known=True)
            if all(type(end) is int or end in (math.inf, -math.inf) for end in ends):
                return Set([ends] * (ends[0] <= ends[1]), ends)
            return math.nan
        if isinstance(value, list) and self._tokens[-1][0] == "[":
            index = self._value(depth, known=True)
            if not (len(index) == 1 and type(index[0]) is int and 0 < index[0] <= len(value)):
                raise Fault(f"this index is outside {quoted(token)}")
            return value[index[0] - 1]
        return value

    def _atom(self, token: str, *, known: bool) -> Any:
        """A float is kept as NaN, to be refused where it is used."""
        if (value := self._names.get(token, self._names.get(token.strip("'")))) is not None:
            return value
        if token.endswith("infinity") and len(token) < 10:
            return float(token)
        if token.lstrip("+-")[:1].isdecimal() and len(token) <= _LONGEST_NUMBER:
            try:
                return int(token, 0 if "x" in token or "o" in token else 10)
            except ValueError:
                if re.fullmatch(r"[-+]?\d+(\.\d+)?([eE][-+]?\d+)?", token):
                    return math.nan
        if known or not re.match(r"[\w\"']", token):
            named = re.match("[A-Za-z_']", token)
            raise Fault(f"{quoted(token)} is not {'declared' if named else 'a value'}")
        return Call(token, [])
