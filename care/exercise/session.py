"""One exercise session, from the first question to the summary."""

import math
from collections import deque

from care.exercise import events
from care.exercise.chooser import Chooser
from care.exercise.events import Outcome
from care.exercise.holds import BREATHLESS_REST_S, LONGEST_DANGER_S, Holds
from care.exercise.lifting import Practice, RunningSet
from care.exercise.prescription import Drill, Prescription
from care.exercise.safety import Danger
from care.exercise.scenes import LIFTING, OPTIONS, RATINGS, RESTING, WARNING_SIGNS, Scene
from devices.readings import Vitals
from motion.strokes import Direction, Repetition, Vertical

USUAL_RANGE_M = 0.4
IDLE_S = 20.0
READY_QUIET_S, READY_LONGEST_S = 2.5, 6.0
LEAST_REST_S = 15.0
EASED_SHARE = 0.7
BACKLOG_S = 0.5


class Session:
    """An `unattended` session asks nothing and does not rest; its answers are recorded as missing."""

    def __init__(self, prescription: Prescription, *, unattended: bool = False) -> None:
        self.prescription, self.unattended = prescription, unattended
        self.plan = [number for number, drill in enumerate(prescription.drills) for _ in range(drill.sets)]
        self.targets = [prescription.drills[number].reps for number in self.plan]
        self.sets_begun = self.sets_done = self.total = 0
        self.holds, self.practice, self.chooser = Holds(prescription.limits), Practice(), Chooser(())
        self.set = RunningSet(self.drill, self.targets[0], None)
        self.range_m: float | None = None
        self.rest_left_s = self.step_age_s = 0.0
        self.ending: events.Ended | None = None
        self.dismissed = False
        self._step = self._choosing_in = Scene.CHECK
        self._events: deque[events.Event] = deque()
        self._vertical = Vertical(0.0, math.nan, 0.0)
        self._lifted = ""
        self._weight_kg: float | None = None
        self._raised = self._connected = False
        self._now_s = self._quiet_s = self._distrust_s = 0.0

    @property
    def drill(self) -> Drill:
        return self.prescription.drills[self.plan[min(self.sets_done, len(self.plan) - 1)]]

    @property
    def scene(self) -> Scene:
        if self.ending:
            return Scene.SUMMARY
        return self.holds.scene(sensor_missed=not self._connected and self._step in LIFTING) or self._step

    @property
    def in_set(self) -> bool:
        """Even while the set is interrupted."""
        return self._step is Scene.SET

    @property
    def options(self) -> tuple[str, ...]:
        too_soon = self.scene is Scene.REST and self.drill.rest_s - self.rest_left_s < LEAST_REST_S
        return OPTIONS.get(self.scene, ())[too_soon:]

    @property
    def level(self) -> float:
        """The dumbbell's height as a share of this person's range."""
        if math.isnan(self._vertical.height_m):
            return float(self._raised)
        return self._vertical.height_m / (self.range_m or USUAL_RANGE_M)

    def take_events(self) -> list[events.Event]:
        return [self._events.popleft() for _ in range(len(self._events))]

    # What the sensors say.

    def advance(self, now_s: float, *, connected: bool) -> None:
        step_s, self._now_s = now_s - self._now_s, now_s
        if self.unattended and self._step is Scene.CHECK:
            self._go(Scene.CHECK)
        if self.ending is None:
            self._note_link(connected, step_s)
            self.holds.advance(step_s)
            self.rest_left_s = max(0.0, self.rest_left_s - step_s)
            if self.holds.danger_s > LONGEST_DANGER_S:
                self.end(Outcome.LIMIT, self.holds.guard.dangers[0])
        self._quiet_s += step_s
        if self.scene is self._step:
            self.step_age_s += step_s
            self._advance_step(step_s)
        if connected:
            self._current_chooser().advance(step_s, self._vertical.velocity_ms)

    def picked_up(self, name: str, weight_kg: float | None) -> None:
        if name != self._lifted:
            self._lifted, self._weight_kg, self.practice = name, weight_kg, Practice()
        if self.scene is Scene.PICK_UP:
            self._go(Scene.PRACTICE)

    def vertical(self, vertical: Vertical) -> None:
        self._vertical = vertical
        self.practice.height(vertical.height_m)
        self.set.follow(self.level)

    def stroke(self, direction: Direction) -> None:
        was_raised, self._raised = self._raised, direction is Direction.UP
        quiet_s, self._quiet_s = self._quiet_s, 0.0
        if self.unattended and self._raised and self.scene is Scene.SET and self.set.count == self.set.target:
            self._end_set()
        if self.scene is Scene.SET and not self._distrust_s:
            if not self._raised:
                self.set.lower()
            elif self.unattended or not self.set.stalled:
                self._lift()
            return
        self.set.overlook()
        if self.scene is Scene.PRACTICE:
            self.practice.stroke(direction)
        elif picked := self._current_chooser().stroke(direction):
            self.answer(picked)
        elif self.scene is Scene.IDLE and was_raised and quiet_s < IDLE_S:
            # One rise may be the dumbbell being picked up. What follows it shows that the lifting goes on.
            self.answer("carry_on")
            self._lift()
            self.set.raised = self._raised

    def repetition(self, repetition: Repetition) -> None:
        if self.set.measure(repetition):
            self._events.append(events.Measured(self.total, repetition))

    def vitals(self, sensor: str, vitals: Vitals) -> None:
        guard = self.holds.guard
        if (dangers := guard.take(sensor, vitals, self._now_s)) and not self.ending:
            self.holds.needs_confirmation = True
            self._events.extend(map(events.Alerted, dangers))
        if Danger.OXYGEN_VERY_LOW in guard.dangers:
            self.end(Outcome.LIMIT, Danger.OXYGEN_VERY_LOW)

    # What people say.

    def answer(self, option: str) -> None:
        """An option that is not on offer is ignored: the scene may have changed under the finger."""
        scene = self.scene
        if option not in self.options:
            return
        if option == "stop":
            self.stop()
        elif scene is Scene.WHY_STOP and option != "carry_on":
            self._events += [events.Alerted(option)] * (option in WARNING_SIGNS)
            self.end(Outcome.STOPPED, option)
        elif option == "carry_on":
            self.holds.asked_to_stop = self.holds.idle = False
            self.holds.needs_confirmation &= scene is not Scene.RESUME
            self.set.quiet_s = 0.0
        elif scene in (Scene.RATING, Scene.RATING_AGAIN):
            self._rate(float(option) if option in RATINGS else None)
        else:
            self._answer_step(option)

    def stop(self) -> None:
        """Counting stops at once; the reason is asked afterwards."""
        self.holds.asked_to_stop = True

    def pause(self) -> None:
        self.holds.paused = True

    def resume(self) -> None:
        """The therapist lifts their own pause. The patient still confirms, and no limit is overridden."""
        if self.unattended and self.scene is Scene.RESUME:
            self.answer("carry_on")
        self.holds.needs_confirmation |= self.holds.paused and not self.unattended
        self.holds.paused = False

    def ease(self) -> int | None:
        """Shorten the next set, if there is one, and return its new length."""
        if self.ending or self.sets_begun == len(self.plan):
            return None
        self.targets[self.sets_begun] = max(1, int(EASED_SHARE * self.targets[self.sets_begun]))
        return self.targets[self.sets_begun]

    def end(self, outcome: Outcome, reason: str | None = None) -> None:
        if self.ending is None:
            if self._step is Scene.RATING:
                self._events.append(events.Rated(self.sets_done, None))
            if self.sets_done == len(self.plan) or self.total == sum(self.targets):
                outcome = outcome if outcome is Outcome.LIMIT else Outcome.COMPLETED
            self.ending = events.Ended(outcome, reason)
            self._events.append(self.ending)
            self._step, self.step_age_s = Scene.SUMMARY, 0.0

    # The plan.

    def _go(self, step: Scene) -> None:
        self._step, self.step_age_s = step, 0.0
        if step is Scene.PICK_UP:
            self.practice, self.range_m = Practice(), None
        elif step is Scene.SET:
            self.set = RunningSet(self.drill, self.targets[self.sets_done], self.range_m)
            self.sets_begun += 1
            weight_kg = self.drill.weight_kg if self._weight_kg is None else self._weight_kg
            self._events.append(events.SetBegan(self.sets_begun, self.drill, self.set.target, weight_kg, self._lifted))
        if self.unattended and step is Scene.RATING:
            self._rate(None)
        elif self.unattended and step is not Scene.SET:
            self._answer_step(None)

    def _advance_step(self, step_s: float) -> None:
        match self._step:
            case Scene.PRACTICE if self.practice.range_m:
                self.range_m = self.practice.range_m
                self._go(Scene.READY)
            case Scene.READY if not self._raised or self._quiet_s > READY_LONGEST_S:
                if min(self._quiet_s, self.step_age_s) > READY_QUIET_S or self.step_age_s > READY_LONGEST_S:
                    self._go(Scene.SET)
            case Scene.SET:
                self.set.advance(step_s)
                self.holds.idle = self.set.quiet_s > IDLE_S and not self.unattended
                if self.set.finished:
                    self._end_set()
            case Scene.REST if not self.rest_left_s:
                self._go(Scene.NEXT_SET)

    def _answer_step(self, option: str | None) -> None:
        match self._step:
            case Scene.CHECK:
                self._events.append(events.Checked(option))
                if option == "unwell":
                    self._events.append(events.Alerted(option))
                    self.end(Outcome.UNWELL)
                else:
                    self._go(Scene.RATING)
            case Scene.PICK_UP:
                self._go(Scene.PRACTICE)
            case Scene.PRACTICE:
                self._go(Scene.READY)
            case Scene.READY:
                self._go(Scene.SET)
            case Scene.REST | Scene.NEXT_SET:
                same_drill = self.plan[self.sets_done] == self.plan[self.sets_done - 1]
                self._go(Scene.READY if same_drill else Scene.PICK_UP)
            case Scene.SUMMARY:
                self.dismissed = True

    def _lift(self) -> None:
        if self.set.lift():
            self.total += 1
            self._events.append(events.Counted(self.sets_begun, self.set.count, self.total))

    def _end_set(self) -> None:
        self.rest_left_s, self.holds.idle = self.drill.rest_s, False
        self.sets_done += 1
        self._events.append(events.SetEnded(self.sets_done))
        self._go(Scene.RATING)

    def _rate(self, rating: float | None) -> None:
        limits, holds = self.prescription.limits, self.holds
        self._events.append(events.Rated(self.sets_done, rating))
        holds.breathless_rest_s, self._step = None, Scene.REST if self.sets_done else Scene.PICK_UP
        if rating is not None and rating >= limits.breathlessness_pause:
            self._events.append(events.Alerted("breathless"))
            if rating >= limits.breathlessness_end:
                self.end(Outcome.LIMIT, "breathless")
                return
            holds.breathless_rest_s, holds.needs_confirmation = BREATHLESS_REST_S, True
        if self.sets_done == len(self.plan) and holds.breathless_rest_s is None:
            self.end(Outcome.COMPLETED)
        else:
            self._go(self._step)

    def _note_link(self, connected: bool, step_s: float) -> None:
        """A node hands in what it counted during an outage. That is exercise only if the set was running."""
        if self._connected and not connected:
            self._events.append(events.Alerted("sensor_lost"))
        running = self._step is Scene.SET and self.holds.scene(sensor_missed=False) is None
        if connected:
            self._distrust_s = max(0.0, self._distrust_s - step_s)
        elif not running:
            self._distrust_s = BACKLOG_S
        self._connected = connected

    def _current_chooser(self) -> Chooser:
        options = () if self.scene in LIFTING + RESTING or self.unattended else self.options
        if (self.scene, options) != (self._choosing_in, self.chooser.options):
            self._choosing_in, self.chooser = self.scene, Chooser(options)
        return self.chooser
