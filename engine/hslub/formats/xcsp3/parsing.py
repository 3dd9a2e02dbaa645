"""A program that parses the XCSP3 on its standard input, and writes it back as JSON.

pycsp3 needs a process to itself. Importing it changes Python's own list, tuple, set and range,
reads the command line, and has a file written at exit.

In the JSON a variable or a symbol is a string, an expression is {"op": ..., "args": [...]}, a
condition {"is": ..., "to": ...}, a range {"from": ..., "to": ...}, and a star is null. Elements
are told by their places in the document.
"""

import json
import os
import re
import sys
from collections.abc import Iterator
from enum import Enum
from typing import Any


def main() -> None:
    sys.path[:], sys.argv[:] = sys.argv[1:], ["parsing.py", "-nocompile"]
    answer, sys.stdout = sys.stdout, sys.stderr
    places: list[int] = []  # the last is that of the element at hand
    try:
        content = _parsed(places)
    except Exception as error:
        cause = f"{type(error).__name__}: {error}" if str(error) else "its form is not supported"
        content = {"fault": cause, "place": places[-1] if places else 0}
    answer.write(json.dumps(content))
    answer.flush()
    os._exit(0)


def _parsed(places: list[int]) -> dict[str, Any]:
    from pycsp3.classes.auxiliary.conditions import Condition, ConditionInterval, ConditionSet
    from pycsp3.classes.main.variables import Variable
    from pycsp3.classes.nodes import Node
    from pycsp3.parser import methods, xparser
    from pycsp3.parser.xentries import XBlock, XCtr, XGroup
    from pycsp3.tools.utilities import ANY

    # It would drop tuples by the domains of a group's arguments, whatever their order in the list.
    xparser.domains_for = lambda _: None
    xparser.parse_tuples = lambda own, *_: methods.parse_tuples(
        own, re.search("[A-Za-z]", own.text)
    )

    class Parser(xparser.ParserXCSP3):  # type: ignore[misc]
        def parse_variables(self, elements: list[Any]) -> None:
            self.places = {element: place for place, element in enumerate(self.tree.iter())}
            for element in self.places:
                element.text = element.text or ""
            super().parse_variables(self._followed(elements))

        def _followed(self, elements: list[Any]) -> Iterator[Any]:
            for element in elements:
                places.append(self.places[element])
                yield element

        def parsing_of_constraints_inner(self, element: Any, args: Any) -> Any:
            """It would take a slide's numbers as text."""
            places.append(self.places[element])
            numbers = [(e.attrib, k) for e in element for k in ("offset", "collect") if e.get(k)]
            for attributes, key in numbers:
                attributes[key] = max(int(attributes[key]), 1)
            entry = super().parsing_of_constraints_inner(element, args)
            for attributes, key in numbers:
                attributes[key] = str(attributes[key])
            entry.place = self.places[element]
            return entry

        def parse_objectives(self, elements: list[Any]) -> None:
            """It would want coefficients after any list."""
            for element in self._followed(elements):
                if len(element) == 1:
                    element.text = element[0].text
                    del element[0]
            super().parse_objectives(elements)

        def parse_annotations(self, elements: list[Any]) -> None:
            """They only advise."""

        def compute_var_degrees(self) -> None:
            """Nothing needs them."""

    def plain(value: Any) -> Any:
        if isinstance(value, int | str):
            return value
        if isinstance(value, Variable):
            return value.id
        if isinstance(value, list | tuple | set):
            return [each if type(each) is int else plain(each) for each in value]
        if isinstance(value, Node):
            if value.is_leaf() and not isinstance(value.cnt, list):
                return plain(value.cnt)
            return {"op": value.type.name.lower(), "args": plain(value.cnt)}
        if isinstance(value, Condition):
            other = value.t if isinstance(value, ConditionSet) else value.right_operand()
            if isinstance(value, ConditionInterval):
                other = range(value.min, value.max + 1)
            return {"is": value.operator.name.lower(), "to": plain(other)}
        if isinstance(value, range):
            return {"from": value.start, "to": value.stop - 1}
        if value is None or value is ANY:
            return None
        if isinstance(value, Enum):
            return value.name.lower()
        raise ValueError(f"{value} is not expected here")

    def stated(entries: list[Any]) -> Iterator[Any]:
        """Each has its place, its parts, and for each use of a template the parts that vary."""
        for entry in entries:
            if isinstance(entry, XBlock):
                yield from stated(entry.subentries)
                continue
            own = entry if isinstance(entry, XCtr) else entry.template
            places.append(own.place)
            rows = (
                [[]]
                if own is entry
                else entry.all_args
                if isinstance(entry, XGroup)
                else entry.scopes
            )
            varying = own.abstraction.abstract_ctr_args if own is not entry else []
            marks = [any(part is each for each in varying) for part in own.ctr_args]
            pairs = [*zip(own.ctr_args, marks, strict=True)]
            fixed = [[p.type.name.lower(), None if m else plain(p.value)] for p, m in pairs]
            uses = []
            for row in rows:
                if varying:
                    own.abstraction.concretize(row)
                uses.append([(at, plain(p.value)) for at, (p, m) in enumerate(pairs) if m])
            yield own.place, fixed, uses

    sys.setrecursionlimit(3000)
    parser = Parser(sys.stdin.buffer)
    arrays = (getattr(entry, "variables", [entry]) for entry in parser.vEntries)
    variables = [(x.id, plain(x.domain)) for own in arrays for x in own if x is not None]
    goals = [
        [plain(getattr(goal, field, None)) for field in ("root", "terms", "coefficients")]
        for goal in parser.oEntries
    ]
    return {"variables": variables, "constraints": [*stated(parser.cEntries)], "goals": goals}


if __name__ == "__main__":
    main()
