"""A batch's progress on stderr: a live table on a terminal, and plain lines elsewhere."""

import os
import time
from collections import Counter
from collections.abc import Mapping
from itertools import islice
from pathlib import Path

from rich.console import Console, Group
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from hstui import console
from hstui.batch.outcome import ERROR, Outcome
from hstui.wording import clock, number, percent_gap, printable

_DRAW_SECONDS = 0.25
_LINE_SECONDS = 10.0  # between plain lines about one instance
_HEADINGS = ("STATE", "LOWER", "UPPER", "GAP", "TIME")
_STYLES = {"optimal": "green", "infeasible": "cyan", ERROR: "red", "waiting": "dim"}
_SHORTEST_NAME = 12


def summary(outcomes: Mapping[Path, Outcome]) -> str:
    """Such as: 3 of 5 done: 2 optimal, 1 error."""
    ended = Counter(each.state for each in outcomes.values() if each.reason is not None)
    kinds = ", ".join(f"{count} {state}" for state, count in ended.most_common())
    return f"{ended.total():,} of {len(outcomes):,} done" + (f": {kinds}" if kinds else "")


class Display:
    """Plain lines: one as each instance starts and ends, and a few in between."""

    def __init__(self, outcomes: Mapping[Path, Outcome], names: Mapping[Path, str]) -> None:
        self._outcomes, self._names = outcomes, names
        self._done = {path: None for path, each in outcomes.items() if each.reason is not None}
        self._due: dict[Path, float] = {}

    def update(self, path: Path) -> None:
        outcome = self._outcomes[path]
        if outcome.reason is not None:
            self._done[path] = None
        elif time.monotonic() < self._due.get(path, 0):
            return
        self._due[path] = time.monotonic() + _LINE_SECONDS
        self._announce(path, outcome)

    def warn(self, text: str) -> None:
        self._say(f"warning: {text}")

    def refresh(self) -> None:
        pass

    def close(self) -> None:
        pass

    def _announce(self, path: Path, outcome: Outcome) -> None:
        line = f"[{len(self._done)}/{len(self._outcomes)}] {self._names[path]}: {outcome.state}"
        for heading, cell in zip(_HEADINGS[1:], _cells(outcome)[1:], strict=True):
            line += "" if cell == "-" else f"  {heading.lower()} {cell}"
        self._say(line + (f"  ({outcome.message})" if outcome.state == ERROR else ""))

    def _say(self, text: str) -> None:
        console.say(text)


class _LiveTable(Display):
    """As many rows as fit: all that run, the latest to end and the next to start."""

    def __init__(self, outcomes: Mapping[Path, Outcome], names: Mapping[Path, str]) -> None:
        super().__init__(outcomes, names)
        self._live = Live(
            console=Console(stderr=True),
            auto_refresh=False,
            redirect_stdout=False,
            redirect_stderr=False,
        )
        self._began = self._drawn = time.monotonic()
        self._live.update(self._picture())
        self._live.start(refresh=True)

    def refresh(self) -> None:
        if time.monotonic() - self._drawn >= _DRAW_SECONDS:
            self._drawn = time.monotonic()
            self._live.update(self._picture(), refresh=True)

    def close(self) -> None:
        try:
            self._live.update(self._picture())
            self._live.stop()
        except OSError:
            pass  # the terminal has hung up

    def _announce(self, path: Path, outcome: Outcome) -> None:
        if outcome.state == ERROR:
            self._say(f"{self._names[path]}: {outcome.message}")

    def _say(self, text: str) -> None:
        self._live.console.print(Text(printable(text)))

    def _shown(self, room: int) -> list[Path]:
        left = [path for path in self._outcomes if path not in self._done]
        running = [path for path in left if self._outcomes[path].state != "waiting"][:room]
        waiting = [path for path in left if self._outcomes[path].state == "waiting"]
        room -= len(running)
        done = list(islice(reversed(self._done), max(room - len(waiting), room * 2 // 3)))
        return [*reversed(done), *running, *waiting[: room - len(done)]]

    def _picture(self) -> Group:
        width, height = self._live.console.size
        shown = self._shown(max(height - 5, 1))
        rows = [_HEADINGS, *(_cells(self._outcomes[path]) for path in shown)]
        lines = console.table(rows, "<>>>>")
        names = ["INSTANCE", *(printable(self._names[path]) for path in shown)]
        room = min(max(map(len, names)), max(width - len(lines[0]) - 2, _SHORTEST_NAME))
        texts = []
        for name, line, row in zip(names, lines, rows, strict=True):
            style = "bold" if row is _HEADINGS else _STYLES.get(row[0], "")
            text = Text(_shortened(name, room), style, no_wrap=True, overflow="crop")
            text.truncate(room, pad=True)
            texts.append(text.append(f"  {line}"))
        progress = Table.grid(padding=(0, 2))
        progress.add_row(
            ProgressBar(len(self._outcomes), len(self._done), width=width // 8),
            clock(time.monotonic() - self._began),
            Text(summary(self._outcomes), no_wrap=True, overflow="crop"),
        )
        return Group(*texts, progress)


def display_for(outcomes: Mapping[Path, Outcome], names: Mapping[Path, str]) -> Display:
    live = os.isatty(2) and os.environ.get("TERM") not in ("dumb", "unknown")
    return (_LiveTable if live else Display)(outcomes, names)


def _shortened(name: str, room: int) -> str:
    half = (room - 2) // 2
    return name if len(name) <= room else f"{name[: room - 2 - half]}..{name[-half:]}"


def _cells(outcome: Outcome) -> tuple[str, ...]:
    lower, upper = outcome.lower, outcome.upper
    seconds = "-" if outcome.seconds is None else f"{outcome.seconds:.1f}s"
    return outcome.state, number(lower), number(upper), percent_gap(lower, upper), seconds
