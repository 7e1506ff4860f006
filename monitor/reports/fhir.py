"""One patient as a FHIR R4 bundle. What has no confirmed standard code gets one of our own."""

import uuid
from collections import Counter
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import groupby
from typing import Any

from care.records import history
from care.records.alerts import alerts_of
from care.records.corrections import Correction, corrections_of
from care.records.database import Database
from care.records.days import ACTIVE, DAY_S, minutes_of
from care.records.history import SessionSummary
from care.records.patients import Patient
from care.records.times import local_time
from care.safety.alerts import About, describe, meaning_of
from monitor.terms import correction, term

Resource = dict[str, Any]
LOINC, SNOMED, UCUM, OURS = (
    "http://loinc.org",
    "http://snomed.info/sct",
    "http://unitsofmeasure.org",
    "urn:liftwell:measure",
)
CATEGORIES = "http://terminology.hl7.org/CodeSystem/observation-category"
TEST_DATA = {"security": [{"system": "http://terminology.hl7.org/CodeSystem/v3-ActReason", "code": "HTEST"}]}
# Marks a value that somebody read from a clip and typed in.
TYPED = {"method": {"coding": [{"system": "urn:liftwell:method", "code": "typed"}], "text": "Typed in"}}
SPO2 = [(LOINC, "2708-6"), (LOINC, "59408-5")]
RATED = {"at_rest": "breathlessness", "after_set": "breathlessness"}

# For each measure: its name, category, unit and codes.
MEASURES = {
    "duration": ("Exercise duration", "activity", "min", [(LOINC, "55411-3")]),
    "type": ("Exercise type", "activity", "", [(LOINC, "73985-4")]),
    "repetitions": ("Repetitions", "activity", "{count}", [(OURS, "repetitions")]),
    "spo2": ("Lowest oxygen saturation in the session", "vital-signs", "%", SPO2),
    "spo2_percent": ("Oxygen saturation", "vital-signs", "%", SPO2),
    "pulse_bpm": ("Heart rate", "vital-signs", "/min", [(LOINC, "8867-4")]),
    "oxygen_lpm": ("Inhaled oxygen flow rate", "vital-signs", "L/min", [(LOINC, "3151-8")]),
    "feeling": ("How the patient felt before the session", "survey", "", [(OURS, "feeling")]),
    "lighter": ("Lighter day taken", "activity", "", [(OURS, "lighter-day")]),
    "alert": ("Alert about the patient", "activity", "", [(OURS, "alert")]),
    "pulse": ("Heart rate at the start of the session", "vital-signs", "/min", [(LOINC, "8867-4")]),
    "peak_pulse": ("Peak heart rate in the session", "activity", "/min", [(LOINC, "55426-1")]),
    "at_rest": ("Breathlessness at rest, 0 to 10", "survey", "{score}", [(LOINC, "64113-4")]),
    "after_set": (
        "Breathlessness after a set, 0 to 10",
        "survey",
        "{score}",
        [(OURS, "breathlessness-after-set"), (SNOMED, "397702004")],
    ),
    "moderate": ("Moderate activity in the day", "activity", "min", [(LOINC, "77592-4")]),
    "vigorous": ("Vigorous activity in the day", "activity", "min", [(LOINC, "77593-2")]),
}


def bundle(database: Database, patient: Patient) -> Resource:
    person: Resource = {"resourceType": "Patient", "id": patient.uid, "name": [{"text": patient.name}]}
    if born := patient.birth_date or patient.birth_year:
        person["birthDate"] = str(born)
    if patient.hospital_number:
        person["identifier"] = [{"type": {"text": "Hospital number"}, "value": patient.hospital_number}]
    observations = [made for session in history.sessions(database, patient) for made in _of_session(database, session)]
    for others in (_typed_readings, _alerts, _of_days):
        observations += others(database, patient)
    for observation in observations:
        # The same observation gets the same identity in every export.
        observation["id"] = str(uuid.uuid5(uuid.UUID(patient.uid), observation["id"]))
        observation["subject"] = {"reference": f"urn:uuid:{patient.uid}"}
    entries = [{"fullUrl": f"urn:uuid:{resource['id']}", "resource": resource} for resource in (person, *observations)]
    return {
        "resourceType": "Bundle",
        "type": "collection",
        "timestamp": _stamp(datetime.now().astimezone()),
        "entry": entries,
    }


def _of_session(database: Database, session: SessionSummary) -> Iterator[Resource]:
    latest: dict[object, Correction] = {(made.field, made.place): made for made in corrections_of(database, session.id)}

    def at(t_s: float) -> str:
        return _stamp(session.started + timedelta(seconds=t_s))

    def observed(measure: str, value: float | str | None, when: Resource, which: object = "") -> Resource:
        made = _observation(measure, value, when, f"{session.uid} {which}", session.simulated)
        if corrected := latest.get(("feeling", 0) if measure == "feeling" else (RATED.get(measure), which)):
            made |= {"status": "corrected", "note": [{"text": correction(corrected)}]}
        return made

    whole = {"effectivePeriod": {"start": at(0), "end": at(session.duration_s)}}
    sets, vitals, ratings, notes = (
        history.part_of(database, session.id, table) for table in ("sets", "vitals", "ratings", "notes")
    )
    remarks = [{"time": at(note["t_s"]), "text": note["text"]} for note in notes if note["text"].strip()]
    yield observed("duration", round(session.duration_s / 60, 1), whole) | ({"note": remarks} if remarks else {})
    yield observed("repetitions", session.reps, whole)
    if session.feeling:
        yield observed("feeling", term(session.feeling), {"effectiveDateTime": at(0)})
    if session.lighter:
        yield observed("lighter", "Yes", whole)
    for exercise in dict.fromkeys(row["exercise"] for row in sets):
        yield observed("type", term(exercise) or "Unknown", whole, exercise)
    for n, rating in enumerate(ratings):
        yield observed(
            "after_set" if rating["after_set"] else "at_rest",
            rating["breathlessness"],
            {"effectiveDateTime": at(rating["t_s"])},
            n,
        )
    if saturations := [row for row in vitals if row["spo2_percent"] is not None]:
        lowest = min(saturations, key=lambda row: row["spo2_percent"])
        yield _marked(
            observed("spo2", lowest["spo2_percent"], {"effectiveDateTime": at(lowest["t_s"])}), lowest["typed"]
        )
    if first := next((row for row in vitals if row["pulse_bpm"] is not None), None):
        yield _marked(observed("pulse", first["pulse_bpm"], {"effectiveDateTime": at(first["t_s"])}), first["typed"])
        yield _marked(observed("peak_pulse", session.highest_pulse_bpm, whole), session.highest_pulse_typed)


def _marked(observation: Resource, typed: bool) -> Resource:
    return observation | TYPED if typed else observation


def _typed_readings(database: Database, patient: Patient) -> Iterator[Resource]:
    latest: dict[object, Correction] = {
        (session.uid, made.field, made.place): made
        for session in history.sessions(database, patient)
        for made in corrections_of(database, session.id)
    }
    places, at_once = Counter[str | None](), Counter[str]()
    for reading in history.readings_of(database, patient, typed_only=True):
        when, key = {"effectiveDateTime": _stamp(reading.when)}, f"typed {reading.when.timestamp():.3f}"
        for measure in ("spo2_percent", "pulse_bpm", "oxygen_lpm"):
            corrected = latest.get((reading.session or "", measure, places[reading.session]))
            if (value := getattr(reading, measure)) is not None or corrected:
                made = _observation(measure, value, when, f"{key} {at_once[key]}", reading.simulated) | TYPED
                yield made | ({"status": "corrected", "note": [{"text": correction(corrected)}]} if corrected else {})
        places[reading.session] += 1
        at_once[key] += 1


def _alerts(database: Database, patient: Patient) -> Iterator[Resource]:
    for alert in alerts_of(database, patient):
        if meaning_of(alert.kind).about is About.PATIENT:
            when = {"effectiveDateTime": _stamp(alert.when)}
            yield _observation("alert", describe(alert.kind, alert.value), when, alert.uid, alert.simulated)


def _of_days(database: Database, patient: Patient) -> Iterator[Resource]:
    worn = (minute for minute in minutes_of(database, patient) if minute.worn)
    for number, of_day in groupby(worn, lambda minute: (minute.start_utc + minute.utc_offset_s) // DAY_S):
        minutes, day = list(of_day), local_time(number * DAY_S, 0).date().isoformat()
        for intensity in ACTIVE:
            count, simulated = sum(m.intensity == intensity for m in minutes), any(m.simulated for m in minutes)
            yield _observation(intensity, count, {"effectiveDateTime": day}, day, simulated)


def _observation(measure: str, value: float | str | None, when: Resource, key: str, simulated: bool) -> Resource:
    name, category, unit, codes = MEASURES[measure]
    made: Resource = {"resourceType": "Observation", "id": f"{measure} {key}", "status": "final", **when}
    made["category"] = [{"coding": [{"system": CATEGORIES, "code": category}]}]
    made["code"] = {"coding": [{"system": system, "code": code} for system, code in codes], "text": name}
    if value is None:
        made["dataAbsentReason"] = {
            "coding": [{"system": "http://terminology.hl7.org/CodeSystem/data-absent-reason", "code": "unknown"}]
        }
    elif isinstance(value, str):
        made["valueCodeableConcept"] = {"text": value}
    else:
        made["valueQuantity"] = {"value": value, "unit": unit.strip("{}"), "system": UCUM, "code": unit}
    return made | ({"meta": TEST_DATA} if simulated else {})


def _stamp(moment: datetime) -> str:
    return moment.isoformat(timespec="seconds")
