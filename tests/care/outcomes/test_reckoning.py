"""Adherence, trends, and who needs attention."""

import time
from datetime import date, datetime

from care.exercise.prescription import Drill, Prescription
from care.outcomes.adherence import adherence
from care.outcomes.attention import attention
from care.outcomes.trends import trends
from care.records import alerts, history, patients, prescriptions
from care.records.patients import Patient, save_patient
from tests.care.bench import PLAN

TUESDAY = datetime(2026, 3, 10, 12).timestamp()
DAY = 86400


def enrolled(database, name, utc_s, plan=PLAN, **details):
    patient = save_patient(database, Patient(name, enrolled_utc=utc_s, **details))
    if plan:
        prescriptions.prescribe(database, patient, plan)
    return patient


def reckoned(database, patient, days_later=0):
    stored = history.sessions(database, patient), prescriptions.prescriptions_of(database, patient)
    return adherence(patient, *stored, date.fromtimestamp(TUESDAY + days_later * DAY))


def test_adherence_starts_at_enrolment_and_respects_easing(bench, database):
    patient = enrolled(database, "Sample", TUESDAY)
    visit = bench(name=patient, wall_s=TUESDAY).start()
    visit.session.ease()
    visit.complete("2", "2").close()
    assert reckoned(database, patient).text == "1 session since 10 Mar, of 1 due; 1 done in full."
    bench(name=patient, wall_s=TUESDAY + 7 * DAY).start(("a_little_worse", "lighter")).lift(1).close()
    bench(name=patient, wall_s=TUESDAY + 8 * DAY).close()  # Nothing was lifted.
    found = reckoned(database, patient, 12)
    assert [(week.done, week.due) for week in found.weeks[-3:]] == [(0, None), (1, 3), (1, 3)]
    assert [list(week.shares.values()) for week in found.weeks[-2:]] == [[1.0], [0.25]]
    assert found.text == "2 sessions since 10 Mar, of 6 due; 1 done in full."
    assert reckoned(database, patient, 40).text == "0 sessions since 23 Mar, of 12 due; 0 done in full."


def test_nothing_is_due_from_a_default_and_a_new_prescription_does_not_rewrite_the_past(database):
    patient = enrolled(database, "Sample", TUESDAY - DAY, plan=None)
    assert reckoned(database, patient, 12).text == "0 sessions since 9 Mar; 0 done in full."
    for a_week, made_utc in ((2, TUESDAY), (7, TUESDAY + 6 * DAY)):
        version = prescriptions.prescribe(database, patient, Prescription(sessions_a_week=a_week)).version
        database.update("prescriptions", {"made_utc": made_utc}, version=version)
    assert [week.due for week in reckoned(database, patient, 12).weeks[-2:]] == [2, 7]


def test_trends_are_by_exercise_and_arm(bench, database):
    drills = [Drill("curl", "right", 2.0, 1, 3), Drill("curl", "left", None, 1, 2), Drill("press", "left", 1.0, 1, 1)]
    for day, today in enumerate((drills, drills[1:2])):
        visit = bench(Prescription(tuple(today)), wall_s=TUESDAY + day * DAY, reading=(95 - day, 80)).start()
        for number, drill in enumerate(today):
            if number:
                visit.wait(61).answer("start", "holding_it", "skip").wait(3)
            visit.lift(drill.reps).answer(str(number + 1))
        visit.close()
    found = trends(database, visit.patient, history.sessions(database))
    assert [(trend.exercise, trend.arm) for trend in found] == [("curl", "left"), ("curl", "right"), ("press", "left")]
    assert list(found[0].measures.values()) == [[2, 2], [30, 30], [4, 4], [2, 1], [95, 94]]
    assert [next(iter(trend.measures.items())) for trend in found[1:]] == [
        ("Volume, kg lifted", [6]),
        ("Volume, kg lifted", [1]),
    ]


def test_who_needs_attention_and_why(bench, database):
    now_utc = time.time()
    for name, days_ago in {
        "New": 0,
        "Absent": 10,
        "Worse": 0,
        "Low": 0,
        "Pain": 0,
        "Seen": 0,
        "Clip": 0,
        "Keen": 10,
    }.items():
        enrolled(database, name, now_utc - days_ago * DAY)
    patients.write_patient(database, Patient("new", birth_date="1950-05-03"))
    bench(name="Absent", wall_s=now_utc - 8 * DAY).start().lift().close()
    bench(name="Absent", simulated=True).start().lift().close()
    for days_ago in (1, 3, 5):
        bench(name="Keen", wall_s=now_utc - days_ago * DAY).start().lift().close()
    bench(name="Worse").answer("a_little_worse").close()
    bench(name="Low").wait(6, (84, 80)).wait(12, (96, 80)).close()
    bench(name="Clip", reading=None).wait(31).close()
    for name in ("Seen", "Pain"):
        visit = bench(name=name).start()
        visit.session.stop()
        visit.answer("pain").close()
    alerts.acknowledge(database, alerts.alerts_of(database, patients.known_patient(database, "Seen"))[0].uid)
    everyone = patients.all_patients(database)
    found = attention(database, everyone, now_utc + 60)
    needy = sorted((found[patient.uid], patient.name) for patient in everyone if found[patient.uid])
    assert [(name, *(reason.words for reason in reasons)) for reasons, name in needy] == [
        ("Pain", "Pain"),
        ("Low", "SpO2 below the limit"),
        ("Seen", "Pain this week"),
        ("Worse", "Felt worse this week"),
        ("Absent", "Missed 3 sessions in seven days"),
        ("New", "May be a duplicate"),
        ("new", "May be a duplicate"),
    ]
