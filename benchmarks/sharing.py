"""What a search gains from a second thread, and what it loses by being killed half-way.

The gain is also given relative to what two busy processes get done here against one.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from soak import killed

BUSY = "import numpy as np\na = np.arange(20_000)\nfor _ in range(100_000): (a * a).sum()"


def side_by_side(commands: list[list[str]]) -> float:
    began = time.perf_counter()
    running = [subprocess.Popen(command) for command in commands]
    for process in running:
        process.wait()
    return time.perf_counter() - began


def proof_seconds(command: list[str]) -> float:
    began = time.perf_counter()
    done = subprocess.run(command, capture_output=True, check=True)
    assert json.loads(done.stdout)["status"] == "optimal"
    return time.perf_counter() - began


def measure(path: Path, seed: int) -> tuple[float, ...]:
    command = [sys.executable, "-m", "hstui", str(path), "--json", "--seed", str(seed)]
    busy = [sys.executable, "-c", BUSY]
    machine = 2 * side_by_side([busy]) / side_by_side([busy, busy])
    one, two = proof_seconds([*command, "--threads", "1"]), proof_seconds(command)
    command += ["--name", f"half-{os.urandom(4).hex()}"]
    began = time.perf_counter()
    killed(command, two / 2)
    proof_seconds(command)
    return machine, one, two, time.perf_counter() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path, nargs="+", metavar="FILE")
    parser.add_argument("--seeds", type=int, default=3, help="medians over so many (default: 3)")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as home:
        os.environ["HSTUI_HOME"] = home
        for path in args.files:
            runs = [measure(path, seed) for seed in range(args.seeds)]
            machine, one, two, resumed = map(statistics.median, zip(*runs, strict=True))
            print(
                f"{path.name}: one thread {one:.1f} s, two {two:.1f} s, {one / two:.2f} times; "
                f"busy processes {machine:.2f}, so {2 * one / two / machine:.2f} of 2; "
                f"killed and resumed {resumed:.1f} s, {resumed / two:.2f} times",
                flush=True,
            )


if __name__ == "__main__":
    main()
