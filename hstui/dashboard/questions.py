"""What the user may ask "what if" of, and the change that each answer makes."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from hslub import InputError, Problem, ProblemBuilder, Rule
from hslub.appkit.functions import domain_of, value_typed
from hslub.appkit.pictures import rule_at, undated
from hstui.pictures.breakdown import Breakdown, Group, Item, Member
from hstui.runs.what_if import Change
from hstui.wording import count, printable


class Pin(NamedTuple):
    hint: str
    offered: str
    read: Callable[[str], Change]


def pin(breakdown: Breakdown, variables: Sequence[int], choices: dict[int, object]) -> Pin:
    """Of one variable; or if they stand for `choices`, of which of them is 1."""
    problem, solution = breakdown.problem, breakdown.best.solution
    if choices:
        return _choice(problem, solution, {str(undated(choices[x])): x for x in variables})
    variable = variables[0]
    name, domain = problem.variable_name(variable), domain_of(problem, variable)

    def read(text: str) -> Change:
        shunned = text.startswith("not ") and domain.find(text) is None
        value = value_typed(domain, text.removeprefix("not " * shunned).strip())
        add = ProblemBuilder.forbid if shunned else ProblemBuilder.allow
        words = f"{name} is {'not ' * shunned}{value}"
        return Change(words, lambda model: add(model, [variable], [[value]], name="what if"))

    values = domain.values
    shown = ", ".join(map(str, values)) if len(values) <= 8 else f"{values[0]} to {values[-1]}"
    hint = f"Pin {name} to a value ({shown}), or type not and a value."
    return Pin(printable(hint), problem.value_name(variable, solution[variable]), read)


def _choice(problem: Problem, solution: Sequence[int], choices: dict[str, int]) -> Pin:
    def read(text: str) -> Change:
        if text not in (*choices, "none"):
            raise InputError(f"type one of {', '.join(choices)}, or none")

        def make(model: ProblemBuilder) -> None:
            for choice, variable in choices.items():
                model.fix(variable, int(choice == text), name="what if")

        name = problem.variable_name(choices.get(text, next(iter(choices.values()))))
        return Change(f"{name} is 1" if text in choices else f"{name} and its like are 0", make)

    taken = (c for c, x in choices.items() if problem.names.label(x, solution[x]))
    return Pin(
        printable(f"Pin this cell to {', '.join(choices)}, or none."), next(taken, "none"), read
    )


def harden(problem: Problem, item: Item) -> Change | None:
    if isinstance(item, Group):
        return Change(f"{item.name} must hold", lambda model: model.harden(item.name))
    if (position := item.function if isinstance(item, Member) else item) < 0:
        return None
    words = f"{problem.function_name(position)} must hold"
    return Change(words, lambda model: model.harden(rule_at(problem, position)))


def drop(rules: Sequence[Rule]) -> Change:
    def make(model: ProblemBuilder) -> None:
        for rule in reversed(rules):
            model.remove(rule)

    if len(rules) == 1:
        return Change(f"{rules[0].name or rules[0].text} is dropped", make)
    return Change(f"{count(len(rules), 'rule')} are dropped", make)
