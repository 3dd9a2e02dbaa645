"""How a session ends, given the engine's result and what earlier sessions established."""

from dataclasses import replace

from hslub import Reason, Result, Status
from hstui.runs.records import Ended
from hstui.runs.state import RunState
from hstui.wording import number


def conclude(state: RunState, result: Result | None, elapsed: float, fault: str | None) -> Ended:
    """`result` is None if the engine never ran to its end; `fault` is a failure outside it."""
    threads = (result.threads if result else ()) or state.threads
    reason = Reason.FAILED if fault else result.reason if result else Reason.STOPPED
    explanation = fault or (result.explanation if result else None)
    cost = state.best.cost if state.best else None
    if result and result.status is Status.INFEASIBLE and cost is None:
        bounds = (result.lower_bound, result.upper_bound)
        end = Ended(elapsed, Status.INFEASIBLE, Reason.PROVED, *bounds, threads, explanation)
        return replace(end, proof=result.proof, conflict=result.conflict, repair=result.repair)
    status = Status.UNKNOWN if cost is None else Status.FEASIBLE
    if state.has_goals:
        status = Status.OPTIMAL if reason is Reason.PROVED else status
        return Ended(elapsed, status, reason, state.lower, state.upper, threads, explanation)

    lower, upper, proof = state.lower, state.upper, state.bound_proof
    if result and result.reason is Reason.FAILED:  # the engine may have withdrawn its proof
        lower, upper = result.lower_bound, result.upper_bound
    elif result:
        lower, upper = state.tightened(result.lower_bound, result.upper_bound)
    lower, upper = (cost, upper) if state.manifest.maximize else (lower, cost)
    crossed = lower is not None and upper is not None and lower > upper
    if crossed or (result and result.status is Status.INFEASIBLE):
        # A proof that a checked solution refutes is a fault of ours: drop it, never clamp it.
        reason = Reason.FAILED
        explanation = f"a proved bound rules out a checked solution of {number(cost)}"
        lower, upper = state.bounds_without_proof(cost)
    elif cost is not None and lower == upper and reason is not Reason.FAILED:
        status, reason = Status.OPTIMAL, reason if state.lists else Reason.PROVED
    return Ended(elapsed, status, reason, lower, upper, threads, explanation, proof)
