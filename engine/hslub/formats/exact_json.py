"""JSON in which a Decimal is a number, digit for digit, and a long solution is quick to write."""

import contextlib
import json
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any

from hslub.kernels.text.tokens import spelled

_LONG = 1000  # values


def dumps(value: object) -> str:
    """One line of ASCII."""
    if isinstance(value, Decimal):
        return f"{value:f}"
    try:
        return _long(value, ", ") or json.dumps(value)
    except TypeError:  # there is a Decimal somewhere inside
        if isinstance(value, Mapping):
            pairs = (f"{json.dumps(str(key))}: {dumps(item)}" for key, item in value.items())
            return "{" + ", ".join(pairs) + "}"
        if isinstance(value, list | tuple):
            return "[" + ", ".join(map(dumps, value)) + "]"
        raise


def compact(record: Mapping[str, object], default: Callable[[Any], object] | None = None) -> str:
    """Without blanks. `default` turns what JSON lacks, a Decimal too, into what it has."""
    encode = json.JSONEncoder(separators=(",", ":"), default=default).encode
    long = {key: text for key, value in record.items() if (text := _long(value, ","))}
    if not long:
        return encode(record)
    pairs = (f"{encode(key)}:{long.get(key) or encode(value)}" for key, value in record.items())
    return "{" + ",".join(pairs) + "}"


def _long(value: object, separator: str) -> str | None:
    if isinstance(value, list | tuple) and len(value) > _LONG:
        with contextlib.suppress(TypeError, OverflowError):
            return f"[{spelled(value, separator)}]"
    return None


def loads(text: str | bytes) -> Any:
    """Every number with a point or an exponent comes back as a Decimal. Raises ValueError."""
    return json.loads(text, parse_float=Decimal)
