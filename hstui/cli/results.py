"""A run's result on stdout, as text or as JSON."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict

from hslub import InputError, Problem, Reason, Result, Rule, Status
from hslub.appkit import exact_json, spelled, text_of
from hstui import console
from hstui.wording import describe_goals, describe_list, number, percent_gap, printable

_LONGEST_BRIEF_SOLUTION = 200  # characters
_LONGEST_BRIEF_ANSWER, _MOST_BRIEF_LINES = 1000, 12
_REASONS = {
    Reason.PROVED: "",
    Reason.GAP: " (gap reached)",
    Reason.TARGET: " (target reached)",
    Reason.STALL: " (the bounds stopped moving)",
    Reason.TIME_LIMIT: " (time limit reached)",
    Reason.STOPPED: " (stopped)",
    Reason.FAILED: " (failed)",
}


def show(
    result: Result,
    run: str | None,
    *,
    listed: bool = False,
    as_json: bool = False,
    brief: bool = False,
    remark: str | None = None,
    problem: Problem | None = None,
) -> int:
    """Print the result, and return the exit status that goes with it.

    `brief` leaves out a long solution; `remark` replaces the reason why the run ended.
    If `problem` is of a MiniZinc or XCSP3 model, its solutions are given in that model's terms.
    """
    model = problem if problem and problem.modelled and result.solution is not None else None
    if as_json:
        _print_json(result, run, model)
    else:
        print(*_lines(result, run, remark), sep="\n")
        if result.solution is not None and not model:
            values = spelled(result.solution, " ")
            if not brief or len(values) <= _LONGEST_BRIEF_SOLUTION:
                print(f"{'solution':13}{values}")
        if listed:
            _print_list(result, brief, values=not (brief or model))
        if model:
            _print_answer(result, model, brief)
    if result.reason is Reason.FAILED:
        console.say(f"hstui: the run failed: {' '.join((result.explanation or '').split())}")
    return int(result.reason is Reason.FAILED)


def show_id(run: str, *, as_json: bool) -> int:
    print(exact_json.dumps({"run": run}) if as_json else run)
    return 0


def _print_answer(result: Result, model: Problem, brief: bool) -> None:
    from hslub.appkit.solutions import as_modelled

    solutions = [each.solution for each in result.solutions][: 1 if brief else None]
    optimal = result.status is Status.OPTIMAL
    try:
        text = "".join(as_modelled(model, solutions or [result.solution or ()], optimal=optimal))
    except InputError as error:
        text = str(error)
    if not brief or (len(text) <= _LONGEST_BRIEF_ANSWER and text.count("\n") <= _MOST_BRIEF_LINES):
        print("", *(printable(line.expandtabs()) for line in text.splitlines()), sep="\n")


def _assignment(model: Problem | None, solution: Sequence[int] | None) -> dict[str, object]:
    if model is None or solution is None:
        return {}
    from hslub.appkit.solutions import named_values

    return {"assignment": named_values(model, solution)}


def _print_json(result: Result, run: str | None, model: Problem | None) -> None:
    """One line, a solution at a time."""
    best = _encoded(_fields(result, run) | _assignment(model, result.solution))
    print("{" + _members(best), end=', "solutions": [')
    for rank, each in enumerate(result.solutions):
        goals = {"goals": [*map(asdict, each.goals)]} if each.goals else {}
        values = best  # the best solution is encoded only once
        if each.solution != result.solution:
            values = _encoded({"solution": each.solution, **_assignment(model, each.solution)})
        item = _encoded({"cost": each.cost}) | {"solution": values["solution"]} | _encoded(goals)
        item |= {"assignment": values["assignment"]} if model else {}
        print(", " * bool(rank) + "{" + _members(item) + "}", end="")
    print("]}")


def _encoded(fields: Mapping[str, object]) -> dict[str, str]:
    return {name: exact_json.dumps(value) for name, value in fields.items()}


def _members(encoded: dict[str, str]) -> str:
    return ", ".join(f'"{name}": {text}' for name, text in encoded.items())


def _fields(result: Result, run: str | None) -> dict[str, object]:
    return {
        "status": result.status.value,
        "lower_bound": result.lower_bound,
        "upper_bound": result.upper_bound,
        "cost": result.cost,
        "solution": result.solution,
        "seconds": round(result.seconds, 3),
        "threads": [
            {"name": thread.name, "cores": thread.cores, "taken": thread.taken}
            for thread in result.threads
        ],
        "run": run,
        "reason": result.reason.value,
        "explanation": result.explanation,
        "complete": result.complete,
        "proved_ranks": result.proved_ranks,
        "proof": result.proof.value,
        "rounding_error": result.rounding_error,
        "goals": [*map(asdict, result.goals)],
        "conflict": [*map(_rule, result.conflict)],
        "repair": [*map(_rule, result.repair)],
    }


def _rule(rule: Rule) -> dict[str, object]:
    return {"name": rule.name, "text": rule.text, "variables": [*map(text_of, rule.variables)]}


def _print_list(result: Result, brief: bool, *, values: bool) -> None:
    """A rank that is not proved has a question mark."""
    summary = describe_list(len(result.solutions), result.proved_ranks, result.complete)
    print(f"{'list':13}{summary}")
    for rank, each in enumerate(() if brief and not result.goals else result.solutions, 1):
        label = f"{rank}{'?' * (rank > result.proved_ranks)}"
        cost = printable(describe_goals(each.goals)) or number(each.cost, grouped=False)
        print(f"{label:12} {cost}{':' * values}", *each.solution if values else ())


def _lines(result: Result, run: str | None, remark: str | None) -> list[str]:
    reason = _REASONS[result.reason] if remark is None else f" ({remark})"
    rows = [("status", result.status.value + reason)]
    lower, upper = result.lower_bound, result.upper_bound
    for label, value in (("cost", result.cost), ("lower bound", lower), ("upper bound", upper)):
        if value is not None:
            rows.append((label, number(value, grouped=False)))
    if result.goals and result.solution is not None:
        rows.append(("goals", describe_goals(result.goals)))
    if lower is not None and upper is not None:
        rows.append(("gap", percent_gap(lower, upper)))
    known = sum(bound is not None for bound in (lower, upper))  # a solution gives one of them
    if result.status is Status.INFEASIBLE or known > (result.cost is not None):
        rows.append(("proof", result.proof.value))
    if result.rounding_error and known:
        error = number(result.rounding_error, grouped=False)
        rows.append(("rounding", f"each of these values may be off by {error}"))
    rows.append(("seconds", f"{result.seconds:.2f}"))
    if run is not None:
        rows.append(("run", run))
    if result.explanation and result.reason is not Reason.FAILED:
        lines = result.explanation.splitlines()
        label = "because" if result.status is Status.INFEASIBLE else "but"
        rows += [("" if place else label, line) for place, line in enumerate(lines)]
    return [f"{label:13}{printable(text)}" for label, text in rows]
