"""From bytes as people save them to one plain form."""

import codecs
import re
import unicodedata

from hslub.problem.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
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
        text = unicodedata.normalize("NFC", _decode(data, name))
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


def _decode(data: bytes, name: str) -> str:
    if wide := next((codec for mark, codec in _MARKS if data.startswith(mark)), _unmarked(data)):
        try:
            return data.decode(wide)
        except UnicodeDecodeError as error:
            cause = f"the {wide.upper()} text is cut short or damaged at byte {error.start}"
            raise InputError(cause, name) from None
    # Bytes that are not UTF-8 come from a code page, which can only affect how names are spelled.
    return re.sub("[\udc80-\udcff]", _from_code_page, data.decode(errors="surrogateescape"))


def _from_code_page(escape: re.Match[str]) -> str:
    byte = escape[0].encode(errors="surrogateescape")
    return byte.decode("cp1252", errors="ignore") or byte.decode("latin-1")


def _unmarked(data: bytes) -> str | None:
    """UTF-16 without a mark: mostly ASCII, so every other byte is null."""
    even, odd = data[0:512:2], data[1:512:2]
    for codec, high, low in (("utf-16-le", odd, even), ("utf-16-be", even, odd)):
        if 2 * high.count(0) > len(high) and 8 * low.count(0) < len(low):
            return codec
    return None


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
