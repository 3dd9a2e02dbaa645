"""The `hstui` command. Each subcommand is a module with a `main`, imported only when used."""

import atexit
import contextlib
import gc
import importlib
import io
import os
import sys
from typing import NoReturn

COMMANDS = {
    "list": "show the runs and their bounds",
    "attach": "open the dashboard on a run",
    "stop": "stop a run, keeping what it found",
    "resume": "continue a run that was stopped, killed or out of time",
    "export": "write a run's best solution to a file",
    "clean": "remove runs that are over",
    "check": "give a solution's cost, or the constraints it breaks",
    "info": "summarise an instance",
    "batch": "solve many instances, here or on a cluster",
    "compare": "show two runs' bounds, and where their solutions differ",
    "report": "draw the bounds and cores of runs over time, or a solution",
    "register": "make hstui one of MiniZinc's solvers",
    "flatzinc": "solve as MiniZinc expects of a solver",
}


def run() -> NoReturn:
    """The command. All that it wrote is closed by the end, so the interpreter's slow teardown,
    and its wait for a solver thread that is still inside a library, are skipped."""
    status = main()
    for stream in sys.stdout, sys.stderr:
        with contextlib.suppress(OSError, ValueError):
            stream.flush()
    atexit._run_exitfuncs()
    os._exit(status)


def main(argv: list[str] | None = None) -> int:
    """Exit status: 0 for an answer, 2 for bad input or usage, 1 for a failure of ours."""
    # The solver threads use the cores; a pool of BLAS threads would only slow NumPy's import.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    _prepare_streams()
    try:
        status = _dispatch(sys.argv[1:] if argv is None else argv)
        sys.stdout.flush()
    except KeyboardInterrupt:
        print(file=sys.stderr)
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except Exception as error:
        if os.environ.get("HSTUI_DEBUG"):
            raise
        return _complain(error)
    return status


def _prepare_streams() -> None:
    """Fill closed standard streams, whose descriptors a run's files would otherwise take."""
    for name in ("stdin", "stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, open(os.devnull, "r+"))  # noqa: SIM115
        elif name != "stdin" and isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def _dispatch(argv: list[str]) -> int:
    command, rest = (argv[0], argv[1:]) if argv and argv[0] in COMMANDS else ("solve", argv)
    # Imports make no garbage, so collections during and after them would only cost time.
    gc.disable()
    try:
        module = importlib.import_module(f"hstui.cli.{command}")
    finally:
        gc.freeze()
        gc.enable()
    status: int = module.main(rest)
    return status


def _complain(error: Exception) -> int:
    from hslub import InputError
    from hstui.wording import cause, printable

    print("hstui: " + printable(cause(error)), file=sys.stderr)
    return 2 if isinstance(error, InputError) else 1
