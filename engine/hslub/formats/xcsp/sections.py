"""Which sections of an XCSP instance are read, which are passed over, and which are refused."""

from hslub.formats.xcsp.elements import Element
from hslub.problem.quoting import quoted

LISTS = {
    "domains": "domain",
    "variables": "variable",
    "relations": "relation",
    "constraints": "constraint",
}
"""Each section that is a list, and the tag of its items."""
# A constraint that refers to a predicate, a function or a probability is refused by itself.
_UNUSED = ("agents", "predicates", "functions", "probabilities", "guipresentation")
_REFUSED = ("quantification", "objective", "objectives", "optimization", "minimize", "maximize")


def sections_of(root: Element) -> tuple[dict[str, Element], list[str]]:
    """The sections that state the problem, and a warning for an unknown one that is not empty."""
    sections, warnings = dict[str, Element](), []
    for each in root.children:
        if each.tag in LISTS or each.tag == "presentation":
            if sections.setdefault(each.tag, each) is not each:
                raise each.error(f"there are two sections {each.tag}")
        elif each.tag.lower() in _REFUSED or _states_the_problem(each):
            raise each.error(f"the section {quoted(each.tag)} is not supported")
        elif each.tag.lower() not in _UNUSED and (each.children or each.text.strip()):
            warnings.append(f"line {each.line}: the section {quoted(each.tag)} is ignored")
    if "variables" not in sections:
        raise root.error("the section variables is missing")
    return sections, warnings[:1]


def _states_the_problem(element: Element) -> bool:
    """Whether it holds a constraint or the goal, so that to ignore it would change the answer."""
    stated = not {"scope", "maximize"}.isdisjoint(element.attributes)
    return stated or any(map(_states_the_problem, element.children))
