"""Items that are compiled with a model, to keep the names that its FlatZinc would lose."""

import json
import re
from collections.abc import Iterator
from typing import Any

MEMBERS, OCCURS, VALUE = "members of ", "occurs ", "deopt "
"""Each goes before the name of a set or an optional variable, to name an array of its parts."""
_MARK = "enum for hstui:"
_OUTPUT_ONLY = re.compile(r"(\w+|'[^'\n]*')\s*(?:::\s*\w+\s*)*?::\s*output_only\b")


class Additions:
    def __init__(self, interface: dict[str, Any], types: dict[str, Any], text: str) -> None:
        """The first two are as `minizinc` describes the model. Only its `text` tells which of its
        outputs are not variables."""
        computed = {name.strip("'") for name in _OUTPUT_ONLY.findall(text)}
        self._kinds = {
            name: types.get(name, kind)
            for name, kind in interface["output"].items()
            if kind["type"] in ("int", "bool") and name not in computed
        }
        self._enums = sorted({e for kind in types.values() for e in _enums_of(kind) if e})
        self._types = types

    def items(self) -> str:
        items = ['include "hstui.mzn";'] + [
            f'constraint trace_stdout("{_MARK}[{at}," ++ '
            f"showJSON([show(hstui_each) | hstui_each in '{enum}']) ++ \"]\\n\");"
            for at, enum in enumerate(self._enums)
        ]
        items += [item for pair in self._kinds.items() for item in _parts(*pair)]
        return "\n".join(items)

    def enums(self, printed: str) -> dict[str, list[list[str] | None]]:
        """From what the compiler printed: by variable, the names on each axis and of its values."""
        traced = (json.loads(line) for line in re.findall(f"{_MARK}(.*)", printed))
        words = {self._enums[at]: own for at, own in traced if "to_enum(" not in "".join(own)}
        found = {x: [*map(words.get, _enums_of(kind))] for x, kind in self._types.items()}
        for name, own in [*found.items()]:
            found |= {
                MEMBERS + name: [*own, None],
                OCCURS + name: [*own[:-1], None],
                VALUE + name: own,
            }
        return found


def _enums_of(kind: dict[str, Any]) -> list[str]:
    """Of each axis and then of the values, or "" for integers."""
    own = [*kind.get("dims", ["int"] * kind.get("dim", 0)), kind.get("enum_type", "int")]
    return ["" if name == "int" else name for name in own]


def _parts(name: str, kind: dict[str, Any]) -> Iterator[str]:
    own, axes = f"'{name}'", kind.get("dim", 0)
    sets = [f"index_set{f'_{at + 1}of{axes}' * (axes > 1)}({own})" for at in range(axes)]
    cells = f"hstui_x in {f'array1d({own})' if axes else f'[{own}]'}"
    parts = [("", kind["type"], f"hstui_x | {cells}")]
    if kind.get("set"):
        sets.append(span := f"'span of {name}'")
        yield f"set of int: {span} = hstui_span([hstui_n + 0 | {cells}, hstui_n in ub(hstui_x)]);"
        parts = [(MEMBERS, "bool", f"hstui_n in hstui_x | {cells}, hstui_n in {span}")]
    elif kind.get("optional"):
        parts = [(OCCURS, "bool", f"occurs(hstui_x) | {cells}")]
        parts += [(VALUE, kind["type"], f"hstui_deopt(hstui_x) | {cells}")]
    for prefix, base, items in parts:
        label = json.dumps(prefix + name, ensure_ascii=False)
        yield f"constraint hstui_{base}_part({label}, [{', '.join(sets)}], [{items}]);"
