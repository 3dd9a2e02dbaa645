"""Tokens of which most are real numbers."""

import math
import re
from collections.abc import Callable
from decimal import Context, Decimal

import numpy as np
from numpy.typing import NDArray

from hslub.formats.tokens import WORD, Tokens

_REAL = re.compile(rb"[+-]?((\d+(\.\d*)?|\.\d+)(e[+-]?\d{1,9})?|inf|infinity)", re.IGNORECASE)
_MAY_LEAVE_FLOATS = (re.compile(rb"e[+-]?\d{3}"), re.compile(rb"E[+-]?\d{3}"))
_EXACT_INTEGERS = 2**53
_FLOAT_EXPONENTS = 300


class Reals(Tokens):
    """Also holds each token as a float, NaN if it is no number."""

    def __init__(self, text: bytes, source: str, on_progress: Callable[[float], None]) -> None:
        self._pieces = [np.empty(0)]
        self._extremes: dict[int, Decimal] = {}  # too small or too large for a float
        super().__init__(text, source, on_progress)
        self.reals = np.concatenate(self._pieces)
        self._pieces.clear()

    def logarithms(self) -> NDArray[np.float64]:
        logs = np.log(self.reals)
        for index, value in self._extremes.items():
            logs[index] = float(value.ln(Context())) if value > 0 else math.nan
        return logs

    def _convert(self, chunk: bytes, first: int) -> NDArray[np.int64]:
        tokens = chunk.split()
        try:
            if b"_" in chunk or any(pattern.search(chunk) for pattern in _MAY_LEAVE_FLOATS):
                raise ValueError
            reals = np.fromiter(map(float, tokens), np.float64, len(tokens))
        except ValueError:
            reals = np.array([self._real(token, at) for at, token in enumerate(tokens, first)])
        self._pieces.append(reals)
        whole = (np.abs(reals) < _EXACT_INTEGERS) & (reals == np.rint(reals))
        return np.where(whole, reals, WORD).astype(np.int64)

    def _real(self, token: bytes, index: int) -> float:
        if not _REAL.fullmatch(token):
            return math.nan
        if (value := Decimal(token.decode())) and abs(value.adjusted()) > _FLOAT_EXPONENTS:
            self._extremes[index] = value
        return float(token)
