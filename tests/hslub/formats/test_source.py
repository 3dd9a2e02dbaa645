"""Files as people save, compress, name and pipe them."""

import bz2
import gzip
import hashlib
import io
import lzma
import subprocess
import sys
from dataclasses import replace

import pytest

from hslub import InputError
from hslub.formats import FORMATS, compression, read
from hslub.formats.source import load
from hslub.problem import limits
from tests.support.files import parsed, refusal, values
from tests.support.specimens import SPECIMENS

SAVINGS = {
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "no-break spaces": lambda text: text.replace(" ", "\u00a0").encode(),
    "blank lines": lambda text: ("\n" + text).replace("\n", " \n\n").encode(),
    "no final newline": lambda text: text.rstrip().encode(),
    "comments": lambda text: ("# a 1\n" + text).replace("\n", '\n# 2 " [\n').encode(),
    "typographic minus": lambda text: text.replace("-1", "\u22121").encode(),
    "separate accents": lambda text: text.replace("é", "e\u0301", 2).encode(),
    "ctrl-z": lambda text: text.encode() + b"\x1a",
    "utf-16-be with a mark": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    **{
        codec: lambda text, codec=codec: text.encode(codec)
        for codec in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    **{
        module.__name__: lambda text, module=module: module.compress(text.encode("utf-16"))
        for module in (gzip, bz2, lzma)
    },
}


@pytest.mark.parametrize("saving", SAVINGS)
def test_any_way_of_saving_gives_the_same_problem(saving):
    for format in set(FORMATS) - ({"xml", "fzn", "mzn"} if saving == "comments" else set()):
        clean = parsed(SPECIMENS[format], format)
        saved = parsed(SAVINGS[saving](SPECIMENS[format]), format)
        assert (saved.name, saved.names) == (clean.name, clean.names)
        assert values(saved) == values(clean)
        assert any(value is not None for value in values(clean))


@pytest.mark.parametrize("saving", ["crlf", "cr", "utf-16", "gzip"])
def test_lines_keep_their_numbers(saving):
    assert refusal(SAVINGS[saving]("p 1 2 1 9\n# note\n2\n\n1 5 0 0\n")).line == 5


@pytest.mark.parametrize("name", ["A.WCSP", "a.b.Wcsp.GZ", "a b.wcsp.xz"])
def test_the_suffix_picks_the_format_and_the_content_the_compression(name, tmp_path):
    (tmp_path / name).write_bytes(bz2.compress(SPECIMENS["wcsp"].encode()))
    assert read(tmp_path / name).name == "café"


def test_standard_input_needs_a_format(monkeypatch):
    data = gzip.compress(SPECIMENS["lg"].encode())
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
    with pytest.raises(InputError, match=r"standard input: .*--format"):
        read("-")
    assert read("-", format="LG").domains == (2, 2)


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        ("a.wcsp", None, "no such file"),
        ("", None, "a folder"),
        ("a.wcsp", b" \r\n", "the file is empty"),
        ("a.cfn", b"\xef\xbb\xbf", "the file is empty"),
        ("a.txt", b"min: ;", "'.txt' is not a known suffix"),
        ("a.gz", b"x", "no suffix"),
        ("a.wcsp", b"\x7fELF\x02\x01\x01\0\0\0", "not a text file"),
        ("a.wcsp", b"PK\x03\x04", "unpack this zip file"),
        ("a.wcsp", "p 0 0 0 1".encode("utf-16")[:-1], "text is cut short"),
        ("a.wcsp", b"# \xe9\x81\np 0 0 0 1", "mixes encodings, at byte"),
        *((f"{m.__name__}.wcsp", m.compress(b"p 0 0 0 1")[:-4], "cut short") for m in (bz2, lzma)),
        ("a.wcsp.gz", gzip.compress(b"p 0 0 0 1", mtime=0)[:-8] + bytes(8), "damaged"),
    ],
)
def test_unusable_files(name, data, cause, tmp_path):
    if data is not None:
        (tmp_path / name).write_bytes(data)
    with pytest.raises(InputError, match=cause) as caught:
        read(tmp_path / name)
    assert caught.value.source == str(tmp_path / name)


def test_the_hash_ignores_compression_but_not_evidence(tmp_path):
    data = SPECIMENS["uai"].encode()
    (tmp_path / "a.uai.gz").write_bytes(gzip.compress(data))
    source = load(tmp_path / "a.uai.gz")
    assert source.sha256 == read(tmp_path / "a.uai.gz").digest == hashlib.sha256(data).hexdigest()
    assert replace(source, evidence=b"1 0 0").sha256 != source.sha256


def test_progress_rises_to_one(tmp_path):
    (tmp_path / "a.wcsp").write_text("p 2 2 20000 9\n2 2\n" + "2 0 1 0 1\n1 1 5\n" * 20_000)
    seen = []
    read(tmp_path / "a.wcsp", on_progress=seen.append)
    assert len(seen) > 10
    assert seen == sorted(seen)
    assert (seen[0] > 0, seen[-1]) == (True, 1)


@pytest.mark.parametrize(
    ("format", "text"),
    [
        ("wcsp", "p 99999999999 2 0 1"),
        ("wcsp", "p 1 2 0 1\n1000001"),
        ("wcsp", "p 1 2 0 1\n-2147483649"),
        ("cfn", "{{p <1} {a =0..2147483648} {}}"),
        ("wcsp", "p 51 2 0 1\n" + "1000000 " * 51),
        ("cfn", "{{p <1} {a 99999999999999999999999} {}}"),
        ("cfn", "[" * 100_000),
        ("uai", "MARKOV 1 1000001"),
        ("wcnf", "h 99999999999 0"),
        ("cnf", "p cnf 10000001 0"),
        ("clq", "p edge 100000 0"),
    ],
    ids=lambda value: value[:20],
)
def test_limits(format, text):
    assert "past the limit of" in refusal(text, format).cause


def test_content_is_measured_against_its_limit(monkeypatch, tmp_path):
    monkeypatch.setattr(limits, "MOST_BYTES", 1000)
    monkeypatch.setattr(compression, "_KEPT_UNMEASURED", 100)
    assert parsed(gzip.compress(b"p 1 2 0 1 2".rjust(1000))).domains == (2,)
    assert "past the limit of 1,000 bytes" in refusal(gzip.compress(b" " * 1001)).cause
    (tmp_path / "a.wcsp").write_bytes(b" " * 1001)
    with pytest.raises(InputError, match="past the limit"):
        read(tmp_path / "a.wcsp")


UNDER_A_CAP = """
import os, resource, sys
from hslub import InputError, read
from hslub.problem import limits
from hslub.formats import compression
limits.MOST_BYTES, compression._USUAL_EXPANSION, compression._MOST_EXPANSION = 2**28, 10**4, 10**4
used = int(open("/proc/self/statm").read().split()[0]) * os.sysconf("SC_PAGE_SIZE")
resource.setrlimit(resource.RLIMIT_AS, (used + 160 * 2**20,) * 2)
for path in sys.argv[1:]:
    try:
        read(path)
    except InputError as error:
        print(error.cause)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_refusals_under_a_memory_cap(tmp_path):
    member = gzip.compress(b"0 " * 2**21)
    paths = [tmp_path / "past.wcsp.gz", tmp_path / "within.wcsp.gz"]
    paths[0].write_bytes(member * 65)
    paths[1].write_bytes(member * 48)
    done = subprocess.run(
        [sys.executable, "-c", UNDER_A_CAP, *paths], capture_output=True, text=True
    )
    assert done.stdout.splitlines() == [
        "the content is past the limit of 268,435,456 bytes",
        "it is too large for the memory available",
    ]


@pytest.mark.parametrize("nonsense", [b"0 ", b"x", b"1 2 3\n", b"{", b"<a>"])
def test_nonsense_that_expands_is_refused_unread(nonsense, monkeypatch):
    monkeypatch.setattr(compression, "_KEPT_UNMEASURED", 2**12)
    monkeypatch.setattr(compression, "_PIECE", 2**12)
    bomb = gzip.compress(nonsense * 2**20)
    for format in FORMATS:
        assert "unpack it first" in refusal(bomb, format).cause, format


def test_a_sound_file_may_expand_a_hundredfold(monkeypatch):
    monkeypatch.setattr(compression, "_KEPT_UNMEASURED", 2**12)
    monkeypatch.setattr(compression, "_PIECE", 2**12)
    text = b"p 1 2 4000 9999\n2\n" + b"1 0 0 1\n1 1\n" * 4000
    assert 50 < len(text) / len(packed := gzip.compress(text, 1)) < 250
    assert values(parsed(packed)) == [0, 4000]
