"""Talking to the user outside the dashboard."""

import contextlib
import os
import sys
import time
from collections.abc import Callable, Iterator, Sequence

from hstui.wording import printable

_BAR_WIDTH = 20
_BAR_DELAY = 0.3  # seconds; a quick read shows no bar


def say(text: str) -> None:
    """A line on stderr. A closed or missing stderr never ends a run."""
    _write(printable(text) + "\n")


def is_interactive() -> bool:
    """Whether someone can be asked. A job in the background would halt at the question."""
    with contextlib.suppress(OSError):
        if os.tcgetpgrp(0) != os.getpgrp():
            return False
    return os.isatty(0) and os.isatty(2)


def ask(question: str) -> str | None:
    """The line typed in reply; None at the end of input."""
    _write(printable(question) + " ")
    reply = sys.stdin.buffer.readline()
    if not reply:
        _write("\n")
    return reply.decode(errors="replace").strip() if reply else None


def confirm(question: str, *, default: bool) -> bool:
    while (reply := ask(f"{question} [{'Y/n' if default else 'y/N'}]")) is not None:
        if reply.lower() in ("", "y", "yes", "n", "no"):
            return reply.lower().startswith("y") if reply else default
    raise KeyboardInterrupt


def table(rows: Sequence[Sequence[str]], alignment: str) -> list[str]:
    """Rows as lines of aligned columns; `alignment` has a < or a > for each."""
    if not rows:
        return []
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    formats = [f"{side}{width}" for side, width in zip(alignment, widths, strict=True)]
    return ["  ".join(map(format, row, formats)).rstrip() for row in cells]


@contextlib.contextmanager
def loading_bar(path: str) -> Iterator[Callable[[float], None] | None]:
    """A progress callback that draws on a terminal, and is wiped afterwards."""
    due, drawn = time.monotonic() + _BAR_DELAY, False

    def draw(share: float) -> None:
        nonlocal due, drawn
        if time.monotonic() >= due:
            due, drawn = time.monotonic() + 0.1, True
            bar = ("#" * int(share * _BAR_WIDTH)).ljust(_BAR_WIDTH, ".")
            _write(f"\rreading {printable(os.path.basename(path))[:22]} [{bar}] {share:4.0%}")

    try:
        yield draw if os.isatty(2) else None
    finally:
        if drawn:
            _write("\r\x1b[K")


def _write(text: str) -> None:
    # Not through sys.stderr, whose lock a solver process could inherit while it is held.
    with contextlib.suppress(OSError, AttributeError):
        os.write(sys.stderr.fileno(), text.encode(sys.stderr.encoding, "backslashreplace"))
