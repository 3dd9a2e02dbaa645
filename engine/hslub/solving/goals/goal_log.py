"""The solutions and bounds of a solve with goals, on disk. docs/checkpoint.md has the format."""

import hashlib
import json
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict
from pathlib import Path

from hslub.problem.errors import InputError
from hslub.problem.units import Units
from hslub.solving.checkpoint.facts import LINE, Facts, Record
from hslub.solving.checkpoint.files import unusable
from hslub.solving.goals.standing import Bound, Point, Question, Standing
from hslub.solving.options import Options

VERSION = 1
_FILE = "goals.log"


def name_of(options: Options) -> str:
    """Of the folder for these goals."""
    near = options.near
    values = sorted(map(str, near.items())) if isinstance(near, Mapping) else near
    asked = json.dumps([options.goals, options.front, values], default=lambda x: x.tolist())
    return "goals-" + hashlib.sha256(asked.encode()).hexdigest()[:16]


class GoalLog:
    """Raises InputError unless it can be used. It first tells the standing what it holds."""

    def __init__(
        self, folder: Path, identity: str, standing: Standing, warn: Callable[[str], None]
    ) -> None:
        self._warn, self._failing = warn, False
        try:
            folder.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            folder.mkdir(mode=0o700, exist_ok=True)
            self._facts = Facts(folder / _FILE)
        except OSError as error:
            raise unusable(folder.parent, error) from None
        try:
            records = _of_this_release([*self._facts.read()], folder)
            if any(record.get("problem", identity) != identity for record in records):
                raise InputError("this checkpoint is of another problem", str(folder.parent))
        except BaseException:
            self.close()
            raise
        if self._facts.damaged:
            warn(f"{self._facts.path} is damaged; what is lost is sought again")
        _replay(records, standing)
        goals = {name: asdict(units) for name, units in standing.goals.items()}
        about = {"problem": identity, "goals": goals, "total": asdict(standing.total)}
        self._facts.append({"type": "header", "version": VERSION, **about})

    def solution(self, point: Point) -> None:
        self._facts.append({"type": "solution", **point._asdict()})

    def bound(self, question: Question, lower: Bound) -> None:
        caps = [*map(_finite, question.caps)]
        self._facts.append(
            {"type": "bound", "goal": question.goal, "caps": caps, "lower": _finite(lower)}
        )

    def reset(self) -> None:
        """Give up all bounds so far."""
        self._facts.append({"type": "reset"})

    def flush(self) -> None:
        try:
            self._facts.flush()
        except OSError as error:
            if not self._failing:
                self._warn(f"cannot save the goals ({error.strerror}); solving goes on")
            self._failing = True
        else:
            self._failing = False

    def close(self) -> None:
        self._facts.close()


def stored_front(checkpoint: Path, options: Options) -> Standing | None:
    """What a solve with these options has saved so far. Damage raises InputError."""
    path = checkpoint / name_of(options) / _FILE
    try:
        *lines, _ = path.read_bytes().split(b"\n")
    except FileNotFoundError:
        return None
    if not all(bodies := [LINE.opened(line + b"\n") for line in lines]):
        damaged = max(at for at, body in enumerate(bodies) if not body)
        if not any(b'"type":"header"' in (body or b"")[:20] for body in bodies[damaged:]):
            raise InputError("this front is damaged", str(path))
    records = _of_this_release([json.loads(body) for body in bodies if body], path.parent)
    if not (header := next((each for each in records if each["type"] == "header"), None)):
        return None
    goals = {name: Units(**units) for name, units in header["goals"].items()}
    _replay(records, standing := Standing(goals, Units(**header["total"]), front=True))
    return standing


def _of_this_release(records: list[Record], folder: Path) -> list[Record]:
    if any(record.get("version", VERSION) > VERSION for record in records):
        raise InputError("a later release wrote this checkpoint", str(folder.parent))
    return records


def _replay(records: Iterable[Record], standing: Standing) -> None:
    bounds: list[Record] = []
    for record in records:
        if record["type"] == "solution":
            standing.add(Point(tuple(record["costs"]), record["total"], tuple(record["values"])))
        elif record["type"] == "bound":
            bounds.append(record)
        elif record["type"] == "reset":
            bounds.clear()
    for record in bounds:
        lower, *caps = (math.inf if n is None else n for n in (record["lower"], *record["caps"]))
        standing.prove(Question(record["goal"], tuple(caps)), lower)


def _finite(bound: Bound) -> Bound | None:
    return None if bound == math.inf else bound
