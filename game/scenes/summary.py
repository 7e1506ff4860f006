"""The end of a session: today beside last time, or calm advice."""

from care.exercise.events import Ended, Outcome
from care.exercise.safety import Danger
from care.exercise.scenes import WARNING_SIGNS
from care.records.history import SessionSummary
from care.records.patients import GUEST
from game.scenes.session_cards import CARD, MIDDLE
from game.stage import SOFT_INK, TEAL, Stage
from game.words import say


def draw_summary(stage: Stage, ending: Ended, today: SessionSummary, last_time: SessionSummary | None) -> None:
    stage.card(CARD)
    advice = _advice(ending)
    outcome = Outcome.LIMIT if advice and ending.outcome is not Outcome.UNWELL else ending.outcome
    nameless = outcome is Outcome.COMPLETED and today.patient == GUEST
    stage.text(
        say("summary_guest" if nameless else f"summary_{outcome}", name=today.patient), (MIDDLE, 268), 68, within=1160
    )
    if advice:
        stage.paragraph(say(advice), (MIDDLE, 380), 52, CARD[2] - 160)
        return
    for row, label in enumerate(("lifts", "reach", "breathlessness")):
        stage.text(say(label), (CARD[0] + 110, 470 + 104 * row), 48, bold=False, anchor="midleft", within=440)
    for x, title, session, colour in ((1380, "today", today, TEAL), (1690, "last_time", last_time, SOFT_INK)):
        if session:
            stage.text(say(title), (x, 380), 40, SOFT_INK, bold=False)
            for row, figure in enumerate(_figures(session)):
                stage.text(figure, (x, 470 + 104 * row), 76 if session is today else 56, colour, within=290)


def _advice(ending: Ended) -> str | None:
    if ending.reason in (*WARNING_SIGNS, Danger.OXYGEN_VERY_LOW):
        return "advice_urgent"
    if ending.outcome is Outcome.LIMIT or ending.reason == "short_of_breath":
        return "advice_limit"
    return "advice_unwell" if ending.outcome is Outcome.UNWELL else None


def _figures(session: SessionSummary) -> tuple[str, str, str]:
    reach = say("not_given") if session.range_m is None else say("centimetres", cm=100 * session.range_m)
    return (
        str(session.reps),
        reach,
        say("not_given") if session.breathlessness is None else f"{session.breathlessness:g}",
    )
