"""gzip, bzip2, xz and lzma: told by their first bytes when read, and by the suffix when written."""

import io
import re
from collections.abc import Callable
from importlib import import_module
from pathlib import PurePath

from hslub.problem import limits
from hslub.problem.errors import InputError

MODULES = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma", ".lzma": "lzma"}
_MAGIC = {".gz": rb"\x1f\x8b", ".bz2": rb"BZh[1-9](1AY&SY|\x17rE8P\x90)", ".xz": rb"\xfd7zXZ\0"}
_MAGIC |= {".lzma": rb"\x5d\0\0"}
_UNSUPPORTED = {b"PK\x03\x04": "zip", b"\x28\xb5\x2f\xfd": "Zstandard", b"7z\xbc\xaf": "7z"}
_PIECE = 2**22
_KEPT_UNMEASURED = 2**26
_USUAL_EXPANSION, _MOST_EXPANSION = 50, 250  # no public instance that we know of passes 125


def too_large(name: str) -> InputError:
    return InputError(f"the content is past the limit of {limits.MOST_BYTES:,} bytes", name)


def split_suffix(path: str) -> tuple[str, str]:
    """A path without its compression suffix, and that suffix in lower case, if any."""
    suffix = PurePath(path).suffix.lower()
    return (path[: -len(suffix)], suffix) if suffix in MODULES else (path, "")


def compress(data: bytes, suffix: str) -> bytes:
    if not suffix:
        return data
    module = import_module(MODULES[suffix])
    return bytes(module.compress(data, *[module.FORMAT_ALONE] if suffix == ".lzma" else ()))


def decompress(
    data: bytes, name: str, vet: Callable[[bytes], object] = len, *, trusted: bool = False
) -> bytes:
    """Large content is measured before it is kept, so refusing it takes little memory.

    Reading it could take minutes, and a tiny file can expand to any amount of nonsense. So unless
    it is `trusted`, it may only expand so far, and less if `vet` raises InputError on its start.
    """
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
            size, vetted = len(content), trusted
            while size <= limits.MOST_BYTES and (piece := stream.read(_PIECE)):
                size += len(piece)
                if size > _USUAL_EXPANSION * len(data) and not vetted:
                    vetted = _vet(content[:_PIECE], name, vet)
                if size > _MOST_EXPANSION * len(data) and not trusted:
                    raise InputError(_doubt(_MOST_EXPANSION), name)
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


def _vet(start: bytes, name: str, vet: Callable[[bytes], object]) -> bool:
    try:
        vet(start)
    except InputError as error:
        raise InputError(f"{error.cause}; {_doubt(_USUAL_EXPANSION)}", name, error.line) from None
    return True


def _doubt(expansion: int) -> str:
    return f"it expands more than {expansion}-fold, so if it is sound, unpack it first"
