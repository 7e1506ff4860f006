"""Suggests the next step of a prescription to the therapist. Nothing here changes one."""

from dataclasses import dataclass

from msgspec.structs import replace

from care.exercise.events import Outcome
from care.exercise.prescription import Drill, Prescription
from care.records.database import Database
from care.records.history import RUNNING, SessionSummary, evidence

# Lung Foundation Australia: build to three sets, then add half a kilogram; aim for a breathlessness of 2 to 3.
MOST_SETS, WEIGHT_STEP_KG, COMFORTABLE = 3, 0.5, 3.0
SESSIONS = 2


@dataclass(frozen=True)
class Suggestion:
    text: str
    proposal: Prescription | None = None


def suggest(database: Database, prescription: Prescription, history: list[SessionSummary]) -> Suggestion:
    recent = [session for session in evidence(history) if session.outcome != RUNNING][-SESSIONS:]
    if any(session.alerts or session.outcome == Outcome.LIMIT for session in recent):
        return Suggestion("Review before progressing: a recent session met a limit or a warning sign.")
    if len(recent) < SESSIONS or not all(_followed(database, session, prescription) for session in recent):
        return Suggestion("No change yet: it takes two full sessions in a row on this prescription.")
    if any(session.breathlessness is None for session in recent):
        return Suggestion("No change yet: breathlessness was not rated in both of the last two sessions.")
    if any((session.breathlessness or 0) > COMFORTABLE for session in recent):
        return Suggestion("No change yet: breathlessness rose above 3 in one of the last two sessions.")
    proposal = replace(prescription, drills=tuple(_harder(drill) for drill in prescription.drills))
    steps = {"a set" if drill.sets < MOST_SETS else "0.5 kg" for drill in prescription.drills}
    return Suggestion(
        f"Consider adding {' or '.join(sorted(steps))}: two full sessions, breathlessness 3 or less.", proposal
    )


def _followed(database: Database, session: SessionSummary, prescription: Prescription) -> bool:
    """Every set as it is prescribed today: not eased, and not with a lighter dumbbell."""
    done = database.rows("SELECT * FROM sets WHERE session = ? ORDER BY number", [session.id])
    planned = [drill for drill in prescription.drills for _ in range(drill.sets)]
    return (session.reps, len(done)) == (prescription.total_reps, len(planned)) and all(
        row["exercise"] == drill.exercise and (row["weight_kg"] or 0) >= (drill.weight_kg or 0)
        for row, drill in zip(done, planned, strict=True)
    )


def _harder(drill: Drill) -> Drill:
    if drill.sets < MOST_SETS:
        return replace(drill, sets=drill.sets + 1)
    return replace(drill, weight_kg=(drill.weight_kg or 0) + WEIGHT_STEP_KG)
