"""CSV that a spreadsheet and a script read alike."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

from hslub.appkit import Value
from hstui.wording import number

# A formula, or nothing but a number or a date. A name such as 404.wcsp is text as it stands.
_NOT_TEXT = re.compile(r"[-=+@'\s]|[\d.(][-+\d.,:/%e() ]*$|(true|false)$", re.IGNORECASE)


def text_cell(text: str) -> str:
    return f"'{text}" if _NOT_TEXT.match(text) else text


def cell_text(cell: str) -> str:
    return cell.removeprefix("'")


def value_cell(value: Value | None) -> str:
    return "" if value is None else number(value, grouped=False)


def encode(rows: Iterable[Sequence[object]]) -> bytes:
    """UTF-8, with the mark that Excel needs unless it is all ASCII.

    A row that was read with bytes that are not UTF-8 keeps them.
    """
    stream = io.StringIO()
    csv.writer(stream).writerows(rows)
    text = stream.getvalue()
    return text.encode("ascii" if text.isascii() else "utf-8-sig", "surrogateescape")
