"""An alert is sent before it is stored, and stored whatever becomes of the records."""

import sqlite3
from contextlib import closing, contextmanager

import pytest

from care.exercise.scenes import Scene
from care.link.local import LocalMonitorLink
from care.link.messages import Status
from care.records import alerts, history, identity
from care.records.database import Database
from care.safety.alerts import Kind
from care.station.alarms import MOST_SENT, Alarms
from devices.errors import LiftwellError
from tests.care.bench import GOOD, LONG
from tests.support import of_type, wait_for


@contextmanager
def locked(database):
    with closing(sqlite3.connect(database.path, isolation_level=None)) as other:
        other.execute("BEGIN IMMEDIATE")
        yield


def kinds_heard(link):
    return {alert.kind for status in of_type(Status, link.collect()) for alert in status.alerts}


def test_an_alert_is_on_its_way_before_the_records_are_touched(bench, monkeypatch):
    visit, heard, store = bench(LONG).start(), [], alerts.store
    with closing(LocalMonitorLink()) as link:
        wait_for(link.collect)
        monkeypatch.setattr(
            alerts, "store", lambda *given: (heard.append(wait_for(lambda: kinds_heard(link), 5)), store(*given))
        )
        visit.wait(6, (72, 80))
    assert (heard, visit.stored_alerts) == ([{"oxygen_very_low"}], ["oxygen_very_low"])


def test_with_the_records_locked_the_guard_goes_on_and_nothing_is_lost(bench, database):
    visit = bench(LONG).start().lift(2)
    with closing(LocalMonitorLink()) as link, locked(database):
        visit.lift(3)
        assert (visit.scene, visit.counted) == (Scene.CANNOT_SAVE, 2)
        visit.wait(6, (84, 80))
        wait_for(lambda: kinds_heard(link) == {"records_failing", "oxygen_low"})
    visit.wait(12, GOOD)
    assert (visit.scene, visit.stored_alerts) == (Scene.RESUME, ["records_failing", "oxygen_low"])
    assert (visit.stored.reps, visit.stored.lowest_spo2_percent) == (visit.counted, 84)
    assert visit.counted == visit.session.plan.total == 3
    assert not list(database.path.parent.glob("waiting-alerts/*"))


def test_an_alert_outlives_a_station_that_closes_while_the_records_are_locked(bench, database, monkeypatch):
    monkeypatch.setattr("care.station.scribe.PATIENCE_S", 0.05)
    visit = bench(LONG).start()
    with locked(database):
        visit.wait(4.75, (72, 80))
        with pytest.raises(LiftwellError, match="locked"):
            visit.close()
    assert "oxygen_very_low" not in visit.stored_alerts
    assert bench().scene is Scene.AGAIN
    assert "oxygen_very_low" in visit.stored_alerts


def test_a_patient_erased_in_mid_session_ends_it_but_not_the_guard(bench, database):
    visit = bench(LONG).start().lift()
    identity.erase_patient(database, visit.patient)
    visit.lift().wait(6, (72, 80))
    assert (visit.stored_alerts, visit.alerts, visit.scene) == ([], ["oxygen_very_low"], Scene.EMERGENCY)
    visit.close()
    assert (visit.station.patient.name, history.sessions(database)) == ("Erased patient", [])


def test_the_records_are_flushed_to_disk_after_each_set_and_each_alert(bench, database, tmp_path):
    def after_a_power_cut():
        """The main file alone: what has not been flushed is still in the log beside it."""
        (copy := tmp_path / f"copy-{visit.now_s}.sqlite").write_bytes(database.path.read_bytes())
        with closing(Database(copy)) as survivor:
            return sum(s.reps for s in history.sessions(survivor)), len(alerts.unacknowledged(survivor))

    visit = bench().start().lift(2)
    assert after_a_power_cut() == (0, 0)
    visit.lift()
    assert after_a_power_cut() == (3, 0)
    visit.wait(6, (84, 80))
    assert after_a_power_cut() == (3, 1)


def test_a_flood_of_lesser_alerts_cannot_push_out_a_grave_one():
    alarms = Alarms()
    for number in range(2 * MOST_SENT):
        alarms.add(alerts.Alert(f"{number:08}", Kind.PULSE_HIGH if number else Kind.PAIN, "", 1e9, 0, True, t_s=number))
    assert [view.t_s for view in alarms.views()] == [0, *range(99, 50, -1)]
    alarms.acknowledge("00000000")
    assert [view.t_s for view in alarms.views()] == [*range(99, 49, -1)]
