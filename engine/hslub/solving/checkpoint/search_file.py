"""The exhaustive searches as plain arrays in an .npz file."""

import io
import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from hslub.kernels.arrays import joined, runs
from hslub.parallel.frontier import Frontier, Node
from hslub.parallel.search import Search


def dump(searches: Iterable[Search], tag: str, below: int | None) -> bytes:
    arrays: dict[str, Any] = {}
    listed: dict[str, Any] = {}
    for search in searches:
        progress = [(frontier.closed, frontier.seconds) for frontier in search.frontiers]
        listed[search.name] = {
            "target": search.target,
            "refuted": search.refuted,
            "frontiers": progress,
        }
        for index, frontier in enumerate(search.frontiers):
            own = _arrays(frontier.nodes())
            arrays |= {f"{search.name}_{index}_{name}": array for name, array in own.items()}
    header = np.array(json.dumps({"model": tag, "below": below, "searches": listed}))
    buffer = io.BytesIO()
    np.savez(buffer, allow_pickle=False, header=header, **arrays)
    return buffer.getvalue()


def load(path: Path) -> tuple[list[Search], str, int | None]:
    """The searches, their model's tag, and the cutoff that they assume. Damage raises."""
    with open(path, "rb") as file, np.load(file, allow_pickle=False) as archive:
        arrays = dict(archive)
    header, searches = json.loads(arrays["header"].item()), []
    for name, own in header["searches"].items():
        whole, *aimed = (
            Frontier(_nodes(arrays, f"{name}_{index}_"), *progress)
            for index, progress in enumerate(own["frontiers"])
        )
        refuted = [(target, seconds) for target, seconds in own["refuted"]]
        searches.append(Search(name, whole, aimed[0] if aimed else None, own["target"], refuted))
    return searches, header["model"], header["below"]


def _arrays(nodes: list[Node]) -> dict[str, Any]:
    paths = {id(node.path): node.path for node in nodes}
    numbers = {key: number for number, key in enumerate(paths)}
    return {
        "paths": joined(paths.values()),
        "sizes": np.array([len(path) for path in paths.values()], np.int64),
        "nodes": np.array([(numbers[id(n.path)], n.length, n.reversed) for n in nodes], np.int64),
        "bounds": np.array([str(node.bound) for node in nodes], bytes),
        "shares": np.array([node.share for node in nodes]),
    }


def _nodes(arrays: dict[str, Any], prefix: str) -> list[Node]:
    paths = runs(arrays[prefix + "paths"], arrays[prefix + "sizes"])
    columns = (arrays[prefix + column].tolist() for column in ("nodes", "bounds", "shares"))
    return [
        Node(int(bound), share, paths[number], length, bool(reverse))
        for (number, length, reverse), bound, share in zip(*columns, strict=True)
    ]
