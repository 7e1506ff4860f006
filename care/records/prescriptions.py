"""Each patient's prescriptions. Earlier versions are kept."""

import time

import msgspec
from msgspec import Struct

from care.exercise.prescription import Prescription, validated
from care.records import outbox
from care.records.database import Database
from care.records.outbox import Item
from care.records.patients import Patient, as_stored
from care.records.wire import Count, Stamp, Utc


class Prescribed(Struct, frozen=True):
    plan: Prescription
    version: Count  # For people. Two therapists may each make a version 3; the stamp tells those apart.
    stamp: Stamp
    made_utc: Utc


def prescriptions_of(database: Database, patient: Patient, most: int = -1) -> list[Prescribed]:
    """The latest first."""
    sql = "SELECT plan, version, stamp, made_utc FROM prescriptions WHERE patient = ? ORDER BY stamp DESC LIMIT ?"
    rows = database.rows(sql, [patient.id, most])
    return [Prescribed(msgspec.json.decode(row.pop("plan"), type=Prescription), **row) for row in rows]


def in_force(database: Database, patient: Patient) -> Prescribed | None:
    """None until a therapist has saved one."""
    return next(iter(prescriptions_of(database, patient, 1)), None)


def prescription_of(database: Database, patient: Patient) -> Prescription:
    """What a session follows: the defaults, if nothing is prescribed."""
    prescribed = in_force(database, patient)
    return prescribed.plan if prescribed else Prescription()


def prescribe(database: Database, patient: Patient, prescription: Prescription) -> Prescribed:
    plan = validated(prescription)
    with database.transaction():
        patient = as_stored(database, patient)
        sql = "SELECT coalesce(max(version), 0) AS version, coalesce(max(stamp), 0) AS stamp FROM prescriptions"
        (last,) = database.rows(f"{sql} WHERE patient = ?", [patient.id])
        prescribed = Prescribed(plan, last["version"] + 1, outbox.next_stamp(last["stamp"]), time.time())
        write_prescription(database, patient, prescribed)
    return prescribed


def write_prescription(database: Database, patient: Patient, prescribed: Prescribed) -> None:
    row = msgspec.structs.asdict(prescribed) | {"plan": msgspec.json.encode(prescribed.plan).decode()}
    database.insert("prescriptions", row | {"patient": patient.id})
    outbox.post(database, Item.CARD, patient.id)
