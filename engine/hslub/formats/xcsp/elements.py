"""XML as a tree of elements that know their lines. No entity is declared, fetched or expanded."""

from collections.abc import Callable
from dataclasses import dataclass, field
from xml.parsers import expat

from hslub.problem import limits
from hslub.problem.errors import InputError
from hslub.problem.quoting import quoted

_PIECE = 2**20


@dataclass(slots=True, eq=False)
class Element:
    tag: str
    attributes: dict[str, str]
    source: str
    line: int
    children: list["Element"] = field(default_factory=list)
    pieces: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        return "".join(self.pieces)

    def error(self, cause: str) -> InputError:
        name = self.attributes.get("name")
        where = f" ({self.tag[:20]} {quoted(name)})" if name else ""
        return InputError(cause + where, self.source, self.line)

    def __getitem__(self, attribute: str) -> str:
        if attribute not in self.attributes:
            raise self.error(f"the attribute {attribute} is missing")
        return self.attributes[attribute].strip()

    def get(self, attribute: str, default: str = "") -> str:
        return self.attributes.get(attribute, default).strip()


def root_of(text: bytes, source: str, on_progress: Callable[[float], None]) -> Element:
    parser, stack = expat.ParserCreate("utf-8"), [Element("", {}, source, 1)]
    body = text.lstrip()
    skipped = text.count(b"\n", 0, len(text) - len(body))

    def start(tag: str, attributes: dict[str, str]) -> None:
        element = Element(tag, attributes, source, skipped + parser.CurrentLineNumber)
        stack[-1].children.append(element)
        stack.append(element)
        if len(stack) > limits.DEEPEST_NESTING + 1:
            raise element.error(f"elements are nested past the limit of {limits.DEEPEST_NESTING}")

    def check_doctype(name: str, system: str | None, public: str | None, subset: bool) -> None:
        if system or subset:  # with either, an unknown entity would be skipped in silence
            cause = "XML entities are not expanded, and no DTD is read: remove the DOCTYPE"
            raise InputError(cause, source, skipped + parser.CurrentLineNumber)

    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, lambda _: stack.pop()
    parser.CharacterDataHandler = lambda data: stack[-1].pieces.append(data)
    parser.StartDoctypeDeclHandler = check_doctype
    try:
        for at in range(0, len(body), _PIECE):
            parser.Parse(body[at : at + _PIECE], at + _PIECE >= len(body))
            on_progress(at / len(body))
    except expat.ExpatError as error:
        cause = f"bad XML: {expat.ErrorString(error.code)}"
        raise InputError(cause, source, skipped + error.lineno) from None
    return stack[0].children[0]
