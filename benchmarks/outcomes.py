"""What a race found: its table, its scores and its cactus plot."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path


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


def summary(results: dict[str, list[Outcome]], families: list[str], limit: float) -> Iterator[str]:
    """A Markdown table of proofs and scores, by the instances' folders."""
    yield (
        "\n| " + " | ".join(["Family", "Of", *results]) + " |\n" + "|---" * (2 + len(results)) + "|"
    )
    for family in [*dict.fromkeys(families), "all"]:
        own = [
            [one for one, of in zip(outcomes, families, strict=True) if family in (of, "all")]
            for outcomes in results.values()
        ]
        cells = (f"{len(proof_times(each, limit))} / {score(each, limit):.2f}" for each in own)
        yield "| " + " | ".join([family, str(len(own[0])), *cells]) + " |"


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
