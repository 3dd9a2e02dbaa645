"""All solutions of small random MiniZinc models, by hstui and by Gecode.

Each model calls one predicate of MiniZinc's library, plainly, under a condition or reified. Its
arguments are drawn from its signature until the library accepts them. Gecode gets the library's
own decompositions, also of sets, which it would order in another way than MiniZinc does.
"""

import argparse
import json
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from random import Random

CONTEXTS = ("", "b -> ", "b <-> ")
_PREDICATE = re.compile(r"(?m)^predicate\s+(\w+)\s*\(([^()]*)\)")
_PARAMETER = re.compile(r"(?:array\s*\[([^\]]*)\]\s*of\s+)?((?:[\w$]+\s+)*[\w$]+)\s*:\s*\w+")
_ATTEMPTS, _MOST_ASSIGNMENTS = 12, 3000

Signature = list[tuple[int, str]]
"""Each parameter's number of axes, and its type."""


def minizinc(*arguments: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run(["minizinc", *arguments], capture_output=True, text=True)


def predicates() -> dict[str, list[Signature]]:
    """The globals on integers, Booleans and sets."""
    folder = Path(json.loads(minizinc("--config-dirs").stdout)["mznStdlibDir"], "std")
    found: dict[str, list[Signature]] = {}
    for name in re.findall(r'(?m)^include "(.*)"', (folder / "globals.mzn").read_text()):
        for predicate, text in _PREDICATE.findall((folder / name).read_text()):
            own = [(len(a.split(",")) if a else 0, kind) for a, kind in _PARAMETER.findall(text)]
            if not re.search(r"float|string|ann\b|any ", text):
                found.setdefault(predicate, []).append(own)
    return found


class _Arguments:
    """Most arrays have one length and most values are indices, as most predicates ask."""

    def __init__(self, rng: Random) -> None:
        self._rng, self._size, self._assignments = rng, rng.choice((2, 3, 3, 4)), 1
        self._first = rng.choice((1, 1, 1, 0, -1))
        self.declarations: list[str] = []

    def of(self, axes: int, kind: str) -> str:
        if not axes:
            return self._value(kind, self._rng.random() < 0.5)
        sizes = [self._size - (self._rng.random() < 0.05) for _ in range(axes)]
        cells = (self._value(kind, False) for _ in range(sizes[0] * sizes[-1] ** (axes > 1)))
        ranges = "".join(f"{self._first}..{self._first + size - 1}, " for size in sizes)
        return f"array{axes}d({ranges}[{', '.join(cells)}])"

    def _value(self, kind: str, is_size: bool) -> str:
        rng, values = self._rng, [*range(self._first, self._first + self._size)]
        values += rng.choice(([], [], [0], [-1, self._size + 1]))
        some = sorted({*rng.sample(values, rng.randint(1, len(values)))})
        domain = some if rng.random() < 0.3 else sorted({*values})
        count = 2 if "bool" in kind else 2 ** len(domain) if "set" in kind else len(domain)
        if "var" in kind and rng.random() < 0.9 and self._assignments * count < _MOST_ASSIGNMENTS:
            self._assignments *= count + ("opt" in kind)
            stated = "bool" if "bool" in kind else f"{{{', '.join(map(str, domain))}}}"
            name = f"v{len(self.declarations)}"
            self.declarations.append(f"{kind.rpartition(' ')[0]} {stated}: {name};")
            return name
        if "set" in kind:
            return f"{{{', '.join(map(str, some))}}}"
        if "bool" in kind:
            return rng.choice(("true", "false"))
        return str(self._size if is_size and "var" not in kind else rng.choice(values))


def models(name: str, signatures: list[Signature], context: str, rng: Random) -> Iterator[str]:
    for _ in range(_ATTEMPTS):
        arguments = _Arguments(rng)
        call = f"{name}({', '.join(arguments.of(*each) for each in rng.choice(signatures))})"
        items = [
            'include "globals.mzn";',
            *arguments.declarations,
            *["var bool: b;"] * bool(context),
        ]
        yield "\n".join([*items, f"constraint {context}{call};", "solve satisfy;"])


def solutions(model: Path, *solver: str) -> set[str] | str:
    """Or else the error."""
    done = minizinc("--solver", *solver, "-a", "--time-limit", "20000", str(model))
    *found, ending = done.stdout.split("-" * 10 + "\n")
    if done.returncode or not re.search("={10}|UNSATISFIABLE", ending):
        return done.stderr.strip()[-400:] + ending
    return {*found}


def verdict(name: str, signatures: list[Signature], context: str, seed: int, solver: Path) -> str:
    """What differs, or "equal", or "no model". A model with solutions is preferred."""
    path, result = solver.with_name("model.mzn"), "no model"
    (sets := solver.with_name("sets.mzn")).write_text('include "nosets.mzn";')
    for text in models(name, signatures, context, Random(f"{name}{context}{seed}")):
        path.write_text(text)
        if isinstance(theirs := solutions(path, "gecode", "-G", "std", str(sets)), str):
            if "eified" in theirs:
                break
            continue
        if (ours := solutions(path, str(solver))) != theirs:
            odd = ours if isinstance(ours, str) else min(ours ^ theirs)
            return (
                f"{text}\nhstui has {len(ours)} and Gecode {len(theirs)}, and they differ in {odd}"
            )
        if result := "equal" * bool(theirs):
            break
    return result or "equal"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", metavar="PATTERN", help="of the predicates' names")
    parser.add_argument("--seeds", type=int, nargs="+", default=[0])
    args, counts = parser.parse_args(), Counter[str]()
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([sys.executable, "-m", "hstui", "register", "--folder", folder], check=True)
        for name, signatures in predicates().items():
            cases = [
                (c, seed) for seed in args.seeds for c in CONTEXTS if re.search(args.only, name)
            ]
            found = [verdict(name, signatures, *case, Path(folder, "hstui.msc")) for case in cases]
            counts.update(each if "\n" not in each else "WRONG" for each in found)
            for each in sorted(
                {*found} - {"equal"} - ({"no model"} if "equal" in found else set())
            ):
                print(f"{name}: {each}", flush=True)
    print("#", dict(counts))
    return int("WRONG" in counts)


if __name__ == "__main__":
    sys.exit(main())
