"""`hstui FILE`: start a run."""

import argparse
import os
import signal
import sys
import time
from dataclasses import replace
from pathlib import Path
from typing import NoReturn

from hslub import InputError, Options, Problem, Reason, Result, Status
from hstui import console
from hstui.cli import COMMANDS, arguments, changes, headless, reading, results, viewing
from hstui.runs.catalog import home
from hstui.runs.export import destination, require_exportable
from hstui.runs.instance import Instance, read_instance
from hstui.runs.ownership import create
from hstui.runs.records import Manifest, Started
from hstui.runs.state import RunState
from hstui.wording import cause


def main(argv: list[str]) -> int:
    parser = _parser()
    if not argv:
        parser.print_help(sys.stderr)
        return 2
    args = parser.parse_intermixed_args(argv)
    _catch_typo(args.file)
    options = Options(
        time_limit=args.time_limit,
        algorithm=args.algorithm,
        preset=args.preset,
        threads=args.threads,
        in_process=args.in_process,
        seed=args.seed,
        ub=args.ub,
        gap=args.gap,
        target=args.target,
        stall=args.stall,
        scheduler=args.scheduler,
        solutions=args.solutions,
        within=args.within,
        diverse=args.diverse,
        distinct=args.distinct,
        exact=args.exact,
        insecure_scheduler=args.insecure_scheduler,
        goals=args.goals,
        front=args.front,
        repair=args.repair,
    )
    output = None if args.output is None else destination(args.output, args.file, *args.data)
    try:
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        with console.loading_bar(args.file) as on_progress:
            instance = read_instance(args.file, args.format, on_progress, args.evidence, args.data)
    except KeyboardInterrupt:
        if args.detach or viewing.wants_dashboard(args):
            raise
        results.show(_NOTHING, None, as_json=args.json)
        return 0
    reading.warn(args.file, instance.problem)
    instance = changes.applied(instance, args.changes)
    if output:
        require_exportable(output, instance.problem)
    if args.near is not None:
        options = replace(options, near=_values(args.near, instance.problem))
    if args.start is not None:
        options = replace(options, start=_start(args.start, instance.problem))
    manifest = instance.manifest(options, output)
    if args.file == "-":
        viewing.take_keyboard()
    dashboard = viewing.wants_dashboard(args)
    if args.name is not None or dashboard:
        from hstui.cli import repeat

        earlier = repeat.offer_earlier if args.name is None else repeat.continue_named
        if (status := earlier(manifest, instance.problem, args)) is not None:
            return status
    return _begin(instance, manifest, args, dashboard=dashboard)


_NOTHING = Result(
    status=Status.UNKNOWN,
    reason=Reason.STOPPED,
    lower_bound=None,
    upper_bound=None,
    cost=None,
    solution=None,
    seconds=0.0,
)


def _begin(
    instance: Instance, manifest: Manifest, args: argparse.Namespace, *, dashboard: bool
) -> int:
    try:
        ownership = create(instance, manifest, args.time_limit, args.name)
    except OSError as error:
        trouble = f"cannot keep a run in {home()} ({cause(error)})"
        if args.name is not None:
            advice = "set HSTUI_HOME to a folder that can be written, on a file system with locks"
            raise InputError(f"{trouble}; {advice}") from error
        if dashboard or args.detach:
            raise InputError(f"{trouble}; set HSTUI_HOME, or use --headless") from error
        console.say(f"warning: {trouble}; solving without one")
        proof = (state := RunState(manifest)).opening_bounds(None)[2]
        state.apply(Started(0.0, time.time(), args.time_limit, None, None, proof=proof))
        return headless.solve(state, None, instance.problem, as_json=args.json)
    return viewing.carry_out(ownership, args, instance.problem, new=True)


def _catch_typo(word: str) -> None:
    if word.isalpha() and not os.path.lexists(word):
        from difflib import get_close_matches

        for command in get_close_matches(word, COMMANDS, n=1):
            raise InputError(f"no such file or command; did you mean `hstui {command}`?", word)


def _values(path: str, problem: Problem) -> dict[str, int | str]:
    from hslub.appkit.solutions import read_values

    values = read_values(Path(path), problem)
    if not values and problem.domains:
        raise InputError("it gives no variable a value", path)
    return {problem.variable_name(x): problem.names.label(x, at) for x, at in values.items()}


def _start(path: str, problem: Problem) -> tuple[int, ...] | dict[str, int | str]:
    if len(values := _values(path, problem)) < len(problem.domains):
        return values
    if problem.evaluate(solution := tuple(problem.indices(values))) is None:
        raise InputError("this is not a solution; `hstui check` says what it breaks", path)
    return solution


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> NoReturn:
        from importlib.metadata import version

        print(f"hstui {version('hstui')}")
        parser.exit()


def _parser() -> argparse.ArgumentParser:
    commands = "\n".join(f"  {name:10}{summary}" for name, summary in COMMANDS.items())
    parser = argparse.ArgumentParser(
        prog="hstui",
        usage="hstui FILE [DATA...] [options]\n       hstui COMMAND ...",
        description="Solve a Weighted CSP to optimality, live on a dashboard.",
        epilog=f"commands (each has its own --help):\n{commands}\n\n"
        "exit status: 0 for an answer, 2 for bad input or usage, 1 for a failure of hstui",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    reading.add_file(parser)
    add = parser.add_argument
    add("--version", action=_Version, nargs=0, help="show the version and exit")
    add(
        "--output",
        metavar="PATH",
        help="a .sol, .json, .csv, .grid.csv, .txt or .xml file, rewritten at each better solution",
    )
    add(
        "--name",
        type=arguments.run_name,
        help="the run's id; the same command then continues it, up to a total --time-limit",
    )
    add = arguments.add_solving(parser).add_argument
    add("--in-process", action="store_true", help="run them as threads of one process")
    add("--scheduler", metavar="ADDRESS", help="run them on the workers of a Dask scheduler")
    arguments.add_insecure(add)
    add("--ub", type=arguments.cost, metavar="COST", help="seek only strictly better solutions")
    add("--start", metavar="SOLUTION", help="a solution to start from, or a part of one")
    add = parser.add_argument_group("more than the best solution").add_argument
    add("--solutions", type=arguments.how_many, metavar="K", help="list the K best, or all")
    add("--within", type=arguments.cost, metavar="DELTA", help="only those so close to the optimum")
    add("--diverse", type=int, metavar="D", help="each differs from all before it in D variables")
    add(
        "--distinct",
        type=arguments.names,
        action="extend",
        metavar="NAMES",
        help="they differ in these variables, such as a,b or 'open*'",
    )
    changes.add_to(parser)
    arguments.add_display(parser)
    return parser
