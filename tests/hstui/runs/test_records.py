import json
import zlib
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hslub import BoundsImproved, Message, Progress, Reason, StateChanged, Status
from hstui.runs.records import Best, DamagedRecord, Ended, Started, decode, encode
from tests.support.scripted import THREADS

RECORDS = [
    Started(1.5, 1e9, None, Decimal("-0.10"), None),
    BoundsImproved(2.0, "lb", "cores", 2**63 - 2, 2**63 - 1),
    Progress(3.0, THREADS),
    StateChanged(4.0, "paused", 60.0),
    Message(5.0, "", 'two\nlines, {"kind":"end" and \udcff', warning=True),
    Best(6.0, "ub", "search", Decimal("1E-9"), (1, 0), ((0, 2),)),
    Ended(7.0, Status.FEASIBLE, Reason.TIME_LIMIT, 1, 2, THREADS, "why"),
]


def sealed(body):
    return body + b',"crc":"%08x"}' % zlib.crc32(body)


@pytest.mark.parametrize("record", RECORDS, ids=lambda record: type(record).__name__)
def test_a_record_is_one_line_of_json_that_reads_back(record):
    (line,) = encode(record).splitlines()
    assert repr(decode(line)) == repr(record)
    assert "kind" in json.loads(line)


@given(st.sampled_from(RECORDS), st.data())
def test_any_changed_byte_is_noticed(record, data):
    line = bytearray(encode(record)[:-1])
    line[data.draw(st.integers(0, len(line) - 1))] ^= data.draw(st.integers(1, 255))
    with pytest.raises(DamagedRecord):
        decode(bytes(line))


def test_kinds_and_fields_of_a_later_release_are_ignored():
    assert decode(sealed(b'{"kind":"novelty"')) is None
    line = sealed(b'{"kind":"message","elapsed":1,"thread":"a","text":"b","colour":"red"')
    assert decode(line) == Message(1, "a", "b")


def test_a_record_without_its_fields_is_damaged():
    with pytest.raises(DamagedRecord):
        decode(sealed(b'{"kind":"bounds"'))
