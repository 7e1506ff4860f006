"""The rules of a session, without a window."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from care.exercise import events
from care.exercise.events import Outcome
from care.exercise.pacer import Pacer
from care.exercise.prescription import Drill, Limits, Prescription, validated
from care.exercise.scenes import OPTIONS, Scene
from care.exercise.session import Session
from devices.errors import LiftwellError
from devices.readings import Vitals
from motion.strokes import Direction, Repetition, Vertical
from tests.support import of_type

PLAN = Prescription((Drill(sets=2, reps=3, rest_s=20),))


class Patient:
    def __init__(self, plan=PLAN, **options):
        self.session, self.now_s, self.connected, self.events = Session(plan, **options), 0.0, True, []
        self.wait(0.1)

    def wait(self, seconds, vitals=None):
        for _ in range(round(seconds * 10)):
            self.now_s += 0.1
            self.session.advance(self.now_s, connected=self.connected)
            if vitals and round(self.now_s * 10) % 10 == 0:
                self.session.vitals("oximeter", vitals)
        self.events += self.session.take_events()

    def lift(self, times=1, *, range_m=0.3, stroke_s=2.0, hold_s=0.2):
        for _ in range(times):
            for direction, height_m, velocity_ms in ((Direction.UP, range_m, 0.2), (Direction.DOWN, 0.0, -0.2)):
                self.session.stroke(direction)
                self.session.vertical(Vertical(0, height_m, velocity_ms))
                self.wait(stroke_s)
                self.session.vertical(Vertical(0, height_m, 0.0))
                self.wait(hold_s if height_m else 0)
            self.session.repetition(Repetition(0, range_m, stroke_s, hold_s, stroke_s, 0.3))
            self.wait(0.1)

    def choose_by_dumbbell(self, option):
        while self.session.chooser.highlighted != option:
            assert self.now_s < 1000, (self.session.scene, option)
            self.wait(0.1)
        self.lift(stroke_s=0.8, hold_s=1.5)

    def answer(self, *options):
        for option in options:
            assert option in self.session.options, self.session.scene
            self.session.answer(option)
            self.wait(0.1)

    def start(self):
        self.answer("as_usual", "1", "holding_it")
        self.lift(2)
        self.wait(3)
        assert self.session.scene is Scene.SET
        return self

    def all(self, kind):
        return of_type(kind, self.events)


def test_a_whole_session_by_dumbbell_alone():
    patient = Patient()
    patient.choose_by_dumbbell("as_usual")
    patient.choose_by_dumbbell("0.5")
    patient.session.picked_up("2 kg", 2.0)
    patient.lift(2, range_m=0.1)
    for rating, then in (("3", "start"), ("2", "finish")):
        patient.wait(3)
        patient.lift(3, range_m=0.1)
        patient.choose_by_dumbbell(rating)
        patient.choose_by_dumbbell(then)
    assert patient.session.dismissed
    assert [event.breathlessness for event in patient.all(events.Rated)] == [0.5, 3, 2]
    assert [event.total for event in patient.all(events.Counted)] == [1, 2, 3, 4, 5, 6]
    assert [event.total for event in patient.all(events.Measured)] == [1, 2, 3, 4, 5, 6]
    assert {event.weight_kg for event in patient.all(events.SetBegan)} == {2.0}
    assert patient.session.ending.outcome is Outcome.COMPLETED


def test_a_small_lift_fills_the_screen_and_practice_is_not_counted():
    patient = Patient()
    patient.answer("as_usual", "1", "holding_it")
    for range_m in (0.3, 0.1, 0.11):
        patient.lift(range_m=range_m)
    patient.session.vertical(Vertical(0, 0.11, 0))
    assert (patient.session.level, patient.session.total) == (1, 0)


def test_ordinary_lifts_and_waiting_give_no_answer():
    patient = Patient()
    patient.answer("as_usual")
    patient.wait(600)
    patient.lift(6)
    patient.session.stroke(Direction.UP)  # Picked up, and only lowered much later.
    patient.wait(20)
    patient.session.stroke(Direction.DOWN)
    assert patient.session.scene is Scene.RATING
    patient.answer("skip")
    assert patient.all(events.Rated) == [events.Rated(0, None)]


def test_unattended_it_asks_nothing_and_records_answers_as_missing():
    patient = Patient(unattended=True)
    patient.lift(8)
    assert (patient.session.total, patient.session.ending.outcome) == (6, Outcome.COMPLETED)
    assert [event.breathlessness for event in patient.all(events.Rated)] == [None] * 3
    assert patient.all(events.Checked) == [events.Checked(None)]


def test_a_desaturation_pauses_until_recovery_and_confirmation():
    patient = Patient().start()
    patient.lift()
    patient.wait(1, Vitals(70, 80))
    patient.wait(3, Vitals(95, 80))
    assert (patient.session.scene, patient.all(events.Alerted)) == (Scene.SET, [])
    patient.wait(4, Vitals(85, 80))
    for still_paused in (Vitals(), Vitals(88, 80)):  # Neither a lost reading nor a borderline one is recovery.
        patient.wait(20, still_paused)
        patient.session.resume()
        assert patient.session.scene is Scene.DANGER
    patient.wait(12, Vitals(93, 80))
    patient.lift()
    assert (patient.session.scene, patient.session.total) == (Scene.RESUME, 1)
    patient.answer("carry_on")
    patient.lift()
    assert (patient.session.total, patient.all(events.Alerted)) == (2, [events.Alerted("oxygen_low")])


@pytest.mark.parametrize(("vitals", "seconds"), [(Vitals(75, 80), 4), (Vitals(95, 160), 310), (Vitals(95, 35), 310)])
def test_a_grave_or_lasting_breach_ends_the_session(vitals, seconds):
    patient = Patient().start()
    patient.wait(seconds, vitals)
    assert patient.session.ending.outcome is Outcome.LIMIT


def test_breathlessness_means_a_longer_rest_and_a_new_rating_or_the_end():
    patient = Patient().start()
    patient.lift(3)
    patient.answer("5")
    assert patient.session.scene is Scene.BREATHLESS
    patient.wait(61)
    assert "skip" not in patient.session.options
    patient.answer("3", "carry_on", "start")
    patient.wait(3)
    patient.lift(3)
    patient.answer("7")
    assert patient.session.ending == events.Ended(Outcome.LIMIT, "breathless")


def test_a_lost_sensor_pauses_and_resumes_at_the_same_count():
    patient = Patient().start()
    patient.lift()
    patient.connected = False
    patient.wait(100)
    assert patient.session.scene is Scene.SENSOR_LOST
    patient.connected = True
    patient.wait(0.1)
    patient.lift()
    assert (patient.session.scene, patient.session.total) == (Scene.SET, 2)


def test_after_a_long_break_picking_up_is_not_counted_but_the_next_lift_is():
    patient = Patient().start()
    patient.wait(30)
    patient.session.stroke(Direction.UP)
    patient.wait(3)
    assert (patient.session.scene, patient.session.total) == (Scene.IDLE, 0)
    patient.lift()
    assert (patient.session.scene, patient.session.total) == (Scene.SET, 1)


def test_a_lift_that_stalls_halfway_counts_once():
    patient = Patient().start()
    patient.session.stroke(Direction.UP)
    patient.session.vertical(Vertical(0, 0.15, 0))
    patient.wait(4)
    patient.lift()
    assert patient.session.total == 1


def test_stopping_by_dumbbell_asks_why():
    patient = Patient().start()
    patient.choose_by_dumbbell("stop")
    patient.choose_by_dumbbell("pain")
    assert (patient.session.ending, patient.session.total) == (events.Ended(Outcome.STOPPED, "pain"), 0)
    assert patient.all(events.Alerted) == [events.Alerted("pain")]


def test_hints_need_the_same_flaw_twice_and_never_hurry():
    patient = Patient(Prescription((Drill(reps=20),))).start()
    hints = []
    for style in (
        {"stroke_s": 6},
        {"stroke_s": 6},
        {"stroke_s": 0.6},
        {"stroke_s": 0.6},
        {"range_m": 0.1},
        {"range_m": 0.1},
    ):
        patient.lift(**style)
        hints.append(patient.session.set.hint)
    assert hints == [None, None, None, "slower", None, "higher"]


def test_the_course_keeps_the_tempo_and_waits():
    pacer = Pacer(2, 3)
    for step in range(1200):
        pacer.advance(0.05, sum(step / 20 >= 1.8 + start for start in (0, 2, 5)))
        if step == 120:
            assert pacer.course_s == pytest.approx(6 - 1.6, abs=0.4)
    assert 7 < pacer.course_s < 7.5


def test_a_prescription_is_validated():
    with pytest.raises(LiftwellError, match="must be below"):
        validated({"limits": {"spo2_end_percent": 90}})
    with pytest.raises(LiftwellError, match="reps"):
        validated(Prescription((Drill(reps=0),)))


ANSWERS = sorted({option for options in OPTIONS.values() for option in options})
ACTIONS = st.one_of(
    st.tuples(st.just("answer"), st.sampled_from([*ANSWERS, *["carry_on", "start", "2"] * 8])),
    st.tuples(st.just("lift"), st.sampled_from([0.2, 2.0])),
    st.tuples(st.just("wait"), st.sampled_from([0.5, 4, 12, 70])),
    st.tuples(st.just("vitals"), st.sampled_from([(96, 80), (96, 80), (86, 80), (96, 150), (78, 80), (None, None)])),
    st.tuples(st.just("link"), st.booleans()),
    st.tuples(st.just("call"), st.sampled_from(["stop", "pause", "resume", "resume", "ease"])),
)


class Witness(Patient):
    """Works out from the readings and answers alone, and in its own way, when exercise is forbidden."""

    def __init__(self, unattended):
        self.vitals, self.forbidden, self.over = (96, 80), set(), False
        self.since_s = {"oxygen": 0.0, "pulse": 0.0}
        super().__init__(Prescription((Drill(sets=3, reps=4, rest_s=5),), Limits()), unattended=unattended)

    def wait(self, seconds, vitals=None):
        for _ in range(round(seconds * 10)):
            seen = len(self.events)
            super().wait(0.1, Vitals(*self.vitals))
            for event in self.events[seen:]:
                assert not (isinstance(event, events.Counted) and (self.forbidden or self.over)), self.forbidden
                if isinstance(event, events.Rated) and event.breathlessness is not None:
                    self.over |= event.breathlessness >= 7
                    self._mark("breath", event.breathlessness >= 5)
            self._judge()

    def _judge(self):
        spo2, pulse = self.vitals
        for name, bad, good in (("oxygen", spo2 in (86, 78), spo2 == 96), ("pulse", pulse == 150, pulse == 80)):
            if (bad or good) and self.now_s - self.since_s[name] > (3.2 if bad else 9.5):
                self._mark(name, bad)
                self.over |= spo2 == 78 and name == "oxygen" and self.now_s - self.since_s["grave"] > 3.2

    def _mark(self, name, bad):
        self.forbidden = self.forbidden | {name, "unconfirmed"} if bad else self.forbidden - {name}

    def read(self, vitals):
        # Recovery may have begun before a run of missing readings, which cannot shorten it.
        self.since_s |= {
            name: self.now_s for name, a, b in zip(self.since_s, self.vitals, vitals, strict=False) if a != b
        }
        self.since_s["grave"], self.vitals = self.now_s, vitals


@settings(max_examples=300)
@given(st.booleans(), st.lists(ACTIONS, min_size=25, max_size=60))
def test_no_order_of_events_lets_exercise_go_on_past_a_limit(unattended, actions):
    patient = Witness(unattended) if unattended else Witness(unattended).start()
    session = patient.session
    for action, detail in actions:
        confirming = session.scene is Scene.RESUME
        if action == "answer":
            session.answer(detail)
        elif action == "lift":
            patient.lift(hold_s=detail, stroke_s=0.5)
        elif action == "vitals":
            patient.read(detail)
        elif action == "link":
            patient.connected = detail
        elif action == "call":
            getattr(session, detail)()
        if detail in ("carry_on", "resume", 2.0) and confirming:
            patient.forbidden -= {"unconfirmed"}
        patient.wait(detail if action == "wait" else 0.1)
    assert session.total <= 12
    assert len(patient.all(events.Ended)) == (session.ending is not None)
