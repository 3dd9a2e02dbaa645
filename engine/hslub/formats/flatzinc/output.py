"""Solutions as FlatZinc solvers print them, and as the model's own output item has them."""

import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path

from hslub.formats.flatzinc.compiler import minizinc
from hslub.problem.formulas import evaluate
from hslub.problem.modelled import Modelled

SEPARATOR = "----------\n"


def assignments(modelled: Modelled, solution: Sequence[int]) -> str:
    lines = []
    for name, axes, boolean, cells in modelled.outputs:
        numbers = (evaluate(cell, solution) for cell in cells)
        text = ", ".join(("false", "true")[n > 0] if boolean else str(n) for n in numbers)
        if axes is not None:
            ranges = "".join(f"{low}..{high}, " for low, high in axes)
            text = f"array{len(axes)}d({ranges}[{text}])"
        plain = name.isascii() and name.isidentifier()
        lines.append(f"{name} = {text};\n" if plain else f"'{name}' = {text};\n")
    return "".join(lines)


def output_of(modelled: Modelled, solutions: Iterable[Sequence[int]]) -> str:
    """With a separator between two. An output item takes `minizinc`, so it may raise InputError."""
    text = "".join(assignments(modelled, each) + SEPARATOR for each in solutions)
    if modelled.script:
        with tempfile.TemporaryDirectory() as folder:
            (script := Path(folder, "model.ozn")).write_text(modelled.script, "utf-8")
            text = minizinc(["--non-unique", "--ozn-file", str(script)], "the output item", text)
    return text.removesuffix(SEPARATOR)
