"""Stores alerts, in a session or out of one, and the limits that a patient has not recovered from."""

import time
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime
from typing import Literal

import msgspec
from msgspec import Struct

from care.home import data_folder, write_private
from care.records.database import Database
from care.records.patients import Patient
from care.records.times import local_time
from care.safety.alerts import Kind, meaning_of, rank_of
from devices.errors import LiftwellError

WAITING_FOLDER = "waiting-alerts"
# Ours. After this, a low reading says too little of the patient to keep them from starting.
DANGER_STANDS_S = 3600.0
SELECT = """
    SELECT a.uid, kind, p.uid AS patient, utc_s, a.utc_offset_s, a.simulated, value, s.uid AS session, t_s, acknowledged
    FROM alerts a JOIN patients p ON p.id = a.patient LEFT JOIN sessions s ON s.id = a.session
"""


class Alert(Struct, frozen=True):
    uid: str
    kind: str
    patient: str  # The patient's identifier.
    utc_s: float
    utc_offset_s: int
    simulated: bool
    value: float | None = None
    session: str | None = None
    t_s: float = 0.0  # On the station's clock.
    acknowledged: bool = False

    @property
    def when(self) -> datetime:
        return local_time(self.utc_s, self.utc_offset_s)


class _Waiting(Struct):
    alert: Alert
    format: Literal[1] = 1


def gravest_then_latest(alert: Alert) -> tuple[int, float]:
    """A key to sort by."""
    return -meaning_of(alert.kind).priority, -alert.utc_s


def store(database: Database, alert: Alert) -> None:
    """Station and monitor may both store it, in either order. An acknowledgement is never undone."""
    database.rows(
        """INSERT INTO alerts
            (uid, kind, patient, utc_s, utc_offset_s, simulated, value, session, t_s, acknowledged)
        SELECT ?, ?, id, ?, ?, ?, ?, (SELECT id FROM sessions WHERE uid = ? AND patient = p.id), ?, ?
        FROM patients p WHERE uid = ?
        ON CONFLICT (uid) DO UPDATE SET
            session = coalesce(session, excluded.session), acknowledged = max(acknowledged, excluded.acknowledged)
        WHERE patient = excluded.patient""",
        [
            *(alert.uid, alert.kind, alert.utc_s, alert.utc_offset_s, alert.simulated, alert.value),
            *(alert.session, alert.t_s, alert.acknowledged, alert.patient),
        ],
    )


def acknowledge(database: Database, uid: str) -> None:
    database.rows("UPDATE alerts SET acknowledged = 1 WHERE uid = ?", [uid])


def unacknowledged(database: Database) -> list[Alert]:
    return _read(database, "NOT acknowledged")


def alerts_of(database: Database, patient: Patient, since_utc: float = 0) -> list[Alert]:
    """Oldest first."""
    return _read(database, "p.uid = ? AND utc_s >= ?", patient.uid, since_utc)


def alerts_in(database: Database, session: str) -> list[Alert]:
    return _read(database, "s.uid = ?", session)


def _read(database: Database, condition: str, *values: object) -> list[Alert]:
    rows = database.rows(f"{SELECT} WHERE {condition} ORDER BY utc_s, a.rowid", values)
    return [msgspec.convert(row, Alert, strict=False) for row in rows]


def set_aside(alert: Alert) -> None:
    """Keeps an alert in a file of its own while the records cannot take it."""
    with suppress(LiftwellError):  # On a full disk nothing more can be done. It has been sent already.
        write_private(data_folder(WAITING_FOLDER) / f"{alert.uid}.json", msgspec.json.encode(_Waiting(alert)))


def store_those_set_aside(database: Database) -> None:
    for path in (data_folder() / WAITING_FOLDER).glob("*.json"):
        with suppress(OSError, msgspec.DecodeError):  # Another process took it, or a newer Liftwell will.
            store(database, msgspec.json.decode(path.read_bytes(), type=_Waiting).alert)
            path.unlink()


def store_dangers(database: Database, patient: Patient, dangers: Iterable[Kind], utc_s: float) -> None:
    """Replaces those that were stored."""
    database.rows("DELETE FROM dangers WHERE patient = ?", [patient.id])
    for kind in dangers:
        database.insert("dangers", {"patient": patient.id, "kind": kind, "utc_s": utc_s})


def standing_dangers(database: Database, patient: Patient, now_utc: float | None = None) -> list[Kind]:
    since_utc = (now_utc or time.time()) - DANGER_STANDS_S
    rows = database.rows("SELECT kind FROM dangers WHERE patient = ? AND utc_s > ?", [patient.id, since_utc])
    return sorted((Kind(row["kind"]) for row in rows), key=rank_of)
