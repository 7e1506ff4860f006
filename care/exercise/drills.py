"""The running drill. `Session` asks the questions and keeps the rests; a drill does everything in between."""

import math
from typing import Protocol

from care.exercise import events
from care.exercise.hand import Hand
from care.exercise.lifting import Practice, RunningSet
from care.exercise.plan import Plan
from care.exercise.scenes import Scene
from motion.strokes import Direction, Repetition, Vertical

USUAL_RANGE_M = 0.4
IDLE_S = 20.0
READY_QUIET_S, READY_LONGEST_S = 2.5, 6.0


class RunningDrill(Protocol):
    """What a session needs of any kind of drill. It is advanced and given strokes only while nothing holds it."""

    phase: Scene
    phase_age_s: float

    @property
    def in_set(self) -> bool: ...
    @property
    def idle(self) -> bool: ...
    @property
    def set_finished(self) -> bool: ...
    @property
    def set_is_full(self) -> bool: ...
    def prepare_set(self) -> None: ...
    def advance(self, step_s: float) -> None: ...
    def skip_phase(self) -> None: ...
    def carry_on(self) -> None: ...
    def picked_up(self, *, another: bool) -> None: ...
    def vertical(self, vertical: Vertical) -> None: ...
    def stroke(self, direction: Direction) -> None: ...
    def overlook(self) -> None: ...
    def repetition(self, repetition: Repetition) -> None: ...


class LiftingDrill:
    """A drill that is counted in lifts: pick up and practise once, then get ready and lift for each set."""

    def __init__(self, plan: Plan, hand: Hand, report: events.Report, *, unattended: bool) -> None:
        """An `unattended` drill counts from the first lift, and never waits for the patient."""
        self._plan, self._hand, self._report, self._unattended = plan, hand, report, unattended
        self.phase, self.phase_age_s = Scene.PICK_UP, 0.0
        self.practice = Practice()
        self.set = RunningSet(plan.drill, plan.target, None)
        self._range_m: float | None = None

    @property
    def in_set(self) -> bool:
        return self.phase is Scene.SET

    @property
    def idle(self) -> bool:
        return self.in_set and self.set.quiet_s > IDLE_S and not self._unattended

    @property
    def set_finished(self) -> bool:
        return self.in_set and self.set.finished

    @property
    def set_is_full(self) -> bool:
        """Though its last lift may still be on its way down."""
        return self.in_set and self.set.count == self.set.target

    @property
    def level(self) -> float:
        """The dumbbell's height as a share of this person's range."""
        height_m = self._hand.vertical.height_m
        if math.isnan(height_m):
            return 1.0 if self._hand.raised else 0.0
        return height_m / (self._range_m or USUAL_RANGE_M)

    def prepare_set(self) -> None:
        if self._plan.drill_changes:
            self.practice, self._range_m = Practice(), None
        if self._unattended:
            self._begin_set()
        else:
            self._enter(Scene.PICK_UP if self._plan.drill_changes else Scene.READY)

    def advance(self, step_s: float) -> None:
        self.phase_age_s += step_s
        if self.phase is Scene.PRACTICE and self.practice.range_m:
            self._range_m = self.practice.range_m
            self._enter(Scene.READY)
        elif self.phase is Scene.READY and self._has_settled():
            self._begin_set()
        elif self.in_set:
            self.set.advance(step_s)

    def skip_phase(self) -> None:
        self._enter(Scene.PRACTICE if self.phase is Scene.PICK_UP else Scene.READY)

    def carry_on(self) -> None:
        self.set.quiet_s = 0.0

    def picked_up(self, *, another: bool) -> None:
        if another:
            self.practice = Practice()

    def vertical(self, vertical: Vertical) -> None:
        self.practice.height(vertical.height_m)
        self.set.follow(self.level)

    def stroke(self, direction: Direction) -> None:
        if self.phase is Scene.PRACTICE:
            self.practice.stroke(direction)
        elif self.in_set and direction is Direction.DOWN:
            self.set.lower()
        elif self.in_set and (self._unattended or not self.set.stalled) and self.set.lift():
            self._plan.total += 1
            self._report(events.Counted(self._plan.sets_begun, self.set.count, self._plan.total))

    def overlook(self) -> None:
        self.set.overlook()

    def repetition(self, repetition: Repetition) -> None:
        if self.set.measure(repetition):
            self._report(events.Measured(self._plan.total, repetition))

    def _has_settled(self) -> bool:
        quiet_s = self._hand.quiet_s
        if self._hand.raised and quiet_s <= READY_LONGEST_S:
            return False
        return min(quiet_s, self.phase_age_s) > READY_QUIET_S or self.phase_age_s > READY_LONGEST_S

    def _begin_set(self) -> None:
        plan, hand = self._plan, self._hand
        self._enter(Scene.SET)
        self.set = RunningSet(plan.drill, plan.target, self._range_m)
        plan.sets_begun += 1
        weight_kg, source = hand.weight_lifted(plan.drill.weight_kg)
        self._report(events.SetBegan(plan.sets_begun, plan.drill, plan.target, weight_kg, hand.holding, source))

    def _enter(self, phase: Scene) -> None:
        self.phase, self.phase_age_s = phase, 0.0
