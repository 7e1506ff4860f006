"""A finished session, packed to travel from a station's records to the therapist's. Raw samples stay behind."""

from typing import Annotated, Any

import msgspec
from msgspec import Meta, Struct

from care.exercise.prescription import Prescription
from care.records.database import Database
from care.records.history import part_of
from care.records.journal import is_running
from care.records.patients import GUEST, LONGEST_NAME, find_or_add_patient

Text = Annotated[str, Meta(max_length=1000)]
Number = Annotated[float, Meta(ge=-1e9, le=1e9)]
Count = Annotated[int, Meta(ge=0, le=1_000_000)]
Uid = Annotated[str, Meta(pattern=r"^[0-9a-f-]{8,40}$")]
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


class AlertRow(Struct, array_like=True):
    t_s: Number
    uid: Uid
    kind: Text
    acknowledged: Count


class NoteRow(Struct, array_like=True):
    t_s: Number
    text: Text


class Parcel(Struct):
    uid: Uid
    patient: Annotated[str, Meta(max_length=LONGEST_NAME)]
    started_utc: Annotated[float, Meta(ge=86400, le=1e10)]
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


PARTS: dict[str, type[Struct]] = {
    "sets": SetRow,
    "repetitions": RepetitionRow,
    "ratings": RatingRow,
    "vitals": VitalsRow,
    "alerts": AlertRow,
    "notes": NoteRow,
}


def undelivered(database: Database, most: int) -> list[Parcel]:
    """Sessions that are over, however they ended, and that the therapist has not confirmed."""
    sql = "SELECT s.*, name FROM sessions s JOIN patients p ON p.id = patient WHERE NOT delivered ORDER BY s.id"
    over = [row for row in database.rows(sql) if row["outcome"] or not is_running(database, row["uid"])]
    parcels = []
    for row in over[:most]:
        parts = {table: [kind(**part) for part in part_of(database, row["id"], table)] for table, kind in PARTS.items()}
        plan = msgspec.json.decode(row["plan"], type=Prescription)
        fields: dict[str, Any] = (
            row | parts | {"patient": row["name"], "plan": plan, "simulated": bool(row["simulated"])}
        )
        parcels.append(Parcel(**{name: fields[name] for name in Parcel.__struct_fields__}))
    return parcels


def mark_delivered(database: Database, uid: str) -> None:
    database.rows("UPDATE sessions SET delivered = 1 WHERE uid = ?", [uid])


def unpack(database: Database, parcel: Parcel, station: str) -> None:
    """Stores it unless it is there already, so a parcel may arrive any number of times."""
    with database.transaction():
        if database.rows("SELECT 1 FROM sessions WHERE uid = ?", [parcel.uid]):
            return
        # Every station has a guest, and they are not one person.
        patient = find_or_add_patient(database, f"{GUEST} at {station}" if parcel.patient == GUEST else parcel.patient)
        row = {name: value for name, value in msgspec.structs.asdict(parcel).items() if name not in PARTS}
        plan = msgspec.json.encode(parcel.plan).decode()
        session = database.insert("sessions", row | {"patient": patient.id, "plan": plan, "delivered": True})
        for table in PARTS:
            for part in getattr(parcel, table):
                database.insert(table, {"session": session, **msgspec.structs.asdict(part)})
