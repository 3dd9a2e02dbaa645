"""Any name or value as a word that .cfn allows: 5 is `=5`, and "9 am" is `'9%20am`."""

import re
from urllib.parse import quote, unquote

from hslub.problem.names import Label
from hslub.problem.quoting import printable

UNFIT = re.compile(r'[\s":,\[\]{}\\]|//|^(?=[\d#]|[+-]\d+$|$)')
_INTEGER = re.compile(r"=(0|-?[1-9]\d{0,400})", re.ASCII)
_ESCAPED = re.compile(r'[\s":,\[\]{}\\/%]')


def word_for(label: Label) -> str:
    if isinstance(label, int):
        return f"={label}"
    if UNFIT.search(label) or label_of(label) != label:
        return "'" + _ESCAPED.sub(lambda match: quote(match[0], safe=""), label)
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


def name_of(word: str) -> str:
    """Of a variable or a function, which is never an integer."""
    return label if isinstance(label := label_of(word), str) else word
