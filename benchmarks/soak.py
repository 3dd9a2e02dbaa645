"""Kill named runs at random moments, and continue each to its known optimum.

After every kill the run's folder must hold at least the bounds that the run had printed.
"""

import argparse
import json
import os
import random
import re
import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from hslub import InputError
from hstui.runs.folder import Run
from hstui.runs.follower import read_state

_SHOWN = re.compile(r"lower ([\d,]+|-)  upper ([\d,]+|-)")
_MOST_KILLS = 3  # of one run
_PATIENCE = 120  # seconds


def killed(command: list[str], after: float) -> str | None:
    """What it had printed; None if it ended first."""
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
        try:
            process.communicate(timeout=after)
        except subprocess.TimeoutExpired:
            process.send_signal(signal.SIGKILL)
            return process.communicate()[1].decode()
    return None


def inspect(run: Run, printed: str, optimum: int) -> tuple[str, str | None]:
    """The phase in which it was killed, and what was lost or wrong."""
    shown = [
        [None if b == "-" else int(b.replace(",", "")) for b in pair]
        for pair in _SHOWN.findall(printed)
    ]
    lower, upper = shown[-1] if shown else (None, None)
    try:
        state = read_state(run)
    except InputError as error:
        return "starting", str(error) if shown else None
    phase = "starting" if not printed else "ending" if state.ended else state.activity
    if lower is not None and (state.lower is None or not lower <= state.lower <= optimum):
        return phase, f"lower bound {lower} was shown, and {state.lower} is stored"
    if upper is not None and (state.best is None or not optimum <= state.best.cost <= upper):
        return phase, f"a solution of {upper} was shown, and is not stored"
    return phase, None


def solved(command: list[str]) -> int | None:
    done = subprocess.run(command, capture_output=True, timeout=_PATIENCE)
    result = json.loads(done.stdout or "{}")
    return result["cost"] if result.get("status") == "optimal" else None


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="+", metavar="FILE=OPTIMUM", help="whole costs, minimised")
    parser.add_argument("--runs", type=int, default=200, help="to kill at least once")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    rng, phases, faults, runs = random.Random(args.seed), Counter[str](), 0, 0
    cases = []
    with tempfile.TemporaryDirectory() as home:
        os.environ["HSTUI_HOME"] = home
        for path, _, optimum in (case.rpartition("=") for case in args.cases):
            command, began = [sys.executable, "-m", "hstui", path, "--json"], time.monotonic()
            solved(command)
            cases.append((command, int(optimum), time.monotonic() - began))
        while runs < args.runs:
            (command, best, seconds), name = rng.choice(cases), f"soak-{os.urandom(4).hex()}"
            command, run, found = [*command, "--name", name], Run(Path(home, "runs", name)), []
            for _ in range(rng.randint(1, _MOST_KILLS)):
                if (printed := killed(command, rng.uniform(0.1, 1) * seconds)) is None:
                    break
                phase, fault = inspect(Run(run.folder), printed, best)
                phases[phase] += 1
                found.append(fault)
            runs += bool(found)
            if (cost := solved(command)) != best:
                found.append(f"it ended with {cost}, not {best}")
            for fault in filter(None, found):
                faults += 1
                print(f"{command[3]}: {fault}", flush=True)
    print(f"{runs} runs, {phases.total()} kills ({dict(phases)}), {faults} faults")
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
