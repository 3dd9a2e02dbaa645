"""What a run's files hold, and its encoding: one line of JSON with a checksum per record.

`elapsed` is solving time since the run first began, across all its sessions.
"""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from decimal import Decimal
from typing import Any

from hslub import (
    BoundsImproved,
    BoundWithdrawn,
    Goal,
    GoalsImproved,
    InputError,
    ListImproved,
    Message,
    Progress,
    Proof,
    Reason,
    Rule,
    StateChanged,
    Status,
    ThreadStats,
)
from hslub.appkit import Seal, TechniqueStats, Value, exact_json, text_of

VERSION = 2


@dataclass(frozen=True, slots=True)
class Origin:
    """The run that a what-if began from, the change, and what its solution cost then."""

    run: str
    change: str
    cost: Value | None


@dataclass(frozen=True, slots=True, kw_only=True)
class Manifest:
    """What was asked. It never changes."""

    version: int = VERSION
    created: float  # seconds since the epoch
    name: str  # the input's file name
    source: str  # the input as the command named it
    path: str | None  # where it was; None for standard input
    format: str
    sha256: str
    fingerprint: str = ""  # of the problem that was made of it
    variables: int
    functions: int
    maximize: bool
    options: dict[str, Any]  # the fields of hslub.Options, but for the time limit
    output: str | None
    warnings: Sequence[str] = ()  # of its reader
    rounding_error: Value = 0
    origin: Origin | None = None
    # Format 1 stores the input itself:
    packed: bool = False  # whether that is deflated
    evidence_crc: int | None = None
    reading: int = 3  # which of that format's three ways of reading files it had


@dataclass(frozen=True, slots=True)
class Started:
    """A session begins, from these bounds."""

    elapsed: float
    date: float
    time_limit: float | None
    lower: Value | None
    upper: Value | None
    options: dict[str, Any] | None = None  # those that change, from this session on
    folder: str | None = None  # where the run lay; if given, so is `output`
    output: str | None = None
    proof: Proof | None = Proof.EXACT  # None if its release did not say what bounds rest on


@dataclass(frozen=True, slots=True)
class Ended:
    """A session is over. The run may be resumed unless the reason is a proof."""

    elapsed: float
    status: Status
    reason: Reason
    lower: Value | None
    upper: Value | None
    threads: tuple[ThreadStats, ...] = ()
    explanation: str | None = None
    proof: Proof = Proof.EXACT
    conflict: tuple[Rule, ...] = ()
    repair: tuple[Rule, ...] = ()


@dataclass(frozen=True, slots=True)
class Best:
    """The best solution, and how it differs from the one before."""

    elapsed: float
    thread: str
    technique: str
    cost: Value
    solution: tuple[int, ...]
    changed: tuple[tuple[int, int], ...] = ()  # (variable, its value before)


@dataclass(frozen=True, slots=True)
class Pulse:
    """The present moment of a live run, overwritten twice a second."""

    elapsed: float
    host: str
    pid: int
    threads: tuple[ThreadStats, ...] = ()
    loaded: float = 0.0  # the share of the instance read so far
    trouble: str | None = None  # why the run cannot be saved just now
    journal_size: int = 0
    techniques: tuple[TechniqueStats, ...] = ()


@dataclass(frozen=True, slots=True)
class Command:
    """A viewer's latest command of one kind: to pause or not, a time limit, or to stop."""

    nonce: str
    value: float | bool | None


Record = (
    Manifest
    | Started
    | Ended
    | Best
    | Pulse
    | Command
    | BoundsImproved
    | BoundWithdrawn
    | GoalsImproved
    | ListImproved
    | Progress
    | StateChanged
    | Message
)

_TYPES: dict[str, type[Record]] = {
    "run": Manifest,
    "start": Started,
    "end": Ended,
    "solution": Best,
    "pulse": Pulse,
    "command": Command,
    "bounds": BoundsImproved,
    "withdrawal": BoundWithdrawn,
    "goals": GoalsImproved,
    "list": ListImproved,
    "progress": Progress,
    "state": StateChanged,
    "message": Message,
}
_KINDS = {record_type: kind for kind, record_type in _TYPES.items()}
_FIELDS = {
    each: [field.name for field in fields(each)]
    for each in (*_KINDS, ThreadStats, TechniqueStats, Goal, Origin, Rule)
}
_SEAL = Seal(b',"crc":"%08x"}'.__mod__)


class DamagedRecord(ValueError):
    """A line that is not a record as it was written."""


def encode(record: Record) -> bytes:
    values = {"kind": _KINDS[type(record)], **_plain(record)}
    if isinstance(record, Manifest) and record.version > 1:
        del values["packed"], values["evidence_crc"], values["reading"]
    body = exact_json.compact(values, _plain)[:-1].encode()
    return _SEAL.sealed(body) + b"\n"


def decode(line: bytes) -> Record | None:
    """The record on a line without its newline; None for a kind that a later release added."""
    if _SEAL.opened(line) is None:
        raise DamagedRecord("wrong checksum")
    try:
        values = json.loads(line.decode())
        record_type = _TYPES.get(values["kind"])
        # A release that did not mark its bounds may have had them from floating point.
        values.setdefault("proof", None if record_type is Started else Proof.FLOATING_POINT)
        if record_type is Manifest and values["version"] == 1:  # only reading 3 is recorded
            values.setdefault("reading", 2 if "warnings" in values else 1)
        return record_type(**_typed(record_type, values)) if record_type else None
    except (ValueError, TypeError, KeyError, ArithmeticError) as error:
        raise DamagedRecord(str(error)) from error


def check_version(data: bytes, run: str) -> None:
    """Refuse a manifest of a later format, whatever else has changed in it."""
    try:
        version = json.loads(data)["version"]
    except (ValueError, TypeError, KeyError):
        return
    if isinstance(version, int) and version > VERSION:
        cause = f"its folder has format {version}, and this hstui reads up to {VERSION}: upgrade"
        raise InputError(cause, f"run {run}")


def _plain(value: Any) -> Any:
    if isinstance(value, Decimal):
        return str(value)
    plain = {name: getattr(value, name) for name in _FIELDS[type(value)]}
    if isinstance(value, Rule):
        return plain | {"variables": [*map(text_of, value.variables)]}
    return {
        name: round(item, 4) if name == "elapsed" or name.endswith("_seconds") else item
        for name, item in plain.items()
    }


def _typed(record_type: type, values: dict[str, Any]) -> dict[str, Any]:
    return {
        name: _READERS[name](values[name]) if name in _READERS else values[name]
        for name in _FIELDS[record_type]
        if name in values
    }


def _value(plain: int | str | None) -> Value | None:
    return Decimal(plain) if isinstance(plain, str) else plain


def _rules(plain: list[dict[str, Any]]) -> tuple[Rule, ...]:
    return tuple(Rule(r["name"], r["text"], tuple(r["variables"]), r["position"]) for r in plain)


_READERS: dict[str, Callable[[Any], object]] = {
    "lower": _value,
    "upper": _value,
    "cost": _value,
    "bound": _value,
    "rounding_error": _value,
    "threads": lambda threads: tuple(ThreadStats(**_typed(ThreadStats, each)) for each in threads),
    "techniques": lambda own: tuple(TechniqueStats(**_typed(TechniqueStats, t)) for t in own),
    "goals": lambda goals: tuple(Goal(**_typed(Goal, each)) for each in goals),
    "origin": lambda origin: origin and Origin(**_typed(Origin, origin)),
    "conflict": _rules,
    "repair": _rules,
    "solution": tuple,
    "changed": lambda pairs: tuple(map(tuple, pairs)),
    "status": Status,
    "reason": Reason,
    "proof": lambda text: text and Proof(text),
}
