"""The repetition counter. It takes a detector's events and evidence, and gives the events that this person means.

Until it knows the movement, and whenever samples are missing, the detector's strokes pass through. Otherwise the
follower decides, and the detector's repetitions serve to notice partial lifts, a new grip or a changed movement.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from motion.reps.cycles import ENOUGH, LOWERED, Bumps, Cycles
from motion.reps.evidence import TIME, VELOCITY, WIDTH, Evidence
from motion.reps.follower import Follower
from motion.reps.habit import ALIKE_RAD, Habit, Lift, alike, angle_between, lift_behind
from motion.reps.practice import LEAST_RANGE_M, Practice
from motion.samples import Floats
from motion.strokes import Direction, LiftEvent, Repetition, Stroke, Vertical

GAP_S, WAKING_S = 0.7, 2.0
KEPT_ROWS, WAKING_ROWS = 750, 250
SETTING_OFF_S, AT_REST, AT_REST_MS = 0.6, 0.1, 0.02
MISSED_ALIKE = 2
LONGEST_HOLD_S = 6.0  # Any longer is a rest, and no practice.


@dataclass(frozen=True)
class Partial:
    """A lift well short of the practised range."""

    t_s: float
    range_m: float


Counted = LiftEvent | Partial


class Counter:
    def __init__(self, weights: Mapping[str, Any], practice: Practice, habit: Habit | None = None) -> None:
        """With a `habit`, it follows from the first sample."""
        self.practice, self.habit, self.range_m = practice, habit, habit.range_m if habit else None
        self.following = habit is not None
        self.attentive = True  # Nothing is learnt from what the hand does between sets.
        self._has_heights = False
        self._weights, self._follower, self._cycles = weights, Follower(weights), Cycles()
        self._rows: Floats = np.empty((0, WIDTH))
        self._seen_s, self._unbroken_since_s, self._counted_s = -math.inf, math.inf, -math.inf
        self._missed: list[Lift] = []
        self._short_m: list[float] = []
        # The detector's lift in hand: whether it has been counted, and how high it has been seen to go.
        self._rising, self._paid = False, True
        self._rose_s = self._short_s = self._raised_s = -math.inf
        self._bumps = Bumps()
        self._peak_m: float | None = None

    def take(self, event: LiftEvent | Evidence) -> list[Counted]:
        if isinstance(event, Evidence):
            return self._see(event)
        owed = self._go_blind(event.t_s) if event.t_s - self._seen_s > GAP_S and self._seen_s > -math.inf else []
        if isinstance(event, Stroke):
            return owed + self._stroke(event)
        if self.following:
            return owed
        if isinstance(event, Vertical):
            return owed + self._vertical(event)
        return [*owed, event]

    def learn_again(self, practice: Practice) -> None:
        """Another sensor has taken over."""
        self.practice, self.habit, self.range_m, self.following = practice, None, None, False
        self._rows, self._seen_s = self._rows[:0], -math.inf

    def accept_partials(self) -> None:
        """From now on, lifts like the last partial ones are whole."""
        if self._short_m:
            self.range_m = max(LEAST_RANGE_M, float(np.median(self._short_m)))
        if self.habit and self._missed:
            self._adopt(Habit(self._missed[-3:], self.range_m))
        elif self.habit:  # The detector measured none of them, so they are learnt from the next.
            self.habit, self.following, self.practice = None, False, Practice(1)
        self._short_m, self._missed, self.practice.chosen = [], [], []

    # The detector's own events.

    def _stroke(self, stroke: Stroke) -> list[Counted]:
        if stroke.direction is Direction.UP:
            owed = self._settle(stroke.t_s) if not self.following else []
            self._rising, self._rose_s, self._peak_m = True, stroke.t_s, None
            self._paid = self.following and self._cycles.counted
            return owed + (self._pay(stroke.t_s) if not self.following and not self._judges_heights else [])
        if self.following:
            self._rising = False
            return []
        events = self._settle(stroke.t_s)
        if self._rising and self.attentive and self.range_m is None and not self._has_samples(stroke.t_s):
            self.range_m = self.practice.watch_peak(self._peak_m or 0.0)
        short, self._rising = self._rising and not self._paid, False
        if short:
            return [self._fall_short(stroke.t_s, self._peak_m or 0.0)]
        return [*events, stroke]

    def _vertical(self, vertical: Vertical) -> list[Counted]:
        self._has_heights = not math.isnan(vertical.height_m)
        if not self._has_heights:
            return [vertical, *self._settle(vertical.t_s)]
        self._peak_m = max(self._peak_m or 0.0, vertical.height_m)
        high_enough = self.range_m is not None and self._peak_m >= ENOUGH * self.range_m
        return [vertical, *(self._pay(vertical.t_s) if high_enough else [])]

    @property
    def _judges_heights(self) -> bool:
        """Only for a sensor that never sends samples: around a gap, heights are not to be trusted."""
        measures = self._has_heights and (self.range_m or 0.0) > LEAST_RANGE_M  # Some nodes always say 0.
        return measures and self._seen_s == -math.inf

    def _has_samples(self, t_s: float) -> bool:
        return t_s - self._seen_s <= GAP_S

    def _settle(self, t_s: float) -> list[Counted]:
        """A lift whose height was never seen gets the benefit of the doubt."""
        return self._pay(t_s) if self._peak_m is None else []

    def _pay(self, t_s: float) -> list[Counted]:
        if self._paid or not self._rising:
            return []
        self._paid, self._short_m = True, []
        self._counted_s = self._rows[-1, TIME] if len(self._rows) else -math.inf
        return [Stroke(t_s, Direction.UP)]

    def _fall_short(self, t_s: float, range_m: float) -> Partial:
        self._short_m = [*self._short_m[-2:], range_m]
        return Partial(t_s, range_m)

    def _go_blind(self, t_s: float) -> list[Counted]:
        was_following, self.following, self._unbroken_since_s = self.following, False, math.inf
        in_mid_lift = was_following and self._seen_s - self._rose_s < WAKING_S
        return self._pay(t_s) if in_mid_lift else []

    # The evidence.

    def _see(self, evidence: Evidence) -> list[Counted]:
        rows, events = evidence.rows, list[Counted]()
        lag_s = evidence.t_s - float(rows[-1, TIME])
        steps_s = np.diff(rows[:, TIME], prepend=self._rows[-1:, TIME] if len(self._rows) else rows[0, TIME])
        if len(gaps := np.flatnonzero((steps_s > GAP_S) | (steps_s < 0))):
            events += self._go_blind(evidence.t_s)
            rows, self._rows, self._follower = rows[gaps[-1] :], self._rows[:0], Follower(self._weights)
        self._seen_s, self._unbroken_since_s = evidence.t_s, min(self._unbroken_since_s, rows[0, TIME])
        self._rows = np.vstack([self._rows, rows])[-KEPT_ROWS:]
        if self.habit:
            events += [replace(event, t_s=event.t_s + lag_s) for event in self._follow(self.habit, rows, lag_s)]
        if self.attentive and evidence.repetition and (lift := lift_behind(evidence.repetition, self._rows)):
            events += self._consider(lift, replace(evidence.repetition, t_s=evidence.t_s))
        return events

    def _follow(self, habit: Habit, rows: Floats, lag_s: float) -> list[Counted]:
        events: list[Counted] = []
        for (t_s, velocity_ms), features in zip(rows[:, [TIME, VELOCITY]].tolist(), habit.features(rows), strict=True):
            chance, level = self._follower.step(features)
            awake = t_s - self._unbroken_since_s >= WAKING_S
            if not self.following:
                # A rise that the detector has only just counted is one that the follower has yet to see.
                at_rest = level < AT_REST and velocity_ms < AT_REST_MS
                under_way = self._rising and (t_s + lag_s - self._rose_s < SETTING_OFF_S or not at_rest)
                if not awake or chance > LOWERED or under_way:
                    continue
                self.following, self._cycles, self._bumps = True, Cycles(), Bumps()
            if not awake and not self._rising:  # Until the filters have settled, it takes the detector's word too.
                chance = 0.0
            events.append(Vertical(t_s, level * habit.range_m, velocity_ms))
            events += (news := self._cycles.step(t_s, chance, level, velocity_ms, habit.range_m))
            self._raised_s = t_s if self._cycles.high_enough else self._raised_s
            if Stroke(t_s, Direction.UP) in news:
                self._paid, self._counted_s, self._missed, self._short_m = True, t_s, [], []
            bump = self._bumps.step(level, counted=self._cycles.high_enough)
            if bump and not self._paid:  # The detector too has seen a rise since the last count.
                events.append(self._fall_short(t_s, bump * habit.range_m))
                self._short_s = t_s
        return events

    def _consider(self, lift: Lift, repetition: Repetition) -> list[Counted]:
        """What one of the detector's repetitions teaches."""
        habit = self.habit
        if habit is None:
            if repetition.hold_s < LONGEST_HOLD_S and (habit := self.practice.watch(lift)):
                self._adopt(habit)
            return []
        if self._counted_s >= lift.rows[0, TIME] or not self.following:
            if angle_between(lift.postures[0], habit.bottom) > ALIKE_RAD and lift.range_m >= ENOUGH * habit.range_m:
                self.habit, self.practice.chosen = Habit([lift], habit.range_m), []
            elif fuller := self.practice.add(lift):
                self.habit, self.range_m = fuller, fuller.range_m
            return []
        if self._raised_s >= lift.rows[0, TIME]:  # It was a rest.
            return []
        self._missed = [*self._missed[-3:], lift]
        if lift.range_m < ENOUGH * habit.range_m or angle_between(lift.postures[0], habit.bottom) <= ALIKE_RAD:
            noticed = self._short_s >= lift.rows[0, TIME]
            return [] if noticed else [self._fall_short(repetition.t_s, lift.range_m)]
        if not (changed := alike(self._missed, MISSED_ALIKE)):
            return []
        self._adopt(Habit(changed, habit.range_m))
        self._missed, t_s = [], repetition.t_s
        return [
            event
            for late in changed
            for event in (
                Stroke(t_s, Direction.UP),
                Stroke(t_s, Direction.DOWN),
                replace(repetition, range_m=late.range_m, up_s=late.up_s, down_s=late.down_s),
            )
        ]

    def _adopt(self, habit: Habit) -> None:
        """The follower goes over the last seconds again, and takes over once the weight is down."""
        self.habit, self.range_m, self.following = habit, habit.range_m, False
        self._follower = Follower(self._weights)
        for features in habit.features(self._rows[-WAKING_ROWS:]):
            self._follower.step(features)
