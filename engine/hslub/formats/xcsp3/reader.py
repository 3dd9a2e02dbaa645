"""An XCSP3 instance as a problem."""

import json
import re
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import reduce
from importlib.util import find_spec
from itertools import starmap
from typing import Any

from hslub.flattening import catalogue
from hslub.flattening.files import FileModel
from hslub.flattening.objective import Objective
from hslub.flattening.operators import times
from hslub.flattening.terms import Leaf, Node, Term
from hslub.formats.source import Source, placed
from hslub.formats.xcsp.elements import Element
from hslub.formats.xcsp3 import document, parsing
from hslub.formats.xcsp3.constraints import CONSTRAINTS, Parts, weighted
from hslub.formats.xcsp3.expressions import Expressions
from hslub.problem.errors import InputError
from hslub.problem.modelled import Modelled
from hslub.problem.problem import Problem
from hslub.problem.quoting import printable, quoted

_AGGREGATES = {"minimum": "min", "maximum": "max", "nvalues": "nvalue"}


def problem_of(
    text: bytes, root: Element, source: Source, on_progress: Callable[[float], None]
) -> Problem:
    document.vet(root)
    elements = [*document.in_order(root)]
    content, reader = _parsed(text, elements), Expressions()
    model = FileModel(source.stem, by_first_use=True)
    on_progress(0.4)
    with _within(root):
        for name, domain in content["variables"]:
            _declare(model, reader, name, domain)
    for place, fixed, uses in content["constraints"]:
        with _within(element := elements[place]):
            for varying in uses:
                for at, value in varying:
                    fixed[at][1] = value
                made = CONSTRAINTS[element.tag](parts := Parts(element, fixed, reader))
                model.constraints += made if isinstance(made, Iterator) else [made]
                if parts.unused:
                    raise InputError(f"<{min(parts.unused)}> is not supported here")
    goals = (each for own in root.children if own.tag == "objectives" for each in own.children)
    for element, goal in zip(goals, content["goals"], strict=True):
        with _within(element):
            term = _objective(element.get("type", "expression").lower(), reader, *goal)
        model.objective = Objective.of(term, maximize=element.tag == "maximize")
    model.constraints += [*reader.guards, *starmap(catalogue.within, reader.domains.items())]
    on_progress(0.5)
    with placed(source.label):
        return model.problem(lambda _: Modelled("xcsp3", bool(content["goals"])))


def _parsed(text: bytes, elements: list[Element]) -> Any:
    if not find_spec("pycsp3"):
        raise elements[0].error("XCSP3 takes an extra: pip install 'hstui[xcsp3]'")
    body = re.sub(rb"^<\?xml[^>]*>", b"", text.lstrip())  # whatever it names, this is now UTF-8
    command = [sys.executable, "-I", "-W", "ignore", parsing.__file__, *filter(None, sys.path)]
    done = subprocess.run(command, input=body, capture_output=True)
    if done.returncode or not done.stdout:
        raise elements[0].error("pycsp3 died while reading it, perhaps for lack of memory")
    with placed(elements[0].source):
        content = json.loads(done.stdout)
    if "fault" in content:
        element, cause = elements[content["place"]], printable(content["fault"][:200])
        raise element.error(f"pycsp3 cannot read this <{element.tag}> ({cause})")
    return content


@contextmanager
def _within(element: Element) -> Iterator[None]:
    """pycsp3 takes any word anywhere, so a part of the wrong kind only shows where it is used."""
    try:
        with placed(element.source):
            yield
    except InputError as error:
        raise element.error(f"<{element.tag}>: {error.cause}") from None
    except (TypeError, ValueError, LookupError):
        raise element.error(f"a part of this <{element.tag}> is not of the kind needed") from None


def _declare(model: FileModel, reader: Expressions, name: str, domain: list[Any]) -> None:
    if name in reader.variables:
        raise InputError(f"the variable {quoted(name)} is declared twice")
    if words := [value for value in domain if isinstance(value, str)]:
        domain = [reader.symbols.setdefault(word, len(reader.symbols)) for word in words]
        model.words[name] = dict(zip(domain, words, strict=True))
    runs = reader.intervals(domain)
    low, high = runs[0][0], runs[-1][1]
    leaf = Leaf(name, low, high, boolean=(low, high) == (0, 1) and not words)
    model.shown[name] = reader.variables[name] = leaf
    reader.domains[leaf] = runs


def _objective(kind: str, reader: Expressions, root: Any, listed: Any, coefficients: Any) -> Term:
    if kind == "expression":
        return reader.term(root)
    terms = reader.terms(listed)
    weights = [1] * len(terms) if coefficients is None else reader.terms(coefficients)
    if kind == "sum":
        return weighted(terms, weights)
    own = [times(*pair) for pair in zip(weights, terms, strict=True)]
    if kind != "product" and kind not in _AGGREGATES:
        raise InputError(f"the type {quoted(kind)} is not supported")
    return reduce(times, own) if kind == "product" else Node(_AGGREGATES[kind], own)
