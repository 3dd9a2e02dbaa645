"""Any name or value as a word that .cfn allows: 5 is `=5`, and "9 am" is `'9%20am`.

Functions may share a name but not a word, so the second one named "wages" is `'wages%%2`.
From version 2, the variable named ("ann", 3) is `=(ann;=3)`.
"""

import re
from typing import Any
from urllib.parse import quote, unquote

from hslub.problem.dates import undated
from hslub.problem.names import DEEPEST_NAME, Label, TupleName, given_name
from hslub.problem.quoting import printable

CFN_VERSION = 3
"""Of our additions to .cfn. A file states the lowest that it needs, unless that is 1."""
MOST_DEFAULT_NAMES = 10_000
"""A domain given by its size has the values v0, v1 and so on, or if it is larger 0, 1 and so on."""
UNFIT = re.compile(r'[\s":,\[\]{}\\]|//|^(?=[\d#]|[+-]\d+$|$)')
_INTEGER = re.compile(r"=(0|-?[1-9]\d{0,400})", re.ASCII)
_ESCAPED = re.compile(r'[\s":,\[\]{}\\/%]')
_NUMBERED = re.compile(r"'(.+)%%\d+", re.ASCII)
_TUPLE = re.compile(r"=\(([^()]+)\)")
_IN_TUPLE = re.compile("[();%]")
_RANGE = re.compile(r"=(-?\d{1,400})\.\.(-?\d{1,400})(?:by(-?[1-9]\d{0,400}))?", re.ASCII)


def word_for(label: Label) -> str:
    if isinstance(label, int):
        return f"={label}"
    if UNFIT.search(label) or label_of(label) != label:
        return _escaped(label)
    return label


def label_of(word: str) -> Label:
    """A word stands for itself, unless it is just how `word_for` spells something else."""
    if _INTEGER.fullmatch(word):
        return int(word[1:])
    if word.startswith("'") and not word.startswith("'" * 50):
        text = unquote(word[1:])
        if text and text == printable(text).strip() and word_for(text) == word:
            return text
    return word


def range_word(values: range) -> str:
    """Evenly spaced integers as one word: `=5..20`, or `=5..20by5`."""
    return f"={values[0]}..{values[-1]}" + (f"by{values.step}" if values.step != 1 else "")


def range_of(word: str) -> range | None:
    if not (match := _RANGE.fullmatch(word)):
        return None
    first, last, step = (int(number or 1) for number in match.groups())
    return range(first, last + (1 if step > 0 else -1), step)


def name_of(word: str) -> str:
    """Of a variable or a function, which is never an integer."""
    return label if isinstance(label := label_of(word), str) else word


def variable_word(name: str, *, version: int) -> str:
    return _part_word(undated(given_name(name))) if version > 1 else word_for(name)


def variable_name_of(word: str, *, version: int) -> str:
    found = _part_of(word, 0) if version > 1 else label_of(word)
    if isinstance(found, tuple):
        return TupleName.of(found)
    return found if isinstance(found, str) else word


def _part_word(part: Any) -> str:
    """Text that looks like a tuple's word is escaped."""
    if isinstance(part, tuple):
        words = (_IN_TUPLE.sub(lambda sign: quote(sign[0]), _part_word(each)) for each in part)
        return f"=({';'.join(words)})"
    return _escaped(part) if _is_like_a_tuple(part) else word_for(part)


def _part_of(word: str, depth: int) -> Any:
    if depth <= DEEPEST_NAME and (match := _TUPLE.fullmatch(word)):
        return tuple(_part_of(printable(unquote(part)), depth + 1) for part in match[1].split(";"))
    text = printable(unquote(word[1:]))
    return text if word.startswith("'") and _is_like_a_tuple(text) else label_of(word)


def _is_like_a_tuple(part: object) -> bool:
    return isinstance(part, str) and part.lstrip("'").startswith("=(")


def function_word(name: str, occurrence: int) -> str:
    """The word for the first, second or later function of that name."""
    if occurrence == 1 and not _NUMBERED.fullmatch(word := word_for(name)):
        return word
    return f"{_escaped(name)}%%{occurrence}"


def function_name_of(word: str) -> str:
    numbered = _NUMBERED.fullmatch(word)
    return printable(unquote(numbered[1])) if numbered else name_of(word)


def _escaped(text: str) -> str:
    return "'" + _ESCAPED.sub(lambda match: quote(match[0], safe=""), text)
