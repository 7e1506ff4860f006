"""Packs a stretch of the outbox into a bundle, and takes in another computer's.

Taking a thing in twice changes nothing. A thing that cannot be taken is reported, and holds up no other.
"""

import time
from collections.abc import Callable
from functools import partial

import msgspec
from msgspec import Raw, Struct

from care.records import alerts, identity, outbox, parcel
from care.records.by_name import name_here
from care.records.cards import Card, card_of, take_card, take_stations_card
from care.records.database import ConflictError, Database
from care.records.hours import Hour, pack_hour, take_hour
from care.records.outbox import Entry, Item
from care.records.patients import Patient, patient_by_uid, patients_where, present_uid
from care.records.wire import Text, Uid

MOST_ENTRIES, ENOUGH_BYTES = 50, 200_000
THERAPIST = "therapist"  # The login that every therapist's computer shares.


class Former(Struct):
    uid: Uid
    became: Uid | None


class Bundle(Struct):
    """Each thing is left encoded, so that one that is malformed spoils only itself."""

    cards: list[Raw] = []
    things: list[tuple[Text, Raw]] = []


def pack(database: Database, after: int) -> tuple[Bundle, int]:
    """The entries that follow `after`, with the cards of their patients, and the number that they reach."""
    bundle, patients, size = Bundle(), {}, 0
    reached = outbox.head(database)
    entries = outbox.entries(database, after, MOST_ENTRIES)
    for place, entry in enumerate(entries, 1):
        patient = next(iter(patients_where(database, "id = ?", entry.patient)), None)
        if patient:
            patients[patient.uid] = patient
        if (thing := _thing(database, entry, patient)) is not None:
            bundle.things.append((entry.kind, encoded := Raw(msgspec.json.encode(thing))))
            size += len(encoded)
        if size > ENOUGH_BYTES or place == MOST_ENTRIES:
            reached = entry.seq
            break
    bundle.cards = [Raw(msgspec.json.encode(card_of(database, patient))) for patient in patients.values()]
    return bundle, reached


def _thing(database: Database, entry: Entry, patient: Patient | None) -> Struct | None:
    if entry.kind == Item.FORMER:
        return Former(entry.key, present_uid(database, entry.key))
    if patient is None:
        return None
    match entry.kind:
        case Item.SESSION:
            return parcel.pack(database, entry.key)
        case Item.ALERT:
            return alerts.alert_by_uid(database, entry.key)
        case Item.HOUR:
            return pack_hour(database, patient, int(entry.key))
    return None


def take(database: Database, bundle: Bundle, station: str | None) -> None:
    """`station` is the sender's login, or None for these records' own past."""
    for card in bundle.cards:
        attempt(database, station, "A patient's details", partial(_take_card, database, card, station))
    for kind, thing in bundle.things:
        attempt(database, station, f"A record ({kind[:20]})", partial(_take_thing, database, kind, thing, station))
    if any(kind == Item.FORMER for kind, _ in bundle.things):
        identity.scrub(database)


def attempt(database: Database, station: str | None, what: str, take_it: Callable[[], object]) -> None:
    try:
        with database.transaction():
            take_it()
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError, ConflictError) as error:
        reason = "it contradicts itself, or names no patient" if isinstance(error, ConflictError) else str(error)[:200]
        report(database, station or "a restore", f"{what} could not be taken in, and is still there: {reason}.")


def report(database: Database, station: str, words: str) -> None:
    """For the therapist to read. It must name no patient, since erasure does not reach it."""
    database.insert("refusals", {"station": station, "words": words, "utc_s": time.time()}, or_replace=True)


def _take_card(database: Database, raw: Raw, station: str | None) -> None:
    card = msgspec.json.decode(raw, type=Card)
    if station is None:
        take_card(database, card)
    elif station == THERAPIST:
        take_card(database, msgspec.structs.replace(card, name=name_here("another computer", card.name)))
    else:
        take_stations_card(database, card, station)


def _take_thing(database: Database, kind: str, raw: Raw, station: str | None) -> None:
    trusted = station in (None, THERAPIST)
    if kind == Item.FORMER:
        if trusted:
            take_former(database, msgspec.json.decode(raw, type=Former))
    elif kind == Item.SESSION:
        session = msgspec.json.decode(raw, type=parcel.Parcel)
        if patient := _owner(database, session.patient_uid or ""):
            parcel.unpack(database, session, patient)
    elif kind == Item.ALERT:
        alert = msgspec.json.decode(raw, type=alerts.Alert)
        if _owner(database, alert.patient):
            alerts.store(database, alert)
    elif kind == Item.HOUR:
        hour = msgspec.json.decode(raw, type=Hour)
        if patient := _owner(database, hour.patient):
            take_hour(database, patient, hour)
    else:
        raise msgspec.DecodeError("it is from a newer Liftwell")


def take_former(database: Database, former: Former) -> None:
    if former.became is None:
        identity.erase(database, former.uid)
    else:
        identity.join(database, former.uid, former.became)


def _owner(database: Database, uid: str) -> Patient | None:
    """None if they were erased: what arrives for them is let go."""
    patient = patient_by_uid(database, uid)
    if patient is None and present_uid(database, uid):
        raise ConflictError("The record names no patient.")
    return patient
