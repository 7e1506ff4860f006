"""Patients and their prescriptions."""

import time
import unicodedata
import uuid
from dataclasses import asdict, dataclass, field, replace
from datetime import date

import msgspec

from care.exercise.prescription import Prescription, validated
from care.records.database import Database
from devices.errors import LiftwellError

GUEST = "Guest"
LONGEST_NAME = 100
COLUMNS = "id, uid, name, birth_year, resting_pulse_bpm, highest_pulse_bpm, note"


@dataclass(frozen=True)
class Patient:
    name: str
    birth_year: int | None = None
    resting_pulse_bpm: int | None = None
    highest_pulse_bpm: int | None = None
    note: str = ""
    id: int | None = None
    uid: str = field(default_factory=lambda: str(uuid.uuid4()))

    @property
    def pulse_range_bpm(self) -> tuple[float, float] | None:
        """Rest and maximum, for pulse zones. A maximum that was not measured is 210 − 0.65 × age."""
        by_age = 210 - 0.65 * (date.today().year - self.birth_year) if self.birth_year else None
        highest = self.highest_pulse_bpm or by_age
        rest = self.resting_pulse_bpm
        return (rest, highest) if rest and highest and highest > rest else None


def _key(name: str) -> str:
    return unicodedata.normalize("NFKC", " ".join(name.split())).casefold()


def all_patients(database: Database) -> list[Patient]:
    return [Patient(**row) for row in database.rows(f"SELECT {COLUMNS} FROM patients ORDER BY name_key")]


def find_patient(database: Database, name: str) -> Patient | None:
    """Letter case and spacing do not matter."""
    _check_name(name)
    rows = database.rows(f"SELECT {COLUMNS} FROM patients WHERE name_key = ?", [_key(name)])
    return Patient(**rows[0]) if rows else None


def known_patient(database: Database, name: str) -> Patient:
    if patient := find_patient(database, name):
        return patient
    raise LiftwellError(f"There is no patient named {name!r}; see 'liftwell history' or the monitor for the names.")


def find_or_add_patient(database: Database, name: str) -> Patient:
    with database.transaction():
        return find_patient(database, name) or save_patient(database, Patient(name))


def patient_named_by(database: Database, station: str, name: str) -> Patient:
    """Every station has a guest, and they are not one person."""
    return find_or_add_patient(database, f"{GUEST} at {station}" if name == GUEST else name)


def save_patient(database: Database, patient: Patient) -> Patient:
    if patient.birth_year is not None and not 1900 <= patient.birth_year <= date.today().year:
        raise LiftwellError(f"{patient.birth_year} is no year of birth; give one from 1900 to this year.")
    if (patient.highest_pulse_bpm or 999) < (patient.resting_pulse_bpm or 0) + 20:
        raise LiftwellError("The maximum pulse must be at least 20 above the resting pulse; correct one of them.")
    patient = replace(patient, name=patient.name.strip())
    row = asdict(patient) | {"name_key": _key(patient.name)}
    with database.transaction():
        if (namesake := find_patient(database, patient.name)) and namesake.id != patient.id:
            raise LiftwellError(f"There is already a patient named {namesake.name!r}; add a number or an initial.")
        if patient.id is None:
            return replace(patient, id=database.insert("patients", row))
        database.update("patients", row, id=patient.id)
    return patient


def _check_name(name: str) -> None:
    if not 0 < len(name.strip()) <= LONGEST_NAME or any(unicodedata.category(c) in ("Cc", "Cs") for c in name):
        raise LiftwellError(f"A patient's name must be one line of 1 to {LONGEST_NAME} characters; type it again.")


def erase_patient(database: Database, patient: Patient) -> None:
    """Overwrites the data in the file, too. Back-ups and exports are not touched."""
    database.rows("DELETE FROM patients WHERE id = ?", [patient.id])
    database.rows("PRAGMA wal_checkpoint(TRUNCATE)")


def prescription_of(database: Database, patient: Patient) -> Prescription:
    rows = database.rows("SELECT plan FROM prescriptions WHERE patient = ? ORDER BY id DESC LIMIT 1", [patient.id])
    return msgspec.json.decode(rows[0]["plan"], type=Prescription) if rows else Prescription()


def prescribe(database: Database, patient: Patient, prescription: Prescription) -> None:
    """Earlier prescriptions are kept."""
    plan = msgspec.json.encode(validated(prescription)).decode()
    database.insert("prescriptions", {"patient": patient.id, "made_utc": time.time(), "plan": plan})
