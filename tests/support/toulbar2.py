"""pytoulbar2 as a second opinion. It keeps global state and may crash, so each file gets a fork."""

import json
import subprocess
import sys

_SCRIPT = """
import json, os, signal, sys
import pytoulbar2

for path in json.load(sys.stdin):
    out, into = os.pipe()
    if not os.fork():
        try:
            signal.alarm(60)
            os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
            model = pytoulbar2.CFN(verbose=-1, resolution=7 * path.endswith((".uai", ".LG")))
            model.Read(path)
            found = model.Solve()
            os.write(into, json.dumps(found and list(found[:2])).encode())
        except pytoulbar2.pytb2.Contradiction:
            os.write(into, b"null")
        finally:
            os._exit(0)
    os.close(into)
    with open(out) as answer:
        print(answer.read() or '"crashed"', flush=True)
    os.wait()
"""


def solve(paths):
    """For each file [solution, optimum], None if it is infeasible, or "crashed"."""
    done = subprocess.run(
        [sys.executable, "-c", _SCRIPT],
        input=json.dumps([str(path) for path in paths]),
        capture_output=True,
        text=True,
        check=True,
    )
    return [json.loads(line) for line in done.stdout.splitlines()]


def optima(paths):
    return [answer[1] if isinstance(answer, list) else answer for answer in solve(paths)]
