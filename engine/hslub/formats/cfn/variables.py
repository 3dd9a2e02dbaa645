"""The variables of a .cfn file, and the names by which the rest of it refers to them."""

from collections import Counter

from hslub.formats import numerals
from hslub.formats.cfn.syntax import Document, Group, Item, Word
from hslub.formats.labels import MOST_DEFAULT_NAMES, label_of, range_of, variable_name_of
from hslub.problem import limits
from hslub.problem.names import Labels, Unnamed
from hslub.problem.quoting import quoted


class Variables:
    """Each is `name size` or `name [values]`, or either without the name."""

    def __init__(self, document: Document, section: Item, version: int) -> None:
        self.document = document
        self.domains: list[int] = []
        self.labels: list[Labels] = []
        self.indices: dict[str, int] = {}
        self._value_indices: list[dict[str, int] | None] = []
        self._default_names: dict[int, tuple[str, ...]] = {}
        self._lists: dict[str, tuple[dict[str, int], Labels]] = {}  # by their text
        self._in_intervals = 0  # values
        items = iter(document.listed(section, "the variables"))
        for item in items:
            name, domain = f"x{len(self.domains)}", item
            if isinstance(item, Word) and numerals.integer(item.text) is None:
                name = self._name(item, "variable")
                if (following := next(items, None)) is None:
                    raise document.error(f"variable {quoted(name)} has no domain", item)
                domain = following
            if name in self.indices:
                raise document.error(f"two variables are named {quoted(name)}", item)
            self.indices[name] = len(self.domains)
            self._add(name, domain)
        if fault := limits.domains_fault(self.domains, intervals=self._in_intervals):
            raise document.error(fault, section)
        self.names = tuple(variable_name_of(word, version=version) for word in self.indices)
        if version > 1 and len(set(self.names)) < len(self.names):
            name = Counter(self.names).most_common(1)[0][0]
            raise document.error(f"two variables are named {quoted(name)}", section)

    def _name(self, item: Item, what: str) -> str:
        name = self.document.word(item, f"the name of a {what}")
        if not name or name[0] in "0123456789":
            cause = f"the name of a {what} cannot be empty or start with a digit: {quoted(name)}"
            raise self.document.error(cause, item)
        return name

    def _add(self, name: str, domain: Item) -> None:
        document, indices, before = self.document, None, self._in_intervals
        names: Labels = None
        if isinstance(domain, Word) and (names := range_of(domain.text)) is not None:
            size = len(names[: 2**62])
            self._in_intervals += size
        elif isinstance(domain, Group):
            indices, names = self._listed(name, domain)
            size = len(indices)
        elif (stated := numerals.integer(domain.text)) is None:
            raise document.unexpected(f"the size or the values of {quoted(name)}", domain)
        else:
            size = abs(stated)
            self._in_intervals -= min(stated, 0)
            if 0 < stated <= MOST_DEFAULT_NAMES:
                if size not in self._default_names:
                    self._default_names[size] = Unnamed(f"v{value}" for value in range(size))
                names = self._default_names[size]
        if fault := limits.domain_fault(size, interval=self._in_intervals > before):
            raise document.error(fault, domain)
        self.domains.append(size)
        self.labels.append(names)
        self._value_indices.append(indices)

    def _listed(self, name: str, domain: Group) -> tuple[dict[str, int], Labels]:
        """Each word's index, and the values. Variables that list the same ones share both."""
        document = self.document
        if (text := document.text[domain.start : domain.end]) not in self._lists:
            indices = dict[str, int]()
            for index, item in enumerate(document.items(domain)):
                if indices.setdefault(value := self._name(item, "value"), index) != index:
                    cause = f"variable {quoted(name)} has two values named {quoted(value)}"
                    raise document.error(cause, item)
            self._lists[text] = indices, tuple(map(label_of, indices))
        return self._lists[text]

    def variable(self, item: Item) -> int:
        text = self.document.word(item, "a variable")
        index = self.indices.get(text)
        if index is None and (index := numerals.integer(text)) is None:
            raise self.document.error(f"there is no variable {quoted(text)}", item)
        if not 0 <= index < len(self.domains):
            cause = f"variable {index} is out of range: there are {len(self.domains)}, from 0"
            raise self.document.error(cause, item)
        return index

    def scope(self, group: Item) -> tuple[int, ...]:
        scope: dict[int, None] = {}
        for item in self.document.listed(group, "a scope"):
            if (variable := self.variable(item)) in scope:
                cause = f"variable {quoted(self.names[variable])} is repeated in the scope"
                raise self.document.error(cause, item)
            scope[variable] = None
        return tuple(scope)

    def find_value(self, variable: int, text: str) -> int | None:
        indices = self._value_indices[variable]
        if indices and text in indices:
            return indices[text]
        labels, label = self.labels[variable], label_of(text)
        if isinstance(labels, range) and isinstance(label, int):
            return labels.index(label) if label in labels else None
        value = numerals.integer(text if indices else text.removeprefix("v"))
        return value if value is not None and 0 <= value < self.domains[variable] else None

    def value(self, variable: int, item: Item) -> int:
        text = self.document.word(item, "a value")
        if (value := self.find_value(variable, text)) is None:
            cause = f"variable {quoted(self.names[variable])} has no value {quoted(text)}"
            raise self.document.error(cause, item)
        return value
