"""MiniZinc's own programs, without which a test is skipped."""

import shutil

import pytest

needs_minizinc = pytest.mark.skipif(not shutil.which("minizinc"), reason="no minizinc on the PATH")
needs_gecode = pytest.mark.skipif(
    not shutil.which("fzn-gecode"), reason="no fzn-gecode on the PATH"
)

ROSTER = r"""include "globals.mzn";
enum NURSE = {Ann, Bob, Cy};
enum SHIFT = {Off, Early, Late};
int: days;
array[NURSE, 1..days] of var SHIFT: x;
constraint forall(d in 1..days)(alldifferent([x[n, d] | n in NURSE]));
constraint x[Ann, 1] = Late /\ x[Bob, 1] = Early;
constraint forall(n in NURSE, d in 2..days)(x[n, d - 1] = Late -> x[n, d] = Off);
var int: cost = sum(d in 1..days)(x[Cy, d] != Off) + sum(d in 1..days)(x[Cy, d] = Late) + 1;
solve :: int_search(array1d(x), first_fail, indomain_max) minimize cost;
output ["\(n): " ++ join(" ", [show(x[n, d]) | d in 1..days]) ++ "\n" | n in NURSE]
  ++ ["[b]café[/b] \(cost)\n"];
"""
ROSTER_OUTPUT = "Ann: Late Off\nBob: Early Late\nCy: Off Early\n[b]café[/b] 2\n"
"""For two days, where one roster is the best."""
