"""The model of a file as a problem that shows its variables, and hides its helpers."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from hslub.flattening.model import Flattened
from hslub.flattening.objective import Objective
from hslub.flattening.terms import Leaf, Term, bounds_of, leaves_of
from hslub.problem.modelled import Modelled, Strategy
from hslub.problem.names import Defined, Labels
from hslub.problem.problem import Problem

Words = Mapping[int, str]
"""What a variable's values are called."""


@dataclass
class FileModel:
    name: str
    shown: dict[str, Leaf | int] = field(default_factory=dict)  # two names may share a leaf
    words: dict[str, Words] = field(default_factory=dict)  # by such a name
    presence: dict[str, Leaf | int] = field(default_factory=dict)  # of those that are optional
    constraints: list[Term] = field(default_factory=list)
    objective: Objective = field(default_factory=Objective)
    hints: list[tuple[Leaf, int]] = field(default_factory=list)
    by_first_use: bool = False  # so that searches, which break ties by order, keep to one place

    def problem(self, modelled: Callable[[Flattened], Modelled]) -> Problem:
        """Each leaf takes the first name that it is shown by."""
        plain = [pair for pair in self.shown.items() if pair[0] not in self.presence]
        firsts = {x: name for name, x in reversed(plain) if isinstance(x, Leaf)}
        for leaf, name in firsts.items():
            leaf.name = name
        leaves = [x for name, x in self.shown.items() if isinstance(x, Leaf) and x.name == name]
        if self.by_first_use:
            leaves = [
                *dict.fromkeys(x for x in leaves_of(self.constraints) + leaves if x in firsts)
            ]
        hinted = {leaf.name for leaf, _ in self.hints}
        flat = Flattened(self.name, leaves, self.constraints, self.objective, hinted)
        own = {x.name: at for x in leaves if (at := flat.variable_of(x)) is not None}
        others = {name: ~at for at, name in enumerate(n for n in self.shown if n not in own)}
        defined, places = [self._defined(flat, name) for name in others], own | others
        about = modelled(flat)._replace(start=[*flat.indices(self.hints).items()])
        problem = flat.problem
        labels: list[Labels] = [*(problem.names.values or ())]
        for name, variable in own.items():
            if (words := self.words.get(name)) and problem.domains[variable] <= 2 * len(words):
                labels[variable] = tuple([words.get(n, n) for n in flat.forms.values(variable)])
        hidden = range(len(labels) - problem.helpers, len(labels))
        names = problem.names._replace(values=tuple(labels), derived=tuple(defined), hidden=hidden)
        names = names._replace(order=[places[name] for name in self.shown])
        return replace(problem, names=names, modelled=about)

    def _defined(self, flat: Flattened, name: str) -> Defined:
        (low, high), words = bounds_of(term := self.shown[name]), self.words.get(name, {})
        own = [words.get(n, n) for n in range(low, high + 1)] if high - low < 2 * len(words) else []
        present = flat.formula(self.presence.get(name, 1))
        return Defined(name, flat.formula(term), low, high, own, present)


def strategy_of(
    flat: Flattened, terms: Iterable[object], pick: int, *, descending: bool, halving: bool
) -> Sequence[Strategy]:
    """On those of them that are variables of the problem, if any are."""
    found = (flat.variable_of(term) for term in terms if isinstance(term, Leaf))
    variables = [*dict.fromkeys(each for each in found if each is not None)]
    offsets = [flat.forms.values(variable)[0] for variable in variables]
    return [Strategy(variables, offsets, pick, descending, halving)] * bool(variables)
