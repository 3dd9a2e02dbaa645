"""Sending a terminal only the cells that differ from what it shows.

Textual sends whole widgets' rows, and the whole screen after any change of layout: tens of
kilobytes a second, which a slow link cannot carry.
"""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import chain, groupby, repeat
from operator import itemgetter

from rich.cells import cell_len
from rich.console import COLOR_SYSTEMS, Console
from rich.segment import Segment
from rich.style import Style
from textual._compositor import ChopsUpdate, CompositorUpdate, LayoutUpdate

Pen = tuple[str, str, str]
"""The terminal's codes for the text's style, its colour and its background."""
Cell = tuple[str, Pen]

_BRIDGED = 8  # unchanged cells, which cost less to resend than a new position
_EMPHASES = {"bold": ";1", "dim": ";2", "italic": ";3", "underline": ";4", "reverse": ";7"}
# Beyond Latin, punctuation, arrows, box drawing and Braille, terminals disagree about widths.
_UNSURE_WIDTH = re.compile("[^ -\u02ff\u2010-\u2027\u2190-\u21ff\u2500-\u25fc\u2800-\u28ff]")


class Painter:
    def __init__(self) -> None:
        self._rows: dict[int, list[Cell | None]] = {}  # None where it is not known

    def forget(self) -> None:
        """The terminal may show anything now."""
        self._rows.clear()

    def trimmed(self, update: LayoutUpdate | ChopsUpdate) -> CompositorUpdate:
        return _Trimmed(self, update)

    def paint(self, pieces: Iterable[tuple[int, int, list[Segment]]], colours: str | None) -> str:
        """What to send so that each piece shows at its column and row."""
        sent, held = [], None
        for x, y, segments in pieces:
            for column, cells in self._changes(x, y, segments, colours):
                sent.append(f"\x1b[{y + 1};{column + 1}H")
                for pen, run in groupby(cells, itemgetter(1)):
                    sent += [_switch(held, pen), *map(itemgetter(0), run)]
                    held = pen
        return "".join(sent) + ("\x1b[0m" if sent else "")

    def _changes(
        self, x: int, y: int, segments: list[Segment], colours: str | None
    ) -> list[tuple[int, list[Cell]]]:
        cells: list[Cell] = []
        for segment in segments:
            cells += zip(segment.text, repeat(_pen(segment.style, colours)))
        text = "".join(segment.text for segment in segments)
        unsure = _UNSURE_WIDTH.search(text)
        row, end = self._rows.setdefault(y, []), x + (cell_len(text) if unsure else len(text))
        row += [None] * (end - len(row))
        before = row[x:end]
        row[x:end] = [None] * (end - x) if unsure else cells
        if unsure:
            return [(x, cells)]
        if before == cells:
            return []
        changed = [place for place, cell in enumerate(cells) if cell != before[place]]
        return [(x + start, cells[start:stop]) for start, stop in _stretches(changed)]


class _Trimmed(CompositorUpdate):
    """Worked out only if Textual sends it, so that a dropped update is not taken as shown."""

    def __init__(self, painter: Painter, update: LayoutUpdate | ChopsUpdate) -> None:
        self._painter = painter
        self._update = update

    def render_segments(self, console: Console) -> str:
        return self._painter.paint(self._pieces(), console.color_system)

    def _pieces(self) -> Iterator[tuple[int, int, list[Segment]]]:
        update = self._update
        if isinstance(update, LayoutUpdate):
            for y, line in enumerate(update.strips, update.region.y):
                yield update.region.x, y, list(chain.from_iterable(line))
            return
        for y, left, right in update.spans:
            for x, strip in update.chops[y].items():
                if strip is not None and x < right and x + strip.cell_length > left:
                    yield x, y, list(strip)


@lru_cache(1024)
def _pen(style: Style | None, colours: str | None) -> Pen:
    style = style or Style.null()
    codes = ["39", "49"]
    for layer, colour in enumerate((style.color, style.bgcolor)):
        if colour and colours:
            shown = colour.downgrade(COLOR_SYSTEMS[colours])
            codes[layer] = ";".join(shown.get_ansi_codes(foreground=layer == 0))
    emphasis = "".join(code for name, code in _EMPHASES.items() if getattr(style, name))
    return emphasis, codes[0], codes[1]


def _switch(held: Pen | None, pen: Pen) -> str:
    """The shortest way from one pen to another."""
    if held is None or held[0] != pen[0]:
        return f"\x1b[0{pen[0]};{pen[1]};{pen[2]}m"
    codes = [new for old, new in zip(held, pen, strict=True) if new != old]
    return f"\x1b[{';'.join(codes)}m" if codes else ""


def _stretches(places: Iterable[int]) -> list[tuple[int, int]]:
    stretches: list[tuple[int, int]] = []
    for place in places:
        near = stretches and place - stretches[-1][1] <= _BRIDGED
        stretches.append((stretches.pop()[0] if near else place, place + 1))
    return stretches
