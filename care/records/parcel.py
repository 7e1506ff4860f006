"""A finished session, packed to travel from a station's records to the therapist's. Raw samples stay behind."""

from typing import Annotated, Any

import msgspec
from msgspec import Meta, Struct

from care.exercise.prescription import Prescription
from care.records import alerts
from care.records.database import Database
from care.records.history import part_of
from care.records.journal import is_running
from care.records.patients import LONGEST_NAME, patient_named_by

Text = Annotated[str, Meta(max_length=1000)]
Number = Annotated[float, Meta(ge=-1e9, le=1e9)]
Count = Annotated[int, Meta(ge=0, le=1_000_000)]
Uid = Annotated[str, Meta(pattern=r"^[0-9a-f-]{8,40}$")]
Utc = Annotated[float, Meta(ge=86400, le=1e10)]
Maybe = Number | None


class SetRow(Struct, array_like=True):
    t_s: Number
    number: Count
    exercise: Text
    arm: Text
    weight_kg: Maybe
    lifted: Text
    target: Count


class RepetitionRow(Struct, array_like=True):
    t_s: Number
    number: Count
    set_number: Count
    range_m: Maybe
    up_s: Maybe
    hold_s: Maybe
    down_s: Maybe
    peak_velocity_ms: Maybe


class RatingRow(Struct, array_like=True):
    t_s: Number
    after_set: Count
    breathlessness: Maybe


class VitalsRow(Struct, array_like=True):
    t_s: Number
    spo2_percent: Maybe
    pulse_bpm: Maybe
    oxygen_lpm: Maybe = None
    typed: Count = 0


class AlertRow(Struct, array_like=True):
    t_s: Number
    uid: Uid
    kind: Text
    acknowledged: Count
    value: Maybe = None


class NoteRow(Struct, array_like=True):
    t_s: Number
    text: Text


class Parcel(Struct):
    uid: Uid
    patient: Annotated[str, Meta(max_length=LONGEST_NAME)]
    started_utc: Utc
    utc_offset_s: Annotated[int, Meta(gt=-86400, lt=86400)]
    duration_s: Number
    plan: Prescription
    simulated: bool
    feeling: Text | None
    outcome: Text | None
    reason: Text | None
    sets: list[SetRow]
    repetitions: list[RepetitionRow]
    ratings: list[RatingRow]
    vitals: list[VitalsRow]
    alerts: list[AlertRow]
    notes: list[NoteRow]
    lighter: bool = False


PARTS: dict[str, type[Struct]] = {
    "sets": SetRow,
    "repetitions": RepetitionRow,
    "ratings": RatingRow,
    "vitals": VitalsRow,
    "alerts": AlertRow,
    "notes": NoteRow,
}


def undelivered(database: Database, most: int) -> list[Parcel]:
    """Sessions that the therapist has not confirmed. One whose summary is still up may yet gain readings."""
    sql = "SELECT s.*, name FROM sessions s JOIN patients p ON p.id = patient WHERE NOT delivered ORDER BY s.id"
    over = [row for row in database.rows(sql) if not is_running(database, row["uid"])]
    parcels = []
    for row in over[:most]:
        fields: dict[str, Any] = row | {table: _rows(database, row["id"], table) for table in PARTS}
        fields |= {"patient": row["name"], "plan": msgspec.json.decode(row["plan"], type=Prescription)}
        fields |= {"simulated": bool(row["simulated"]), "lighter": bool(row["lighter"])}
        parcels.append(Parcel(**{name: fields[name] for name in Parcel.__struct_fields__}))
    return parcels


def _rows(database: Database, session: int, table: str) -> list[Any]:
    kind = PARTS[table]
    return [kind(*(row[name] for name in kind.__struct_fields__)) for row in part_of(database, session, table)]


def mark_delivered(database: Database, uid: str) -> None:
    database.rows("UPDATE sessions SET delivered = 1 WHERE uid = ?", [uid])


def unpack(database: Database, parcel: Parcel, station: str) -> None:
    """Stores it unless it is there already, so a parcel may arrive any number of times."""
    with database.transaction():
        if database.rows("SELECT 1 FROM sessions WHERE uid = ?", [parcel.uid]):
            return
        patient = patient_named_by(database, station, parcel.patient)
        row = {name: value for name, value in msgspec.structs.asdict(parcel).items() if name not in PARTS}
        plan = msgspec.json.encode(parcel.plan).decode()
        session = database.insert("sessions", row | {"patient": patient.id, "plan": plan, "delivered": True})
        for table in PARTS.keys() - {"alerts"}:
            for part in getattr(parcel, table):
                database.insert(table, {"session": session, **msgspec.structs.asdict(part)})
        for raised in parcel.alerts:  # The monitor may have stored some as they were raised.
            alert = alerts.Alert(
                **msgspec.structs.asdict(raised),
                patient=patient.uid,
                session=parcel.uid,
                utc_s=parcel.started_utc + raised.t_s,
                utc_offset_s=parcel.utc_offset_s,
                simulated=parcel.simulated,
            )
            alerts.store(database, alert)
