import errno
import os

import pytest

from hslub.formats.log import Log, Seal


@pytest.fixture
def file(tmp_path):
    with open(tmp_path / "log", "w+b", buffering=0) as opened:
        yield opened


def content(file):
    return os.pread(file.fileno(), 100, 0)


@pytest.mark.parametrize("in_front", [False, True])
def test_a_seal_notices_any_changed_byte(in_front):
    seal = Seal(b"%08x".__mod__, in_front)
    record = seal.sealed(b"body")
    assert seal.opened(record) == b"body"
    for at in range(len(record)):
        assert seal.opened(record[:at] + b"?" + record[at + 1 :]) is None


@pytest.mark.parametrize("room", range(9))
def test_a_full_disk_leaves_whole_records_and_loses_none(file, monkeypatch, room):
    log, write = Log(0), os.pwrite
    log.waiting = [b"aaa", b"bbb", b"ccc"]

    def full(descriptor, data, offset):
        if offset >= room:
            raise OSError(errno.ENOSPC, "full")
        return write(descriptor, data[: room - offset], offset)

    with monkeypatch.context() as patch, pytest.raises(OSError, match="full"):
        patch.setattr(os, "pwrite", full)
        log.flush(file.fileno())
    assert content(file) == b"aaabbbccc"[: room // 3 * 3]
    log.flush(file.fileno())
    assert (content(file), log.size, log.waiting) == (b"aaabbbccc", 9, [])


def test_what_a_failed_sync_dropped_is_written_again(file, monkeypatch):
    def drop(descriptor):
        os.ftruncate(descriptor, 0)
        raise OSError(errno.EIO, "dropped")

    log = Log(0)
    log.waiting.append(b"aaa")
    with monkeypatch.context() as patch, pytest.raises(OSError, match="dropped"):
        patch.setattr(os, "fsync", drop)
        log.flush(file.fileno())
    log.waiting.append(b"bbb")
    log.flush(file.fileno())
    assert content(file) == b"aaabbb"
