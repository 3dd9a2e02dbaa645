"""gzip, bzip2 and xz: told by their first bytes when read, and by the suffix when written."""

import io
import re
from importlib import import_module
from pathlib import PurePath

from hslub.problem import limits
from hslub.problem.errors import InputError

MODULES = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}
_MAGIC = {".gz": rb"\x1f\x8b", ".bz2": rb"BZh[1-9](1AY&SY|\x17rE8P\x90)", ".xz": rb"\xfd7zXZ\0"}
_UNSUPPORTED = {b"PK\x03\x04": "zip", b"\x28\xb5\x2f\xfd": "Zstandard", b"7z\xbc\xaf": "7z"}
_PIECE = 2**22
_KEPT_UNMEASURED = 2**26


def too_large(name: str) -> InputError:
    return InputError(f"the content is past the limit of {limits.MOST_BYTES:,} bytes", name)


def split_suffix(path: str) -> tuple[str, str]:
    """A path without its compression suffix, and that suffix in lower case, if any."""
    suffix = PurePath(path).suffix.lower()
    return (path[: -len(suffix)], suffix) if suffix in MODULES else (path, "")


def compress(data: bytes, suffix: str) -> bytes:
    return bytes(import_module(MODULES[suffix]).compress(data)) if suffix else data


def decompress(data: bytes, name: str) -> bytes:
    """Large content is measured before it is kept, so refusing it takes little memory."""
    for magic, kind in _UNSUPPORTED.items():
        if data.startswith(magic):
            raise InputError(f"unpack this {kind} file first: only gz, bz2 and xz are read", name)
    suffix = next((suffix for suffix, magic in _MAGIC.items() if re.match(magic, data)), None)
    if suffix is None:
        return data
    import lzma
    import zlib

    module = import_module(MODULES[suffix])
    try:
        with module.open(io.BytesIO(data)) as stream:
            content: bytes = stream.read(_KEPT_UNMEASURED)
            size = len(content)
            while size <= limits.MOST_BYTES and (piece := stream.read(_PIECE)):
                size += len(piece)
            if size > limits.MOST_BYTES:
                raise too_large(name)
            if size > len(content):
                stream.seek(0)
                content = stream.read(size)
            return content
    except EOFError:
        raise InputError(f"the {suffix} data is cut short", name) from None
    except (OSError, zlib.error, lzma.LZMAError) as error:
        raise InputError(f"the {suffix} data is damaged ({error})", name) from None
