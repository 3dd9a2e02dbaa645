"""What a race found: its table, its scores, how far each bound trails, and its cactus plot."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean
from typing import TypeVar

T = TypeVar("T")


@dataclass(frozen=True)
class Outcome:
    seconds: float
    lower: float | None = None
    upper: float | None = None
    fault: str = ""

    @property
    def proved(self) -> bool:
        return not self.fault and self.upper is not None and self.lower == self.upper

    def __str__(self) -> str:
        if self.fault:
            return f"WRONG: {self.fault}"
        if self.proved:
            return f"{self.seconds:.2f}s"
        return "-" if self.lower is self.upper is None else f"[{self.lower},{self.upper}]"


def proof_times(outcomes: list[Outcome], limit: float) -> list[float]:
    return sorted(one.seconds for one in outcomes if one.proved and one.seconds <= limit)


def score(outcomes: list[Outcome], limit: float) -> float:
    """The geometric mean of seconds, shifted by 1. No proof counts as twice the limit."""
    times = proof_times(outcomes, limit)
    times += [2 * limit] * (len(outcomes) - len(times))
    return math.expm1(sum(map(math.log1p, times)) / len(times))


Trail = tuple[float, float]


def trails(row: dict[str, Outcome], known: Outcome) -> dict[str, Trail]:
    """How far each solver's lower and upper bound are from the best of the row's and the known.

    Each distance is a share of the larger of the two values, and a missing bound counts as 1.
    """
    sound = [one for one in (known, *row.values()) if not one.fault]
    lower = max((one.lower for one in sound if one.lower is not None), default=None)
    upper = min((one.upper for one in sound if one.upper is not None), default=None)

    def distance(own: float | None, best: float | None) -> float:
        if own is None or best is None:
            return float(own is not best)
        return min(float(abs(own - best)) / float(max(abs(own), abs(best)) or 1), 1)

    return {
        solver: (1, 1) if one.fault else (distance(one.lower, lower), distance(one.upper, upper))
        for solver, one in row.items()
    }


def known_bounds(path: Path) -> dict[str, Outcome]:
    """By the file's name without suffixes, from a table whose first columns are that name and
    the lower and upper bound, between tabs."""

    def bound(cell: str) -> int | None:
        return int(cell) if cell.isdigit() else None

    rows = (line.split("\t") for line in path.read_text().splitlines())
    return {row[0]: Outcome(0, bound(row[1]), bound(row[2])) for row in rows if len(row) >= 3}


def summary(results: dict[str, list[Outcome]], families: list[str], limit: float) -> Iterator[str]:
    """A Markdown table of proofs and scores, by the instances' folders."""
    return _by_family(
        results, families, lambda own: f"{len(proof_times(own, limit))} / {score(own, limit):.2f}"
    )


def trail_summary(results: dict[str, list[Trail]], families: list[str]) -> Iterator[str]:
    """A Markdown table of the mean distances of the lower and the upper bounds."""
    return _by_family(
        results,
        families,
        lambda own: " / ".join(f"{fmean(side):.2%}" for side in zip(*own, strict=True)),
    )


def _by_family(
    results: dict[str, list[T]], families: list[str], cell: Callable[[list[T]], str]
) -> Iterator[str]:
    yield (
        "\n| " + " | ".join(["Family", "Of", *results]) + " |\n" + "|---" * (2 + len(results)) + "|"
    )
    for family in [*dict.fromkeys(families), "all"]:
        own = [
            [one for one, of in zip(column, families, strict=True) if family in (of, "all")]
            for column in results.values()
        ]
        yield "| " + " | ".join([family, str(len(own[0])), *map(cell, own)]) + " |"


def cactus(results: dict[str, list[Outcome]], limit: float, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    for solver, outcomes in results.items():
        times = proof_times(outcomes, limit)
        style = {"where": "post", "label": solver, "linewidth": 2.5 if solver == "hstui" else 1.2}
        axes.step([*times, limit], [*range(1, len(times) + 1), len(times)], **style)  # type: ignore[arg-type]
    axes.set(xscale="log", xlabel="seconds, whole process", ylabel="instances proved")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(path, dpi=110)
