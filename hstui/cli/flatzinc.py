"""`hstui flatzinc`: the interface that MiniZinc expects of a solver. It keeps no run."""

import argparse
import contextlib
import signal
import time
from collections.abc import Sequence
from dataclasses import replace

import hslub
from hslub import InputError, Problem, Reason, Result, Status
from hslub.appkit.models import SEPARATOR, Solve, assignments, each_solution
from hstui import console
from hstui.wording import printable

_COMPLETE, _INFEASIBLE, _UNKNOWN = "=" * 10, "=====UNSATISFIABLE=====", "=====UNKNOWN====="
_SIGNALS = signal.SIGINT, signal.SIGTERM


class _Answer:
    """It prints each solution once, and whole."""

    def __init__(self, args: argparse.Namespace) -> None:
        self._args, self._began = args, time.monotonic()
        self._control, self._stopped, self._abruptly = hslub.Control(), False, True
        self._printed: set[str] = set()
        self._figures: dict[str, object] = {}

    def stop(self, *_: object) -> None:
        """A search is asked to stop, so that it returns its best. Reading is just cut short."""
        self._stopped = True
        self._control.stop()
        if self._abruptly:
            self._abruptly = False
            raise KeyboardInterrupt

    def give(self) -> int:
        ending, status = _UNKNOWN, 0
        with contextlib.suppress(KeyboardInterrupt):
            problem = self._read()
            result = self._solve(problem)
            ending = self._ending(problem, result)
            status = int(result.reason is Reason.FAILED)
        if self._args.statistics:
            self._figures |= {"nSolutions": len(self._printed), "time": self._seconds()}
            for name, figure in self._figures.items():
                print(f"%%%mzn-stat: {name}={figure}")
            print("%%%mzn-stat-end")
        if not (self._printed and ending == _UNKNOWN):
            print("=====ERROR=====" if status else ending, flush=True)
        return status

    def _seconds(self) -> float:
        return round(time.monotonic() - self._began, 3)

    def _read(self) -> Problem:
        problem = hslub.read(self._args.file, format="fzn")
        self._abruptly = False
        self._figures |= {"initTime": self._seconds(), "variables": len(problem.domains)}
        assert problem.modelled
        own = problem.modelled._replace(strategies=()) if self._args.free else problem.modelled
        return replace(problem, modelled=own)

    def _solve(self, problem: Problem) -> Result:
        args, began = self._args, time.monotonic()

        def on_event(event: hslub.Event) -> None:
            if isinstance(event, hslub.SolutionFound) and (args.all or args.intermediate):
                self._print(problem, event.solution)
            elif isinstance(event, hslub.BoundsImproved) and args.verbose:
                console.say(f"% {event.elapsed:.1f} s: between {event.lower} and {event.upper}")

        options = hslub.Options(threads=args.parallel or None, seed=args.seed % 2**31)
        result = Solve(problem, options, on_event, self._control, explains=False).run(None)
        if result.solution is not None:
            self._print(problem, result.solution)
        bound = result.upper_bound if problem.units.maximize else result.lower_bound
        figures = {"objective": result.cost, "objectiveBound": bound}
        if problem.modelled and problem.modelled.optimises:
            self._figures |= {name: own for name, own in figures.items() if own is not None}
        self._figures["solveTime"] = round(time.monotonic() - began, 3)
        if result.reason is Reason.FAILED:
            console.say(f"hstui: {printable(result.explanation or '')}")
        return result

    def _ending(self, problem: Problem, result: Result) -> str:
        assert problem.modelled
        rests_on, optimises = problem.modelled.caveats.get, problem.modelled.optimises
        if result.status is Status.INFEASIBLE:
            ending, caveat = _INFEASIBLE, rests_on("infeasible")
        elif result.status is Status.OPTIMAL and optimises:
            ending, caveat = _COMPLETE, rests_on("optimal")
        elif result.status is Status.OPTIMAL and self._print_others(problem):
            ending, caveat = _COMPLETE, rests_on("infeasible")
        else:
            return _UNKNOWN
        return f"% Warning: {printable(caveat)}\n{ending}" if caveat else ending

    def _print_others(self, problem: Problem) -> bool:
        """As many as were asked for. Returns whether none is left."""

        def tick() -> None:
            if self._stopped:
                raise KeyboardInterrupt

        most = self._args.number if self._args.number is not None else int(not self._args.all)
        if most == 1:
            return False
        for solution in each_solution(problem, len(problem.domains) - problem.helpers, 0, tick):
            self._print(problem, solution)
            if len(self._printed) == most:
                return False
        return True

    def _print(self, problem: Problem, solution: Sequence[int]) -> None:
        assert problem.modelled
        text = assignments(problem.modelled, solution)
        if (key := f"{problem.cost(solution)} {text}") not in self._printed:
            self._printed.add(key)
            print(text + SEPARATOR, end="", flush=True)


def main(argv: list[str]) -> int:
    args = _parser().parse_args(argv)
    answer = _Answer(args)
    for number in (*_SIGNALS, signal.SIGALRM):
        signal.signal(number, answer.stop)
    signal.setitimer(signal.ITIMER_REAL, min(max(args.time or 0, 0) / 1000, 10**8))
    try:
        return answer.give()
    except InputError:
        print("=====ERROR=====", flush=True)
        raise
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="hstui flatzinc",
        description="Solve a FlatZinc file and print as MiniZinc expects. See `hstui register`.",
    )
    add = parser.add_argument
    add("file", metavar="FILE")
    add("-a", dest="all", action="store_true", help="print all solutions, or each better one")
    add("-i", dest="intermediate", action="store_true", help="print each better solution")
    add("-n", dest="number", type=int, metavar="K", help="print K solutions, or with 0 all")
    add("-f", dest="free", action="store_true", help="ignore the search annotations")
    add("-p", dest="parallel", type=int, metavar="N", help="solver threads (default: 2)")
    add("-r", dest="seed", type=int, default=0, metavar="SEED", help="the random seed")
    add("-s", dest="statistics", action="store_true", help="print statistics")
    add("-t", dest="time", type=int, metavar="MS", help="a time limit, reading included")
    add("-v", dest="verbose", action="store_true", help="print the bounds on standard error")
    return parser
