"""What Textual leaves to us: hang-ups, stray bytes, typing ahead, ASCII and the window title."""

import asyncio
import codecs
import contextlib
import os
import select
import signal
import sys
import time
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

from rich.cells import cell_len
from rich.segment import Segment
from textual._xterm_parser import XTermParser
from textual.color import Color
from textual.drivers.linux_driver import LinuxDriver
from textual.events import Key
from textual.filter import LineFilter

_LONGEST_KEY_WAIT = 5.0  # seconds
_ASCII = {
    "─╌▔": "-",
    "━╸▅▆": "=",
    "│┃▏▕▊▎▌▐": "|",
    "╭╮╰╯┌┐└┘┏┓┗┛┤├": "+",
    "▁": "_",
    "▂·": ".",
    "▃▄": "-",
    "▇█": "#",
    "●": "*",
    "○": "o",
    "◆": "@",
    "→": ">",
    "←": "<",
    "╴": "-",
    "…": "~",
    "↑": "^",
    "↓": "v",
    "🔎": "> ",
    "🎨": "> ",
}
_STAND_INS = {char: plain for chars, plain in _ASCII.items() for char in chars}


@dataclass(frozen=True, slots=True)
class Terminal:
    unicode: bool = True
    rich_colour: bool = True  # 256 colours or more, and NO_COLOR unset
    dots: bool = True  # whether its font has Braille patterns, which the Linux console's lacks

    @classmethod
    def detect(cls) -> "Terminal":
        return cls.described_by(os.environ, coerced=bool(sys.flags.utf8_mode))

    @classmethod
    def described_by(cls, environment: Mapping[str, str], *, coerced: bool) -> "Terminal":
        """`coerced`: in the C locale Python sets LC_CTYPE to C.UTF-8, which says nothing."""
        get = environment.get
        ctype = get("LC_CTYPE", "")
        if coerced and ctype.upper() in ("C.UTF-8", "C.UTF8", "UTF-8"):
            ctype = ""
        locale = (get("LC_ALL") or ctype or get("LANG") or "C").lower().replace("-", "")
        many = get("COLORTERM", "").lower() in ("truecolor", "24bit")
        many = many or get("TERM", "").endswith(("-256color", "-kitty"))
        unicode, console = "utf8" in locale, get("TERM", "").startswith(("linux", "vt"))
        return cls(unicode, many and "NO_COLOR" not in environment, unicode and not console)


class AsciiFilter(LineFilter):
    """Replaces every other character by ASCII of the same width."""

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [
            segment if segment.text.isascii() else segment._replace(text=as_ascii(segment.text))
            for segment in segments
        ]


def as_ascii(text: str) -> str:
    return "".join(map(_stand_in, text))


@cache
def _stand_in(char: str) -> str:
    if char in _STAND_INS:
        return _STAND_INS[char]
    base, width = unicodedata.normalize("NFKD", char)[:1], cell_len(char)
    return (base if base.isascii() else "?") * width


class TerminalDriver(LinuxDriver):
    """Textual's driver spins on a closed terminal, and dies of a byte that is not UTF-8."""

    def start_application_mode(self) -> None:
        super().start_application_mode()  # type: ignore[no-untyped-call]
        if self._writer_thread is not None:
            self.write("\x1b[22;0t")  # save the window title

    def stop_application_mode(self) -> None:
        self.write("\x1b]2;\x1b\\\x1b[23;0t")  # blank the title, and restore it where possible
        super().stop_application_mode()

    def _enable_mouse_support(self) -> None:
        """Clicks and the wheel, without a report of every move."""
        self.write("\x1b[?1000h\x1b[?1006h")

    def run_input_thread(self) -> None:
        parser, decoder = XTermParser(), codecs.getincrementaldecoder("utf-8")("ignore")
        while not self.exit_event.is_set():
            ready = select.select([self.fileno], [], [], 0.1)[0]
            text = decoder.decode(self._read_or_leave()) if ready else ""
            for message in (*(parser.feed(text) if text else ()), *parser.tick()):
                self.process_message(message)
                if isinstance(message, Key):
                    self._wait_for_effect()

    def _wait_for_effect(self) -> None:
        """Hold back the next key, which may be meant for a prompt that this one opens or closes.

        Over a slow link keys arrive in bursts, and Textual would give them all to one screen.
        """
        settled = asyncio.run_coroutine_threadsafe(self._settle(), self._loop)
        deadline = time.monotonic() + _LONGEST_KEY_WAIT
        while not (settled.done() or self.exit_event.is_set()) and time.monotonic() < deadline:
            time.sleep(0.002)

    async def _settle(self) -> None:
        """Let every queue that a key passes through run dry, until the focus stays put."""
        app, focus, calm = self._app, None, 0
        while calm < 2 and app.screen_stack:
            before, focus = focus, app.focused or app.screen
            calm = calm + 1 if focus is before else 0
            for node in (app, app.screen, *focus.ancestors_with_self):
                reached = asyncio.Event()
                posted = node.call_later(reached.set)
                while posted and not reached.is_set() and node.is_attached:
                    with contextlib.suppress(TimeoutError):
                        await asyncio.wait_for(reached.wait(), 0.01)

    def _read_or_leave(self) -> bytes:
        try:
            if data := os.read(self.fileno, 4096):
                return data
        except BlockingIOError:
            return b""
        except OSError:
            pass
        # The terminal is gone. The event loop may be stuck writing to it, and has nothing to save.
        os._exit(128 + signal.SIGHUP)
