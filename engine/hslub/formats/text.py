"""From bytes as people save them to one plain form."""

import re
import unicodedata

from hslub.problem.errors import InputError

_ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
_BLANKS = bytes.maketrans(b"\r\t\v\f", b"\n   ")
_TYPOGRAPHY = (
    ("[\ufeff\u200b\u2060]", ""),
    ("[\u00a0\u2000-\u200a\u202f\u3000]", " "),
    ("[\u0085\u2028\u2029]", "\n"),
    ("[\u201c\u201d]", '"'),
    ("[\u2212\u2013](?=[0-9.])", "-"),
)


def normalise(data: bytes, name: str) -> bytes:
    """UTF-8 whose only blanks are spaces and line feeds. Lines keep their numbers."""
    if not data.isascii() or b"\0" in data:
        text = unicodedata.normalize("NFC", decode(data, name))
        for pattern, plain in _TYPOGRAPHY:
            text = re.sub(pattern, plain, text)
        data = text.encode()
        if (null := data.find(b"\0")) >= 0:
            line = data.count(b"\n", 0, null) + 1
            raise InputError("this is not a text file: it holds a null byte", name, line)
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n")
    data = data.translate(_BLANKS).removesuffix(b"\x1a")  # DOS ends a file with Ctrl-Z
    if not data or data.isspace():
        raise InputError("the file is empty", name)
    return data


def decode(data: bytes, name: str) -> str:
    import chardet  # which plain ASCII, and so start-up, does without

    encoding = chardet.detect(data, max_bytes=len(data), include_encodings=_ENCODINGS)["encoding"]
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        cause = f"the text is cut short, or mixes encodings, at byte {error.start}"
        raise InputError(f"{cause}: save it as UTF-8", name) from None


def without_comments(text: bytes, letter: bytes = b"") -> bytes:
    """They run to the line's end from `#` or `//`. One may also start with `letter`, at the start
    of a line or as a word."""
    if b"#" in text or b"//" in text:
        text = re.sub(rb"(?:#|//)[^\n]*", b"", text)
    if letter and letter in text:
        text = re.sub(rb"\n *%b[^\n]*" % letter, b"\n", b"\n" + text)[1:]
        if b" %b " % letter in text:
            text = re.sub(rb" %b [^\n]*" % letter, b"", text)
    return text


def without_comment_lines(text: bytes) -> bytes:
    """Where names may hold `#`, it only makes a comment of a whole line."""
    return re.sub(rb"\n *#[^\n]*", b"\n", b"\n" + text)[1:] if b"#" in text else text
