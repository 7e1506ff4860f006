"""Suggests the next step of a prescription to the therapist. Nothing here changes one."""

from dataclasses import dataclass

from msgspec.structs import replace

from care.exercise.events import Outcome
from care.exercise.prescription import Drill, Prescription
from care.exercise.scenes import WORSE
from care.records.alerts import alerts_of
from care.records.database import Database
from care.records.history import RUNNING, SessionSummary, evidence, part_of, sessions
from care.records.patients import Patient
from care.safety.alerts import About, meaning_of

# Lung Foundation Australia: build to three sets, then add half a kilogram; aim for a breathlessness of 2 to 3.
MOST_SETS, WEIGHT_STEP_KG, COMFORTABLE = 3, 0.5, 3.0
SESSIONS = 2


@dataclass(frozen=True)
class Suggestion:
    text: str
    proposal: Prescription | None = None


def suggest(database: Database, patient: Patient, prescription: Prescription | None) -> Suggestion:
    if prescription is None:
        return Suggestion("Nothing is prescribed yet.")
    recent = [session for session in evidence(sessions(database, patient)) if session.outcome != RUNNING][-SESSIONS:]
    if objection := _objection(database, patient, prescription, recent):
        return Suggestion(objection)
    proposal = replace(prescription, drills=tuple(_harder(drill) for drill in prescription.drills))
    steps = " or ".join(sorted({"a set" if drill.sets < MOST_SETS else "0.5 kg" for drill in prescription.drills}))
    grounds = "two full simulated sessions" if recent[0].simulated else "two full sessions"
    return Suggestion(f"Consider adding {steps}: {grounds}, breathlessness 3 or less after every set.", proposal)


def _objection(
    database: Database, patient: Patient, prescription: Prescription, recent: list[SessionSummary]
) -> str | None:
    if any(session.reason == "short_of_breath" for session in recent):
        return "Review before progressing: a recent session was stopped for breathlessness."
    if any(session.outcome == Outcome.LIMIT for session in recent) or _alerted(database, patient, recent):
        return "Review before progressing: a limit or a warning sign was met lately."
    if any(session.feeling == WORSE for session in recent):
        return "Review before progressing: the patient felt a little worse in a recent session."
    if len(recent) < SESSIONS or not all(_followed(database, session, prescription) for session in recent):
        return "No change yet: it takes two full sessions in a row on this prescription."
    if not all(_rated_throughout(database, session, prescription) for session in recent):
        return "No change yet: breathlessness was not rated after every set of the last two sessions."
    if any((session.breathlessness or 0) > COMFORTABLE for session in recent):
        return "No change yet: breathlessness rose above 3 in one of the last two sessions."
    return None


def _alerted(database: Database, patient: Patient, recent: list[SessionSummary]) -> bool:
    """In those sessions or since, daily monitoring included. A trial with the simulator says nothing of a patient."""
    if not recent:
        return False
    return any(
        meaning_of(alert.kind).about is About.PATIENT and (recent[0].simulated or not alert.simulated)
        for alert in alerts_of(database, patient, recent[0].started.timestamp() - 1)
    )


def _followed(database: Database, session: SessionSummary, prescription: Prescription) -> bool:
    """Every set as it is prescribed today: not eased, and not with a lighter dumbbell."""
    done = part_of(database, session.id, "sets")
    planned = [drill for drill in prescription.drills for _ in range(drill.sets)]
    if (session.reps, len(done)) != (prescription.total_reps, len(planned)):
        return False
    return all(
        row["exercise"] == drill.exercise and (row["weight_kg"] or 0) >= (drill.weight_kg or 0)
        for row, drill in zip(done, planned, strict=True)
    )


def _rated_throughout(database: Database, session: SessionSummary, prescription: Prescription) -> bool:
    """The rating before exercise says nothing of how the dose was borne."""
    rated = {row["after_set"] for row in part_of(database, session.id, "ratings") if row["breathlessness"] is not None}
    return rated >= set(range(1, sum(drill.sets for drill in prescription.drills) + 1))


def _harder(drill: Drill) -> Drill:
    if drill.sets < MOST_SETS:
        return replace(drill, sets=drill.sets + 1)
    return replace(drill, weight_kg=(drill.weight_kg or 0) + WEIGHT_STEP_KG)
