"""The checks on an XCSP3 document that keep pycsp3 from passing over any part of it."""

import math
import re
from collections.abc import Iterator

from hslub.formats.xcsp.elements import Element
from hslub.formats.xcsp3.constraints import CONSTRAINTS
from hslub.problem import limits
from hslub.problem.quoting import quoted

_CHILDREN = {
    "instance": {"variables", "constraints", "objectives", "annotations"},
    "variables": {"var", "array"},
    "var": set(),
    "array": {"domain"},
    "objectives": {"minimize", "maximize"},
    **dict.fromkeys(("minimize", "maximize"), frozenset({"list", "coeffs"})),
    **dict.fromkeys(("constraints", "block"), frozenset({"block", "group", "slide", *CONSTRAINTS})),
    "group": {"args", *CONSTRAINTS},
    "slide": {"list", *CONSTRAINTS},
}
_ATTRIBUTES = {
    "var": {"type", "as"},
    "array": {"type", "as", "size"},
    "domain": {"for", "as"},
    "list": {"startIndex", "offset", "collect"},
    "matrix": {"startRowIndex", "startColIndex"},
    "values": {"closed", "covered"},
    "noOverlap": {"zeroIgnored"},
    "slide": {"circular"},
    **dict.fromkeys(("index", "minimumArg", "maximumArg"), frozenset({"rank"})),
    **dict.fromkeys(("minimize", "maximize"), frozenset({"type"})),
}
_ANYWHERE = {"id", "class", "note"}


def in_order(element: Element) -> Iterator[Element]:
    yield element
    for child in element.children:
        yield from in_order(child)


def vet(root: Element) -> None:
    if root.get("type", "CSP") not in ("CSP", "COP"):
        raise root.error(f"the type {quoted(root['type'])} is not supported: only CSP and COP")
    _vet_children(root)
    goals = [x for own in root.children if own.tag == "objectives" for x in own.children]
    if goals[1:]:
        raise goals[1].error("only one objective is supported")
    variables = 0
    for each in (x for own in root.children if own.tag == "variables" for x in own.children):
        if each.get("type", "integer") not in ("integer", "symbolic"):
            raise each.error(f"variables of type {quoted(each['type'])} are not supported")
        variables += math.prod(map(int, re.findall(r"\[(\d{1,18})", each.get("size"))))
        if fault := limits.variable_count_fault(variables):
            raise each.error(fault)


def _vet_children(element: Element) -> None:
    for place, child in enumerate(element.children):
        tag, known = child.tag, _CHILDREN.get(element.tag)
        if known is not None and tag not in known:
            kind = "constraint" if "sum" in known else "element"
            raise child.error(f"the {kind} {quoted(tag)} is not supported")
        if known is None and element.tag not in CONSTRAINTS:
            raise child.error(f"{quoted(element.tag)} cannot hold an element")
        if element.tag == "group" and (tag == "args") != bool(place):
            raise child.error("a group has one constraint, and then its <args>")
        if tag == "annotations":
            continue
        if odd := child.attributes.keys() - _ATTRIBUTES.get(tag, set()) - _ANYWHERE:
            raise child.error(f"the attribute {quoted(min(odd))} of {quoted(tag)} is not supported")
        if child.children and child.text.strip():
            raise child.error(f"{quoted(tag)} has text between its elements")
        _vet_children(child)
