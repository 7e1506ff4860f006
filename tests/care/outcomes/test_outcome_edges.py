"""Progression and warning signs at their edges, from records written without a station."""

from contextlib import closing
from datetime import datetime

import pytest

from care.exercise import events
from care.exercise.events import Outcome
from care.exercise.prescription import Drill, Prescription
from care.exercise.session import Past
from care.outcomes.progression import suggest
from care.outcomes.warning_signs import past_of
from care.records import alerts, patients
from care.records.alerts import Alert
from care.records.journal import Journal

MIDNIGHT = datetime(2026, 1, 14).timestamp()
HOUR, DAY = 3600, 86400
PLAN = Prescription((Drill(sets=1, reps=1, weight_kg=1.0),))


@pytest.fixture
def patient(database):
    return patients.find_or_add_patient(database, "Sample")


@pytest.fixture
def play(database, patient):
    def play(day, plan=PLAN, *, weight_kg=1.0, rating=2, feeling="as_usual", outcome=Outcome.COMPLETED, **options):
        started = datetime.fromtimestamp(MIDNIGHT + day * DAY).astimezone()
        who, simulated = options.get("who", patient), options.get("simulated", False)
        with closing(Journal(database, who, plan, started, simulated=simulated)) as journal:
            journal.write(events.Checked(feeling), 0)
            for number, drill in enumerate((each for each in plan.drills for _ in range(each.sets)), 1):
                journal.write(events.SetBegan(number, drill, 1, weight_kg, ""), number)
                journal.write(events.Counted(number, 1, number), number)
                journal.write(events.Rated(number, rating), number)
            journal.write(events.Ended(outcome, None), 60)

    return play


@pytest.fixture
def alert(database, patient):
    def alert(kind, utc_s, *, simulated=False):
        alerts.store(database, Alert(kind, kind, patient.uid, utc_s, 0, simulated))

    return alert


@pytest.mark.parametrize(
    ("prescribed_kg", "lifted_kg", "suggested"),
    [(1.0, None, False), (1.0, 0.5, False), (1.0, 2.0, True), (None, 0.5, True), (None, None, True)],
)
def test_a_lighter_or_unknown_dumbbell_is_no_evidence(database, patient, play, prescribed_kg, lifted_kg, suggested):
    plan = Prescription((Drill(sets=1, reps=1, weight_kg=prescribed_kg),))
    for day in (0, 1):
        play(day, plan, weight_kg=lifted_kg, rating=0)
    assert bool(suggest(database, patient, plan).proposal) is suggested


def test_each_drill_gets_its_own_next_step(database, patient, play):
    plan = Prescription((Drill(sets=3, reps=1, weight_kg=1.0), Drill("press", sets=2, reps=1)))
    for day in (0, 1):
        play(day, plan)
    suggestion = suggest(database, patient, plan)
    assert [(drill.sets, drill.weight_kg) for drill in suggestion.proposal.drills] == [(3, 1.5), (3, None)]
    assert suggestion.text.startswith("Consider adding 0.5 kg or a set: two full sessions,")


def test_a_running_session_and_another_patients_are_left_out(database, patient, play):
    play(0)
    play(1)
    play(2, rating=6, who=patients.find_or_add_patient(database, "Another sample"))
    with closing(Journal(database, patient, PLAN, datetime.now().astimezone(), simulated=False)):
        assert suggest(database, patient, PLAN).proposal


def test_a_session_that_ended_at_a_limit_is_an_objection_even_if_its_alert_is_missing(database, patient, play):
    play(0, outcome=Outcome.LIMIT)
    play(1)
    assert "a limit or a warning sign" in suggest(database, patient, PLAN).text


@pytest.mark.parametrize("simulated", [False, True])
@pytest.mark.parametrize(("after_s", "suggested"), [(0, False), (-2, True)])
def test_alerts_count_from_the_first_moment_of_the_two_sessions(
    database, patient, play, alert, after_s, suggested, simulated
):
    for day in (0, 1):
        play(day, simulated=simulated)
    alert("oxygen_low", MIDNIGHT + after_s, simulated=simulated)
    assert bool(suggest(database, patient, PLAN).proposal) is suggested


@pytest.mark.parametrize(
    ("pain_s", "now_s", "stands"),
    [
        (0, DAY - 0.5, True),
        (-0.25, DAY - 0.5, False),
        (-HOUR, 5 * HOUR, True),
        (-HOUR, 5 * HOUR + 1, False),
    ],
)
def test_a_warning_sign_stands_for_that_day_or_for_six_hours(database, patient, alert, pain_s, now_s, stands):
    alert("pain", MIDNIGHT + pain_s)
    assert past_of(database, patient, MIDNIGHT + now_s) == Past("pain" if stands else None)


def test_the_gravest_warning_sign_of_the_day_is_the_one_named(database, patient, alert):
    for number, kind in enumerate(("unwell", "pain", "dizzy", "oxygen_low")):
        alert(kind, MIDNIGHT + number)
    assert past_of(database, patient, MIDNIGHT + HOUR).stopped_today == "pain"


@pytest.mark.parametrize(("feeling", "worse"), [("a_little_worse", True), ("unwell", True), ("as_usual", False)])
def test_feeling_worse_is_remembered_for_seven_days(database, patient, play, feeling, worse):
    play(0, feeling=feeling)
    assert [past_of(database, patient, MIDNIGHT + 7 * DAY + off_s).felt_worse for off_s in (-1, 1)] == [worse, False]
