"""Which solutions to list, as the user types it: `10`, `all within 5`, `10 diverse 3`."""

import re
from decimal import Decimal
from typing import Any

from hslub import InputError
from hstui.runs.instance import stored_options
from hstui.runs.state import RunState
from hstui.wording import count

HINT = "How many, such as 10 or all; then perhaps within 5, or diverse 3."
_TYPED = ("solutions", "within", "diverse")
_REQUEST = re.compile(
    r"(all|\d{1,18})?(?: *within +(\d{1,99}\.?\d{0,99}))?(?: *diverse +(\d{1,18}))?"
)

Changes = dict[str, Any]


def offered_request(state: RunState) -> str:
    how_many, within, diverse = map(state.options.get, _TYPED)
    words = [str(how_many or ("all" if state.lists else 10))]
    words += [] if within is None else [f"within {within}"]
    return " ".join(words + [f"diverse {diverse}"] * bool(diverse))


def read_request(text: str, state: RunState) -> Changes:
    if not text or not (match := _REQUEST.fullmatch(text.lower())):
        raise InputError("type, for example: 10, all within 0, or 5 diverse 3")
    how_many, within, diverse = match.groups()
    changes = {
        "solutions": int(how_many) if how_many and how_many != "all" else "all",
        "within": within and str(Decimal(within)),
        "diverse": diverse and int(diverse),
        "gap": 0.0,
        "target": None,
    }
    stored_options(state.options | changes)
    return changes


def explain_request(changes: Changes) -> tuple[str, bool]:
    how_many, within, diverse = map(changes.get, _TYPED)
    text = (
        f"The {count(how_many, 'best solution')}" if isinstance(how_many, int) else "All solutions"
    )
    text += "" if within is None else f" within {within} of the optimum"
    text += f", each {count(diverse, 'variable')} or more from all before it" if diverse else ""
    return f"{text}.", False
