"""A patient's trends, for each exercise and arm: a curl's range says nothing of a side raise's."""

from dataclasses import dataclass
from datetime import datetime

from care.records.database import Database
from care.records.history import SessionSummary
from care.records.patients import Patient

MEASURES = """
    SELECT t.session, exercise, arm, count(*) AS reps, count(weight_kg) AS weighed, sum(weight_kg) AS volume_kg,
        100 * avg(range_m) AS range_cm, avg(up_s + down_s) AS tempo_s,
        max((SELECT max(breathlessness) FROM ratings WHERE session = t.session AND after_set = t.number)) AS breathless
    FROM sessions s JOIN sets t ON t.session = s.id
        JOIN repetitions r ON r.session = t.session AND r.set_number = t.number
    WHERE patient = ? AND started_utc >= ? GROUP BY t.session, exercise, arm ORDER BY min(t.number)
"""


@dataclass(frozen=True)
class Trend:
    exercise: str
    arm: str
    times: list[datetime]
    measures: dict[str, list[float | None]]  # By title, with a value for each time.


def trends(database: Database, patient: Patient, sessions: list[SessionSummary]) -> list[Trend]:
    """Over those sessions. The exercise that was done most lately comes first."""
    by_id = {session.id: session for session in sessions}
    rows = database.rows(MEASURES, [patient.id, min((s.started.timestamp() - 1 for s in sessions), default=0)])
    rows = sorted((row for row in rows if row["session"] in by_id), key=lambda row: by_id[row["session"]].started)
    found = []
    for exercise, arm in dict.fromkeys((row["exercise"], row["arm"]) for row in rows):
        own = [row for row in rows if (row["exercise"], row["arm"]) == (exercise, arm)]
        # Weight times repetitions, where every set has a weight.
        weighed = all(row["weighed"] == row["reps"] and row["volume_kg"] for row in own)
        volume = "Volume, kg lifted" if weighed else "Volume, repetitions"
        measures = {
            volume: [row["volume_kg" if weighed else "reps"] for row in own],
            "Range, cm": [row["range_cm"] for row in own],
            "Tempo, s a repetition": [row["tempo_s"] for row in own],
            "Breathlessness after sets": [row["breathless"] for row in own],
            "Session’s lowest SpO2, %": [by_id[row["session"]].lowest_spo2_percent for row in own],
        }
        found.append(Trend(exercise, arm, [by_id[row["session"]].started for row in own], measures))
    return sorted(found, key=lambda trend: trend.times[-1], reverse=True)
