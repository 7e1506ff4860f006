"""The outcomes at their edges, from records written without a station."""

import time
import uuid
from contextlib import closing
from datetime import date, datetime

import pytest

from care.exercise import events
from care.exercise.events import Outcome
from care.exercise.prescription import Drill, Prescription
from care.exercise.session import Past
from care.outcomes.adherence import adherence
from care.outcomes.attention import Reason, attention
from care.outcomes.progression import suggest
from care.outcomes.trends import trends
from care.outcomes.warning_signs import past_of
from care.records import alerts, history, patients, prescriptions
from care.records.alerts import Alert
from care.records.journal import Journal
from care.records.patients import Patient
from motion.strokes import Repetition

MIDNIGHT = datetime(2026, 1, 14).timestamp()  # A Wednesday.
HOUR, DAY = 3600, 86400
PLAN = Prescription((Drill(sets=1, reps=1, weight_kg=1.0),))


@pytest.fixture
def patient(database):
    return patients.save_patient(database, Patient("Sample", enrolled_utc=MIDNIGHT))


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
                journal.write(events.Measured(number, Repetition(number, 0.25, 1.5, 0.25, 2.5, 0.4)), number)
                journal.write(events.Rated(number, rating), number)
            journal.write(events.Ended(outcome, None), 60)

    return play


@pytest.fixture
def alert(database, patient):
    def alert(kind, utc_s, *, simulated=False, seen=False):
        alerts.store(database, Alert(uid := str(uuid.uuid4()), kind, patient.uid, utc_s, 0, simulated))
        if seen:
            alerts.acknowledge(database, uid)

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


def test_with_no_prescription_the_therapist_is_told_so(database, patient):
    assert suggest(database, patient, None).text == "Nothing is prescribed yet."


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


def prescribe(database, patient, day, sessions_a_week):
    version = prescriptions.prescribe(database, patient, Prescription(sessions_a_week=sessions_a_week)).version
    database.update("prescriptions", {"made_utc": MIDNIGHT + day * DAY}, version=version)


def reckoned(database, patient, day):
    stored = history.sessions(database, patient), prescriptions.prescriptions_of(database, patient)
    return adherence(patient, *stored, date.fromtimestamp(MIDNIGHT + day * DAY))


def test_a_session_goes_to_its_own_week_and_two_in_a_day_add_up(database, patient, play):
    for day in (4, 5, 5.5):
        play(day, Prescription((Drill(sets=2, reps=4),)), outcome=Outcome.STOPPED)  # One lift of each set is done.
    weeks = reckoned(database, patient, 6).weeks
    assert len(weeks) == 8
    assert [(week.monday, week.shares, week.done, week.in_full) for week in weeks[-2:]] == [
        (date(2026, 1, 12), {date(2026, 1, 18): 0.25}, 1, 0),
        (date(2026, 1, 19), {date(2026, 1, 19): 0.5}, 2, 0),
    ]


def test_a_session_from_before_enrolment_moves_its_date_back(database, patient, play):
    play(-3)
    assert reckoned(database, patient, 0).enrolled == date(2026, 1, 11)


def test_each_day_is_due_by_the_prescription_of_that_day_or_else_the_first(database, patient):
    for day, sessions_a_week in ((2, 7), (5, 1), (12, 3)):
        prescribe(database, patient, day, sessions_a_week)
    assert [week.due for week in reckoned(database, patient, 18).weeks[-4:]] == [None, 5, 1, 3]
    assert [reckoned(database, patient, day).weeks[-1].due for day in range(12, 17)] == [1, 1, 2, 2, 3]
    assert reckoned(database, patient, 18).text == "0 sessions since 14 Jan, of 9 due; 0 done in full."


def test_a_trend_is_in_kilograms_only_if_every_lift_had_a_weight(database, patient, play):
    plan = Prescription((Drill(sets=2, reps=1),))
    for day, weight_kg in enumerate((None, 1.5, 2.0)):
        play(day, plan, weight_kg=weight_kg, rating=day)
    sessions = history.sessions(database, patient)
    (weighed,), (mixed,) = trends(database, patient, sessions[1:]), trends(database, patient, sessions)
    assert weighed.times == [session.started for session in sessions[1:]]
    assert weighed.measures == {
        "Volume, kg lifted": [3, 4],
        "Range, cm": [25, 25],
        "Tempo, s a repetition": [4, 4],
        "Breathlessness after sets": [1, 2],
        "Session’s lowest SpO2, %": [None, None],
    }
    assert (mixed.measures["Volume, repetitions"], trends(database, patient, [])) == ([2, 2, 2], [])


def test_lifting_with_an_empty_hand_is_counted_in_repetitions(database, patient, play):
    play(0, weight_kg=0.0)
    assert trends(database, patient, history.sessions(database))[0].measures["Volume, repetitions"] == [1]


def test_the_exercise_that_was_done_most_lately_comes_first(database, patient, play):
    for day, exercise in enumerate(("curl", "press", "press", "curl", "curl", "press")):
        play(day, Prescription((Drill(exercise, sets=1, reps=1),)))
    sessions = history.sessions(database)
    firsts = [trends(database, patient, sessions[:count])[0].exercise for count in (2, 4, 6)]
    assert firsts == ["press", "curl", "press"]


def reasons(database, patient, day):
    found = attention(database, [patient], MIDNIGHT + day * DAY)
    return [(each.reason, each.words) for each in found[patient.uid]]


def test_the_reasons_for_attention_come_gravest_first(database, patient, play, alert):
    prescribe(database, patient, 0, 2)
    play(7, feeling="unwell")
    for kind in ("breathless", "oxygen_low", "oximeter_lost", "station_silent", "dizzy"):
        alert(kind, MIDNIGHT + 7 * DAY)
    assert reasons(database, patient, 8) == [
        (Reason.HIGH_ALERT, "Dizzy or sick"),
        (Reason.HIGH_ALERT, "Station fell silent in a session"),
        (Reason.ALERT, "SpO2 below the limit"),
        (Reason.ALERT, "Breathlessness at the limit"),
        (Reason.WORSE, "Felt worse this week"),
        (Reason.MISSED, "Missed 1 session in seven days"),
    ]


def test_the_gravest_emergency_and_feeling_worse_are_kept_in_mind_for_seven_days(database, patient, play, alert):
    play(0, feeling="a_little_worse")
    for kind in ("dizzy", "pain", "pulse_not_recovering"):
        alert(kind, MIDNIGHT, seen=True)
    assert reasons(database, patient, 6.99) == [
        (Reason.WORSE, "Pain this week"),
        (Reason.WORSE, "Felt worse this week"),
    ]
    assert reasons(database, patient, 7.01) == []


def test_a_graver_emergency_in_the_week_puts_a_patient_higher(database, patient, alert):
    found = []
    for kind in ("dizzy", "pain"):
        alert(kind, MIDNIGHT, seen=True)
        found.append(attention(database, [patient], MIDNIGHT)[patient.uid])
    assert found[1] < found[0]


def test_whoever_has_missed_more_comes_first_and_nobody_misses_more_than_a_week_holds(database, patient):
    prescribe(database, patient, 0, 7)
    found = [attention(database, [patient], MIDNIGHT + day * DAY)[patient.uid] for day in (0.5, 2.5, 30)]
    assert [[each.words[:8] for each in needs] for needs in found] == [[], ["Missed 2"], ["Missed 7"]]
    assert found[2] < found[1]


@pytest.mark.parametrize(
    ("field", "ours", "theirs"),
    [("birth_date", "1950-05-03", "1950-05-04"), ("birth_year", 1950, 1951), ("hospital_number", "H1", "H2")],
)
def test_namesakes_may_be_duplicates_unless_a_detail_tells_them_apart(database, field, ours, theirs):
    one = Patient("Sample", **{field: ours})
    for details, doubted in (({field: theirs}, False), ({field: ours}, True), ({}, True)):
        found = attention(database, [one, Patient("sample", **details)], MIDNIGHT)
        assert [each.reason for each in found[one.uid]] == [Reason.DUPLICATE] * doubted


def test_a_lesser_open_alert_does_not_hide_this_weeks_emergency(database):
    patient, now_utc = patients.find_or_add_patient(database, "Sample"), time.time()
    for uid, kind, acknowledged in (("1", "pain", True), ("2", "wrong_weight", False)):
        alerts.store(database, alerts.Alert(uid * 8, kind, patient.uid, now_utc, 0, False, acknowledged=acknowledged))
    assert attention(database, [patient], now_utc)[patient.uid][0].words == "Pain this week"
