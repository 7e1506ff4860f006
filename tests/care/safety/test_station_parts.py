"""The station's clock, its open alerts and its scribe, each by itself."""

import time
import uuid

import pytest

from care.link.messages import AlertView
from care.records import alerts, patients
from care.records.alerts import Alert
from care.records.database import LockedError
from care.station.alarms import MOST_SENT, Alarms
from care.station.clock import Clock
from care.station.scribe import Scribe
from devices.errors import LiftwellError
from tests.care.safety.test_records_trouble import locked


@pytest.mark.parametrize(
    ("step_s", "wall_step_s", "away", "slept_s"),
    [(5, 5, False, 0), (5.25, 5.25, True, 0), (1, 6, False, 0), (1, 6.25, True, 5.25), (1, -3600, False, 0)],
)
def test_a_stall_or_a_sleep_counts_from_five_seconds(step_s, wall_step_s, away, slept_s):
    clock = Clock(iter([1e9, 1e9 + wall_step_s, 1e9 + 2 * wall_step_s]).__next__)
    assert (clock.now_s, clock.lived_s, clock.utc()) == (0, 0, 1e9)
    for steps in (1, 2):
        assert (clock.advance(steps * step_s), clock.lived_s) == (away, steps * (step_s + slept_s))
    assert (clock.utc(), clock.utc(clock.now_s - 1)) == (1e9 + 2 * wall_step_s, 1e9 + 2 * wall_step_s - 1)


def test_in_a_fast_replay_the_date_follows_the_stations_time():
    clock = Clock(None)
    assert clock.started_utc == pytest.approx(time.time(), abs=60)
    assert (clock.advance(4), clock.lived_s, clock.utc()) == (False, 4, clock.started_utc + 4)


def test_only_an_open_alert_about_the_same_equipment_is_a_repeat():
    alarms = Alarms()
    for kind in ("sensor_lost", "oxygen_low"):
        alarms.add(Alert(kind, kind, "", 1e9, 0, simulated=False))
    assert [alarms.is_repeat(kind) for kind in ("sensor_lost", "oximeter_lost", "oxygen_low")] == [True, False, False]
    alarms.acknowledge("sensor_lost")
    assert not alarms.is_repeat("sensor_lost")


def test_the_monitor_is_sent_an_alerts_reading_and_time():
    alarms = Alarms()
    alarms.add(Alert("one", "oxygen_low", "", 1e9, 0, simulated=False, value=84, t_s=12))
    assert alarms.views() == [AlertView("one", "oxygen_low", t_s=12, value=84, utc_s=1e9)]


def test_other_monitors_are_told_of_the_latest_acknowledgements_once_each():
    alarms, uids = Alarms(), [str(number) for number in range(MOST_SENT + 1)]
    for uid in (*uids, uids[-1]):
        alarms.acknowledge(uid)
    assert list(alarms.acknowledged) == uids[1:]


@pytest.fixture
def pain(database):
    patient = patients.find_or_add_patient(database, "Sample")
    return Alert(str(uuid.uuid4()), "pain", patient.uid, 1e9, 0, simulated=False)


@pytest.fixture
def waits_s(database, monkeypatch):
    """How long the scribe was ready to wait for a lock each time. It does not really wait."""
    asked, patience = [], database.patience
    monkeypatch.setattr(database, "patience", lambda seconds: asked.append(seconds) or patience(0))
    return asked


def set_aside(database):
    return list(database.path.parent.glob("waiting-alerts/*"))


def failing(words):
    def write():
        raise LiftwellError(words)

    return write


def test_locked_records_hold_up_the_guard_once_and_briefly_and_the_writes_keep_their_order(database, pain, waits_s):
    scribe, written = Scribe(database), []
    assert (scribe.locked, scribe.failure) == (None, None)
    scribe.add(lambda: written.append(1))
    scribe.add_alert(pain)
    with locked(database):
        assert (scribe.flush(), len(set_aside(database))) == (False, 1)
        scribe.add(lambda: written.append(2))
        assert (scribe.flush(), written) == (False, [])
    assert (scribe.flush(), scribe.locked, written, set_aside(database)) == (True, None, [1, 2], [])
    scribe.close()
    assert (waits_s, written, alerts.unacknowledged(database)) == ([0.5, 0, 0, 5], [1, 2], [pain])


def test_closing_on_locked_records_says_so(database, waits_s):
    with locked(database), pytest.raises(LockedError):
        Scribe(database).close()


def test_an_alert_outlives_a_write_that_fails_and_closing_tells_of_the_first_failure(database, pain, waits_s):
    scribe = Scribe(database)
    with locked(database):
        scribe.flush()
    scribe.add_alert(pain)
    for words in ("the disk is full", "and so on"):
        scribe.add(failing(words))
        assert (scribe.flush(), scribe.locked, alerts.unacknowledged(database)) == (False, None, [])
    assert (scribe.flush(), alerts.unacknowledged(database)) == (True, [pain])
    with pytest.raises(LiftwellError, match="the disk is full"):
        scribe.close()


def test_nothing_is_stored_set_aside_or_complained_of_for_a_patient_who_was_erased(database, pain, waits_s):
    scribe = Scribe(database)
    scribe.add(failing("there is no such patient"))
    scribe.flush()
    scribe.add_alert(pain)
    scribe.discard()
    with locked(database):
        scribe.flush()
    scribe.close()
    assert (scribe.failure, set_aside(database), alerts.unacknowledged(database)) == (None, [], [])


def test_the_disk_is_waited_for_only_when_asked_and_at_the_close(database, monkeypatch):
    scribe, flushed = Scribe(database), []
    monkeypatch.setattr(database, "secure", lambda: flushed.append(True))
    counts = []
    for action in (scribe.flush, scribe.secure, scribe.flush, scribe.flush, scribe.close):
        action()
        counts.append(len(flushed))
    assert counts == [0, 0, 1, 1, 2]
