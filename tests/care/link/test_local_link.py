import json
import stat
from contextlib import closing
from multiprocessing import AuthenticationError
from multiprocessing.connection import Client

import pytest
from hypothesis import given
from hypothesis import strategies as st

from care.link.local import LocalMonitorLink, LocalStationLink
from care.link.messages import LARGEST_MESSAGE, Status, Trace, decode, encode
from tests.support import wait_for

STATUS = Status(station="one", t_s=2.0, simulated=True)


def test_a_monitor_that_opens_late_catches_up():
    trace, heard = Trace(station="one", ima_ms=[(1.0, 5.0)]), []
    with closing(LocalStationLink("one")) as station:
        station.send(trace)
        station.send(STATUS)
        with closing(LocalMonitorLink()) as monitor:
            wait_for(lambda: heard.extend(monitor.collect()) or len(heard) == 2)
    assert heard == [trace, STATUS]


def test_only_the_same_user_is_admitted(home, posix):
    with closing(LocalStationLink("one")):
        plate = home / "stations" / "one.json"
        assert stat.S_IMODE(plate.stat().st_mode) == 0o600
        with pytest.raises(AuthenticationError):
            Client(json.loads(plate.read_text())["address"], authkey=b"a guess")
    assert not plate.exists()


def test_a_monitor_that_stops_reading_does_not_hold_up_the_station(home):
    with closing(LocalStationLink("one")) as station:
        with Client(json.loads((home / "stations" / "one.json").read_text())["address"]):
            for _ in range(5000):
                station.send(Trace(station="one", ima_ms=[(1.0, 5.0)] * 50))
        with closing(LocalMonitorLink()) as monitor:
            assert wait_for(monitor.collect)


@given(st.binary(max_size=200))
def test_garbage_is_no_message(garbage):
    assert decode(garbage) is None


def test_other_versions_and_oversized_messages_are_dropped():
    assert decode(encode(STATUS)) == STATUS
    assert decode(encode(STATUS).replace(b'"v":1', b'"v":2')) is None
    assert decode(encode(STATUS) + b" " * LARGEST_MESSAGE) is None
