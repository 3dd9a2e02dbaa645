"""A FlatZinc program as a problem."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import product
from typing import Any

from hslub.flattening.files import FileModel, strategy_of
from hslub.flattening.model import Flattened
from hslub.flattening.objective import Objective
from hslub.flattening.terms import Leaf, leaves_of
from hslub.formats.flatzinc import constraints, ranges
from hslub.formats.flatzinc.additions import MEMBERS, OCCURS, VALUE
from hslub.formats.flatzinc.syntax import Call, Fault, Program, Shown, line_at, program_of
from hslub.formats.source import Compiled, Source, placed
from hslub.problem.errors import InputError
from hslub.problem.modelled import PICKS, Modelled, Output
from hslub.problem.problem import Problem

_PICKED_AS = {"dom_w_deg": "first_fail", "most_constrained": "first_fail"}


def parse(data: bytes, source: Source, on_progress: Callable[[float], None]) -> Problem:
    try:
        with placed(source.label):
            return _problem(data.decode(), source, on_progress)
    except InputError as error:
        raise (InputError(error.cause, source.label) if source.compiled else error) from None


def _problem(text: str, source: Source, on_progress: Callable[[float], None]) -> Problem:
    program = program_of(text, source.label, lambda done: on_progress(done / 3))
    compiled, model = source.compiled or Compiled(), FileModel(source.stem)
    for each in program.constraints:
        try:
            constraints.check(each)
        except Fault as fault:
            raise InputError(str(fault), source.label, line_at(text, each.at)) from None
    caveats, notes = ranges.bound(program), [*_annotations(program.annotations)]
    renamed = {*leaves_of([part.cells for part in program.parts])}
    named = {part.name for part in program.parts}
    for part in program.parts:
        _show(model, part, compiled)
    for shown in program.shown:
        again = shown.name.startswith("X_INTRODUCED_") and renamed.issuperset(
            leaves_of(shown.cells)
        )
        if not (again or shown.name in named):
            _show(model, shown, compiled)
    model.hints = [*_hints(notes)]
    terms = constraints.Terms(program, leaves_of([[*model.shown.values()], model.hints]))
    try:
        model.constraints = terms.constraints()
    except Fault as fault:
        cause, line = f"{terms.current.name}: {fault}", line_at(text, terms.current.at)
        raise InputError(cause, source.label, line) from None
    model.objective = Objective.of(terms.of(program.objective), maximize="max" in program.goal)
    on_progress(0.5)
    problem = model.problem(lambda flat: _modelled(flat, program, notes))
    assert problem.modelled
    return replace(
        problem, modelled=problem.modelled._replace(script=compiled.script, caveats=caveats)
    )


def _modelled(flat: Flattened, program: Program, notes: list[Call]) -> Modelled:
    outputs = [Output(*each[:3], [*map(flat.formula, each.cells)]) for each in program.shown]
    strategies = []
    for name, args in notes:
        if name in ("int_search", "bool_search") and args[2:] and isinstance(args[0], list):
            pick, value = (getattr(each, "name", "") for each in args[1:3])
            place = PICKS.index(pick) if (pick := _PICKED_AS.get(pick, pick)) in PICKS else 0
            down = value in ("indomain_max", "indomain_reverse_split", "outdomain_min")
            strategies += [
                *strategy_of(flat, args[0], place, descending=down, halving="split" in value)
            ]
    return Modelled("flatzinc", program.goal != "satisfy", outputs, strategies=strategies)


def _show(model: FileModel, shown: Shown, compiled: Compiled) -> None:
    """The cells of an array are named as in MiniZinc, by the enums of its axes."""
    *enums, values = compiled.enums.get(shown.name, [None] * (len(shown.axes or ()) + 1))
    axes = [
        [words[i - 1] if words and 0 < i <= len(words) else str(i) for i in range(low, high + 1)]
        for (low, high), words in zip(shown.axes or (), enums, strict=False)
    ]
    words = dict(enumerate(values or (), 1))
    for index, cell in zip(product(*axes), shown.cells, strict=True):
        name = f"{shown.name}[{','.join(index)}]" if axes else shown.name
        own = [name.removeprefix(MEMBERS)]
        if name.startswith(VALUE):
            own.insert(0, optional := name.removeprefix(VALUE))
            model.presence[optional] = model.shown.pop(OCCURS + optional, True)
            model.shown |= {optional: cell, OCCURS + optional: model.presence[optional]}
        for each in own:
            model.shown[each], model.words[each] = cell, words


def _annotations(notes: list[Any]) -> Iterator[Call]:
    """In order, with those that they hold."""
    for note in notes:
        if isinstance(note, list):
            yield from _annotations(note)
        elif isinstance(note, Call) and note.name in ("seq_search", "warm_start_array"):
            yield from _annotations(note.args)
        elif isinstance(note, Call):
            yield note


def _hints(notes: list[Call]) -> Iterator[tuple[Leaf, int]]:
    for name, args in notes:
        if name == "warm_start" and [*map(type, args)] == [list, list]:
            for leaf, value in zip(*args, strict=False):
                if isinstance(leaf, Leaf) and isinstance(value, int):
                    yield leaf, int(value)
