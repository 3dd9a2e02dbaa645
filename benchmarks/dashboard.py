"""What the dashboard costs: CPU, terminal output, key delay, memory, and the time to attach.

Run `python benchmarks/dashboard.py` on an idle machine. It takes under two minutes.
"""

import argparse
import contextlib
import fcntl
import os
import select
import statistics
import struct
import subprocess
import sys
import tempfile
import termios
import time
from collections.abc import Iterator
from pathlib import Path

import psutil

from hslub import BoundsImproved, Message, Options, Progress, StateChanged, ThreadStats
from hstui.runs.instance import read_instance
from hstui.runs.ownership import create
from hstui.runs.records import Record, encode

HSTUI = [sys.executable, "-m", "hstui"]
SAMPLE = Path(__file__).resolve().parent.parent / "sample_instances" / "long_run.wcsp"
SIZES = ((80, 24), (200, 60))
EVENTS = 1_000_000
BATCH = 5_000  # events between two looks of the viewer: few enough that it reads every one
# A key, the text that answers it, and the key that undoes it.
KEYS = (
    ("p", "PAUSING", "p"),
    ("?", "Ctrl+P", "?"),
    ("t", "Time limit", "\x03"),
    ("s", "what it costs", "s"),
)


class Viewer:
    """`hstui attach` on a pseudo-terminal with 24-bit colour, the most costly to draw."""

    def __init__(self, run: str, size: tuple[int, int]) -> None:
        self._master, slave = os.openpty()
        fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack("4H", size[1], size[0], 0, 0))
        terminal = {"TERM": "xterm-256color", "COLORTERM": "truecolor", "LC_ALL": "C.UTF-8"}
        terminal |= {"COLUMNS": str(size[0]), "LINES": str(size[1])}
        self.process = psutil.Popen(
            [*HSTUI, "attach", run],
            stdin=slave,
            stdout=slave,
            stderr=slave,
            env=os.environ | terminal,
        )
        os.close(slave)

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
        os.close(self._master)

    def press(self, key: str) -> None:
        os.write(self._master, key.encode())

    def watch(self, seconds: float) -> int:
        """The bytes that it sends in this time."""
        return sum(map(len, self._output(seconds)))

    def wait_for(self, text: str) -> float:
        """The seconds until it sends `text`."""
        start, seen = time.perf_counter(), b""
        for chunk in self._output(30):
            seen = seen[-len(text) * 4 :] + chunk
            if text.encode() in seen:
                return time.perf_counter() - start
        raise TimeoutError(f"the dashboard never showed {text!r}")

    def cpu_seconds(self) -> float:
        return float(sum(self.process.cpu_times()[:2]))

    def _output(self, seconds: float) -> Iterator[bytes]:
        end = time.perf_counter() + seconds
        while (left := end - time.perf_counter()) > 0:
            if select.select([self._master], [], [], left)[0]:
                yield os.read(self._master, 1 << 16)


def live_run(instance: Path, seconds: float) -> None:
    """Both cores solve throughout."""
    run = subprocess.check_output([*HSTUI, str(instance), "--detach"], text=True).strip()
    try:
        for size in SIZES:
            with contextlib.closing(Viewer(run, size)) as viewer:
                viewer.wait_for("apart")
                viewer.watch(2)
                before, sent = viewer.cpu_seconds(), viewer.watch(seconds)
                label = f"{size[0]}x{size[1]}"
                show(f"{label} CPU", f"{(viewer.cpu_seconds() - before) / seconds:.1%} of a core")
                show(f"{label} output", f"{sent / seconds / 1000:.2f} kB/s")
                for key, text, back in KEYS:
                    delays = [key_delay(viewer, key, text, back) for _ in range(5)]
                    middle, worst = statistics.median(delays), max(delays)
                    show(f"{label} key {key}", f"median {middle:.0f} ms, worst {worst:.0f} ms")
    finally:
        subprocess.run([*HSTUI, "stop", run], capture_output=True, check=False)


def key_delay(viewer: Viewer, key: str, text: str, back: str) -> float:
    viewer.press(key)
    delay = viewer.wait_for(text)
    viewer.watch(0.3)
    viewer.press(back)
    viewer.watch(0.5)
    return 1000 * delay


def event(step: int) -> Record:
    """Ten a second: mostly steps of the lower bound, with some progress and messages."""
    if step % 10 == 1:
        threads = (ThreadStats("lb", "SAT", step, 7, 1.0), ThreadStats("ub", "SAT", 7, step, 1.0))
        return Progress(step / 10, threads)
    if step % 10 == 2:
        return Message(step / 10, "lb", f"merged function {step}")
    return BoundsImproved(step / 10, "lb", "merging", step, 2 * EVENTS)


def long_journal(instance: Path) -> None:
    """A viewer follows a made-up run through a million events; then another one attaches."""
    source = read_instance(str(instance))
    ownership = create(source, source.manifest(Options()), None)
    run, memory = ownership.run, []
    with contextlib.closing(Viewer(run.id, SIZES[0])) as viewer, run.journal.open("ab") as journal:
        viewer.wait_for("LOADING")
        journal.write(encode(StateChanged(0, "solving", None)))
        for start in range(0, EVENTS, BATCH):
            journal.write(b"".join(encode(event(step + 1)) for step in range(start, start + BATCH)))
            journal.flush()
            viewer.watch(0.03)
            if (start + BATCH) % (EVENTS // 5) == 0:
                memory.append(f"{viewer.process.memory_info().rss / 1e6:.0f}")
    show("memory, every 200,000 events", ", ".join(memory) + " MB")
    times = []
    for _ in range(3):
        with contextlib.closing(Viewer(run.id, SIZES[0])) as viewer:
            times.append(viewer.wait_for("50.00%"))
    megabytes = run.journal.stat().st_size / 1e6
    show(f"attach, {megabytes:.0f} MB journal", f"{min(times):.2f} to {max(times):.2f} s")
    ownership.release()


def show(what: str, figure: str) -> None:
    print(f"{what:32}{figure}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "instance", nargs="?", type=Path, default=SAMPLE, help="one that stays open"
    )
    parser.add_argument("--seconds", type=float, default=10, help="of watching, for each size")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as home:
        os.environ["HSTUI_HOME"] = home
        live_run(args.instance, args.seconds)
        long_journal(args.instance)


if __name__ == "__main__":
    main()
