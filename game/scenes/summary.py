"""The end of a session: today beside last time, or calm advice."""

from care.exercise.events import Outcome
from care.exercise.session import Session
from care.records.history import SessionSummary
from care.records.patients import GUEST
from care.safety.alerts import Kind
from game.names import first_name
from game.scenes.session_cards import CARD, MIDDLE
from game.stage import SOFT_INK, TEAL, Stage
from game.words import say


def draw_summary(
    stage: Stage, session: Session, today: SessionSummary | None, last_time: SessionSummary | None
) -> None:
    """`today` is None if the records could not keep it."""
    stage.card(CARD)
    if topic := _advice(session):
        stage.text(say(f"summary_{topic}"), (MIDDLE, 268), 68, within=1160)
        stage.paragraph(say(f"advice_{topic}"), (MIDDLE, 380), 52, CARD[2] - 160)
        return
    outcome, name = session.ending.outcome if session.ending else Outcome.STOPPED, today.patient if today else GUEST
    nameless = outcome is Outcome.COMPLETED and name == GUEST
    stage.text(
        say("summary_guest" if nameless else f"summary_{outcome}", name=first_name(name)),
        (MIDDLE, 268),
        68,
        within=1160,
    )
    for row, label in enumerate(("lifts", "reach", "breathlessness")):
        stage.text(say(label), (CARD[0] + 110, 470 + 104 * row), 48, bold=False, anchor="midleft", within=440)
    for x, title, stored, colour in ((1380, "today", today, TEAL), (1690, "last_time", last_time, SOFT_INK)):
        if stored:
            stage.text(say(title), (x, 380), 40, SOFT_INK, bold=False)
            for row, figure in enumerate(_figures(stored)):
                stage.text(figure, (x, 470 + 104 * row), 76 if stored is today else 56, colour, within=290)


def _advice(session: Session) -> str | None:
    if session.warning:
        return "unwell" if session.warning is Kind.UNWELL else "limit"
    reason = session.ending.reason if session.ending else None
    return reason if reason in ("resting", Kind.RECORDS_FAILING) else None


def _figures(session: SessionSummary) -> tuple[str, str, str]:
    reach = say("not_given") if session.range_m is None else say("centimetres", cm=100 * session.range_m)
    return (
        str(session.reps),
        reach,
        say("not_given") if session.breathlessness is None else f"{session.breathlessness:g}",
    )
