"""What all views of a picture have."""

from collections.abc import Sequence
from dataclasses import dataclass

from hstui.dashboard.panel import Row


@dataclass
class Cursor:
    row: int = 0
    column: int = 0
    top: int = 0  # the first row and column that are shown
    left: int = 0
    zoom: int = 0


class View:
    title = ""
    caption = ""  # never a user's text
    cursor: Cursor

    @property
    def chosen(self) -> Sequence[int]:
        """The variables under the cursor."""
        return ()

    def move(self, rows: int, columns: int) -> None:
        """Also brings the cursor back within the picture."""

    def draw(self, width: int, height: int) -> list[Row]:
        raise NotImplementedError


def within(place: int, size: int) -> int:
    return max(min(place, size - 1), 0)


def window(first: int, cursor: int, room: int, size: int) -> range:
    """So many places that hold the cursor, as near as can be to those from `first`."""
    first = max(min(first, cursor, size - room), cursor - room + 1, 0)
    return range(first, min(first + room, size))


def extent(shown: range, size: int, noun: str) -> str:
    return f"{noun} {shown.start + 1:,}-{shown.stop:,} of {size:,}" if len(shown) < size else ""
