"""An .lp or .mps file, parsed by HiGHS.

HiGHS warns and goes on where it drops a part of a file. That would solve another problem than the
one written, so here such a warning refuses the file.
"""

import math
import re
import tempfile
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import highspy

from hslub.formats.mip.program import Column, Program, Row
from hslub.formats.source import reason
from hslub.formats.text import without_comment_lines
from hslub.problem import limits
from hslub.problem.errors import InputError
from hslub.problem.quoting import printable, quoted

_SMALLEST = 1e-12  # HiGHS takes a coefficient of this size or less for 0
_LONGEST_MESSAGE = 250
_PLACE = re.compile(r"^ *--> .*:(\d+):\d+$", re.MULTILINE)
_HELP = re.compile(r"^ *= help: (.*)$", re.MULTILINE)
_DROPPED = re.compile(r"ignored$|same name", re.MULTILINE)
_SENSE = re.compile(rb"^OBJSEN[SC]E\s+(MAX|MIN)", re.MULTILINE | re.IGNORECASE)
_PULP_MAXIMISES = re.compile(rb"^\*SENSE:Maximize", re.MULTILINE)
_LP_SOLVE = re.compile(rb"^ *(max|min)\w*:.*;", re.MULTILINE | re.IGNORECASE)
_SEMI = highspy.HighsVarType.kSemiContinuous, highspy.HighsVarType.kSemiInteger


def load(text: bytes, format: str) -> Program:
    """An InputError has a line where HiGHS gives one, and no source."""
    try:
        model, warnings = _parsed(without_comment_lines(text), format)
    except InputError as error:
        if format == "lp" and _LP_SOLVE.search(text):
            cause = "this looks like lp_solve's LP format, and only CPLEX's is read; write .mps"
            raise InputError(cause, line=error.line) from None
        raise
    lp = model.lp_
    if fault := limits.variable_count_fault(lp.num_col_):
        raise InputError(fault)
    maximize = lp.sense_ == highspy.ObjSense.kMaximize
    if format == "mps" and (sense := _SENSE.search(text)):  # HiGHS misses OBJSENSE MAXIMIZE
        maximize = sense[1].upper() == b"MAX"
    elif format == "mps" and _PULP_MAXIMISES.search(text):
        maximize = True
        warnings.append("it is maximised, as PuLP's comment in the file says")
    products = dict(_products(model.hessian_))
    if not all(map(math.isfinite, (lp.offset_, *products.values()))):
        raise InputError("the objective must have finite coefficients")
    return Program([*_columns(lp)], _rows(lp), products, lp.offset_, maximize, warnings)


def _parsed(text: bytes, format: str) -> tuple[Any, list[str]]:
    highs, log = highspy.Highs(), list[str]()  # type: ignore[no-untyped-call]
    highs.setOptionValue("log_to_console", False)
    highs.setOptionValue("small_matrix_value", _SMALLEST)
    highs.cbLogging.subscribe(lambda event: log.append(event.message))
    try:
        with tempfile.TemporaryDirectory() as folder:  # HiGHS reads only from a named file
            (path := Path(folder, f"input.{format}")).write_bytes(text + b"\n")
            failed = highs.readModel(str(path)) == highspy.HighsStatus.kError
    except OSError as error:
        raise InputError(f"cannot make a temporary copy of it: {reason(error)}") from None
    except UnicodeDecodeError:  # HiGHS cut a name short, within a character
        raise InputError("HiGHS cannot parse it") from None
    if failed:
        errors = (_fault(line, path) for line in log if line.startswith("ERROR:"))
        raise next(errors, InputError("HiGHS cannot parse it"))
    doubts = [line for line in log if line.startswith("WARNING:")]
    if dropped := next(filter(_DROPPED.search, doubts), None):
        fault = _fault(dropped, path)
        raise InputError(f"HiGHS would misread it: {fault.cause}", line=fault.line)
    return highs.getModel(), [str(_fault(line, path)) for line in doubts[:1]]


def _fault(message: str, path: Path) -> InputError:
    """HiGHS's own words, on one line."""
    place, advice = _PLACE.search(message), _HELP.search(message)
    cause = " ".join(message.partition("\n")[0].replace(str(path), "it").split()[1:])
    cause = printable(cause + (f"; {advice[1]}" if advice else ""))[:_LONGEST_MESSAGE]
    return InputError(cause, line=int(place[1]) if place else None)


def _columns(lp: Any) -> Iterator[Column]:
    kinds = lp.integrality_ or [highspy.HighsVarType.kContinuous] * lp.num_col_
    if len(names := _names(lp, "col_names_")) < lp.num_col_:
        raise InputError("its columns must have different names")
    fields = names, map(float, lp.col_cost_), lp.col_lower_, lp.col_upper_, kinds
    for name, cost, lower, upper, kind in zip(*fields, strict=True):
        if kind in _SEMI:
            raise InputError(f"column {quoted(name)} is semi-continuous, which is not supported")
        if not math.isfinite(cost):
            raise InputError(f"the cost of column {quoted(name)} must be below 10^20")
        if not (lower < math.inf and upper > -math.inf):
            raise InputError(f"column {quoted(name)} has a bound that no number meets")
        yield Column(name, cost, lower, upper, kind != highspy.HighsVarType.kContinuous)


def _rows(lp: Any) -> list[Row]:
    names = _names(lp, "row_names_") or [""] * lp.num_row_
    fields = zip(names, lp.row_lower_, lp.row_upper_, strict=True)
    rows = [Row(name, {}, lower, upper) for name, lower, upper in fields]
    for column, row, coefficient in _entries(lp.a_matrix_):
        rows[row].terms[column] = coefficient
    for each in rows:
        finite = all(map(math.isfinite, each.terms.values()))
        if not (finite and each.lower < math.inf and each.upper > -math.inf):
            raise InputError(f"row {quoted(each.name)} must have finite numbers")
    return rows


def _names(lp: Any, field: str) -> list[str]:
    try:
        return [printable(name).strip() for name in getattr(lp, field)]
    except UnicodeDecodeError:
        raise InputError("a name runs over the end of its field in the fixed format") from None


def _products(hessian: Any) -> Iterator[tuple[tuple[int, int], float]]:
    """HiGHS holds the lower triangle of Q, for an objective of x'Qx / 2."""
    for one, other, entry in _entries(hessian):
        yield (one, other), entry / 2 if one == other else entry


def _entries(matrix: Any) -> Iterator[tuple[int, int, float]]:
    """The column, row and value of each that is not 0."""
    rows, values = matrix.index_, matrix.value_
    for column, (begin, end) in enumerate(pairwise(matrix.start_)):
        yield from ((column, rows[at], values[at]) for at in range(begin, end) if values[at])
