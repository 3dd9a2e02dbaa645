"""The model of a file as a problem that shows its variables, and hides its helpers."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from hslub.flattening.model import Flattened
from hslub.flattening.objective import Objective
from hslub.flattening.terms import Leaf, Term, bounds_of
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
    constraints: list[Term] = field(default_factory=list)
    objective: Objective = field(default_factory=Objective)
    hints: list[tuple[Leaf, int]] = field(default_factory=list)

    def problem(self, modelled: Callable[[Flattened], Modelled]) -> Problem:
        """Each leaf takes the first name that it is shown by."""
        firsts = {x: name for name, x in reversed(self.shown.items()) if isinstance(x, Leaf)}
        for leaf, name in firsts.items():
            leaf.name = name
        leaves = [x for name, x in self.shown.items() if isinstance(x, Leaf) and x.name == name]
        hinted = {leaf.name for leaf, _ in self.hints}
        flat = Flattened(self.name, leaves, self.constraints, self.objective, hinted)
        own = {x.name: at for x in leaves if (at := flat.variable_of(x)) is not None}
        defined, before = list[Defined](), 0
        for name in self.shown:
            before = own[name] + 1 if name in own else before
            defined += [] if name in own else [self._defined(flat, name, before)]
        about = modelled(flat)._replace(start=[*flat.indices(self.hints).items()])
        problem = flat.problem
        labels: list[Labels] = [*(problem.names.values or ())]
        for name, variable in own.items():
            if words := self.words.get(name):
                labels[variable] = tuple([words[n] for n in flat.forms.values(variable)])
        hidden = range(len(labels) - problem.helpers, len(labels))
        names = problem.names._replace(values=tuple(labels), derived=tuple(defined), hidden=hidden)
        return replace(problem, names=names, modelled=about)

    def _defined(self, flat: Flattened, name: str, before: int) -> Defined:
        (low, high), words = bounds_of(term := self.shown[name]), self.words.get(name)
        own = [words.get(n, str(n)) for n in range(low, high + 1)] if words else []
        return Defined(name, flat.formula(term), low, high, before, own)


def strategy_of(
    flat: Flattened, terms: Iterable[object], pick: int, *, descending: bool, halving: bool
) -> Sequence[Strategy]:
    """On those of them that are variables of the problem, if any are."""
    found = (flat.variable_of(term) for term in terms if isinstance(term, Leaf))
    variables = [*dict.fromkeys(each for each in found if each is not None)]
    offsets = [flat.forms.values(variable)[0] for variable in variables]
    return [Strategy(variables, offsets, pick, descending, halving)] * bool(variables)
