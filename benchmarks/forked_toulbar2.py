"""pytoulbar2 as a second opinion. It keeps global state and may crash, so each file gets a fork.

As a script it reads a path on each line, and answers each with a line of JSON.
"""

import json
import os
import signal
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any

SECONDS = 60


@contextmanager
def toulbar2() -> Iterator[Callable[[Path], Any]]:
    """Gives a function from a file to [solution, optimum], None if infeasible, or "crashed"."""
    command, pipe = [sys.executable, __file__], subprocess.PIPE
    with subprocess.Popen(
        command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, text=True
    ) as server:

        def solve(path: Path) -> Any:
            assert server.stdin and server.stdout
            print(path, file=server.stdin, flush=True)
            return json.loads(server.stdout.readline())

        yield solve


def _answer(library: Any, path: str) -> list[Any] | None:
    signal.alarm(SECONDS)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    try:
        model = library.CFN(verbose=-1, resolution=7 * path.endswith((".uai", ".LG")))
        model.Read(path)
        found = model.Solve()
    except library.pytb2.Contradiction:
        return None
    return list(found[:2]) if found else None


def main() -> None:
    library = import_module("pytoulbar2")
    for line in sys.stdin:
        out, into = os.pipe()
        if not os.fork():
            try:
                os.write(into, json.dumps(_answer(library, line.rstrip("\n"))).encode())
            finally:
                os._exit(0)
        os.close(into)
        with open(out) as answer:
            print(answer.read() or '"crashed"', flush=True)
        os.wait()


if __name__ == "__main__":
    main()
