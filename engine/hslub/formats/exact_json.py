"""JSON in which a Decimal is a number, digit for digit."""

import json
from collections.abc import Mapping
from decimal import Decimal
from typing import Any


def dumps(value: object) -> str:
    """One line of ASCII."""
    if isinstance(value, Decimal):
        return f"{value:f}"
    try:
        return json.dumps(value)
    except TypeError:  # there is a Decimal somewhere inside
        if isinstance(value, Mapping):
            pairs = (f"{json.dumps(str(key))}: {dumps(item)}" for key, item in value.items())
            return "{" + ", ".join(pairs) + "}"
        if isinstance(value, list | tuple):
            return "[" + ", ".join(map(dumps, value)) + "]"
        raise


def loads(text: str | bytes) -> Any:
    """Every number with a point or an exponent comes back as a Decimal. Raises ValueError."""
    return json.loads(text, parse_float=Decimal)
