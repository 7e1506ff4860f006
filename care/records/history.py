"""Reads sessions back."""

from dataclasses import dataclass
from datetime import datetime, timedelta, timezone
from typing import Any

import numpy as np

from care.records.database import Database
from care.records.journal import is_running
from care.records.patients import Patient
from motion.samples import Samples

INTERRUPTED, RUNNING = "interrupted", "running"
SUMMARIES = """
    SELECT s.id, s.uid, p.name AS patient, started_utc, utc_offset_s, duration_s, simulated, outcome, reason, feeling,
        (SELECT count(*) FROM repetitions WHERE session = s.id) AS reps,
        (SELECT sum(json_extract(value, '$.sets') * json_extract(value, '$.reps'))
            FROM json_each(plan, '$.drills')) AS prescribed,
        (SELECT sum(weight_kg) FROM repetitions r JOIN sets t ON t.session = r.session AND t.number = set_number
            WHERE r.session = s.id) AS volume_kg,
        (SELECT avg(range_m) FROM repetitions WHERE session = s.id) AS range_m,
        (SELECT avg(up_s + down_s) FROM repetitions WHERE session = s.id) AS tempo_s,
        (SELECT max(breathlessness) FROM ratings WHERE session = s.id) AS breathlessness,
        (SELECT min(spo2_percent) FROM vitals WHERE session = s.id) AS lowest_spo2_percent,
        (SELECT max(pulse_bpm) FROM vitals WHERE session = s.id) AS highest_pulse_bpm,
        (SELECT count(*) FROM alerts WHERE session = s.id AND kind NOT LIKE '%lost') AS alerts
    FROM sessions s JOIN patients p ON p.id = s.patient
"""


@dataclass(frozen=True)
class SessionSummary:
    id: int
    uid: str
    patient: str
    started: datetime
    duration_s: float
    simulated: bool
    outcome: str
    reason: str | None
    feeling: str | None
    reps: int
    prescribed: int
    volume_kg: float | None
    range_m: float | None
    tempo_s: float | None
    breathlessness: float | None
    lowest_spo2_percent: float | None
    highest_pulse_bpm: float | None
    alerts: int


def local_time(utc_s: float, offset_s: int) -> datetime:
    """As the clock on the patient's wall read then, wherever and whenever it is looked at."""
    return datetime.fromtimestamp(utc_s, timezone(timedelta(seconds=offset_s)))


def sessions(database: Database, patient: Patient | None = None) -> list[SessionSummary]:
    """Oldest first."""
    only, values = ("WHERE s.patient = ?", [patient.id]) if patient else ("", [])
    found = []
    for row in database.rows(f"{SUMMARIES} {only} ORDER BY started_utc, s.id", values):
        row["started"] = local_time(row.pop("started_utc"), row.pop("utc_offset_s"))
        row["outcome"] = row["outcome"] or (RUNNING if is_running(database, row["uid"]) else INTERRUPTED)
        row["simulated"] = bool(row["simulated"])
        found.append(SessionSummary(**row))
    return found


def evidence(summaries: list[SessionSummary]) -> list[SessionSummary]:
    """What trends and advice rest on: simulated sessions count only for a patient who has no real one."""
    return [summary for summary in summaries if not summary.simulated] or summaries


def part_of(database: Database, session: int, table: str) -> list[dict[str, Any]]:
    rows = database.rows(f"SELECT * FROM {table} WHERE session = ? ORDER BY t_s", [session])
    return [{name: value for name, value in row.items() if name != "session"} for row in rows]


def samples_of(database: Database, session: int) -> list[Samples]:
    chunks = []
    for row in part_of(database, session, "samples"):
        table = np.frombuffer(row["data"], "<f4").reshape(-1, row["width"]).astype(float)
        gyro_rads = table[:, 4:] if row["width"] == 7 else None
        chunks.append(Samples(row["t_s"] + table[:, 0], row["rate_hz"], table[:, 1:4], gyro_rads))
    return chunks


def sets_flown(database: Database, patient: Patient) -> int:
    """Finished sets, which is how far the journey has come."""
    sql = """SELECT count(*) AS n FROM sessions s JOIN sets t ON t.session = s.id WHERE patient = ?
        AND target = (SELECT count(*) FROM repetitions WHERE session = s.id AND set_number = t.number)"""
    return int(database.rows(sql, [patient.id])[0]["n"])


def open_alerts(database: Database) -> list[dict[str, Any]]:
    return database.rows(
        """SELECT a.uid, kind, name AS patient, started_utc + t_s AS utc_s, utc_offset_s, simulated FROM alerts a
        JOIN sessions s ON s.id = session JOIN patients p ON p.id = patient WHERE NOT acknowledged ORDER BY utc_s"""
    )


def acknowledge(database: Database, alert: str) -> None:
    database.rows("UPDATE alerts SET acknowledged = 1 WHERE uid = ?", [alert])
