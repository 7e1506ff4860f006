"""Turns the follower's opinion, step by step, into strokes and measured repetitions. Every constant is ours."""

import math
from collections import deque

import numpy as np

from motion.lift.steps import STEP_S
from motion.strokes import Direction, LiftEvent, Repetition, Stroke

RAISED, LOWERED = 0.85, 0.3
LEAST_RISE = 0.3  # A weight that was already up when first seen has not been lifted.
# Outside a rhythm, the detector too must have seen it rise by this share, forgetting as below at each step.
RHYTHM_S, PROOF, FORGETTING = 10.0, 0.15, 0.99
ENOUGH = 0.45  # Of the practised range.
AS_HIGH, RESTING_S, BRIEFEST_S = 0.75, 5.0, 0.4
SINKING = 0.2  # Of the practised range, below the top.
BACK, SETTLED_STEPS = 0.08, 10
LEAST_BUMP, BUMP_BACK, LONGEST_BUMP_STEPS = 0.12, 0.7, 200
LEAD_STEPS, LONGEST_STEPS = 125, 1500
# A smooth stroke spends this share of its time between a tenth and nine tenths of its way.
MIDDLE_SHARE = 0.59


class Cycles:
    def __init__(self) -> None:
        self.raised = False  # By the follower, counted or not.
        self._trace: deque[tuple[float, float]] = deque(maxlen=LONGEST_STEPS)  # Level and velocity.
        self._open = self._counted = self._sinking = False
        self._bottom = self._top = self._low = 0.0
        self._last_top = 1.0
        self._settled, self._lowest = 0, math.inf
        self._risen_m, self._began_s, self._topped_s = 0.0, -math.inf, 0.0

    @property
    def high_enough(self) -> bool:
        """For a lift or a rest: either way it is no partial."""
        return self.raised and self._top >= ENOUGH

    @property
    def counted(self) -> bool:
        """The lift that is up has been counted."""
        return self.raised and self._counted

    def step(self, t_s: float, chance: float, level: float, velocity_ms: float, range_m: float) -> list[LiftEvent]:
        events: list[LiftEvent] = []
        self._trace.append((level, velocity_ms))
        self._lowest = math.inf if self.raised else min(self._lowest, level)
        self._risen_m = 0.0 if self.raised else max(0.0, FORGETTING * self._risen_m + STEP_S * velocity_ms)
        proven = t_s - self._began_s < RHYTHM_S or self._risen_m > PROOF * range_m
        begins = chance > RAISED and level > self._lowest + LEAST_RISE and proven
        if begins:
            events += self._close(t_s, range_m) if self._open else []
            self._begin(t_s, level)
        self.raised = begins or (self.raised and chance > LOWERED)
        return events + self._go_on(t_s, level, range_m) if self._open else events

    def _begin(self, t_s: float, level: float) -> None:
        lead = list(self._trace)[-LEAD_STEPS:]
        self._trace = deque(lead, maxlen=LONGEST_STEPS)
        self._open, self._counted, self._sinking = True, False, False
        self._bottom, self._top, self._low = max(0.0, min(step[0] for step in lead)), level, level
        self._began_s = self._topped_s = t_s

    def _go_on(self, t_s: float, level: float, range_m: float) -> list[LiftEvent]:
        events: list[LiftEvent] = []
        if level > self._top and self.raised:
            self._topped_s = t_s if level > self._top + 0.005 else self._topped_s
            self._top = self._low = level
        self._settled = 0 if level < self._low - 0.005 else self._settled + 1
        self._low = min(self._low, level)
        sinks = level < self._top - SINKING or not self.raised
        # One that stops well below the last may be the weight coming to rest on the lap. If so, it stays there.
        came_back = sinks and t_s - self._topped_s < RESTING_S
        was_real = self._top >= ENOUGH and t_s - self._began_s >= BRIEFEST_S
        is_lift = level >= max(ENOUGH, AS_HIGH * self._last_top) or (came_back and was_real)
        if is_lift and not self._counted:
            self._counted = True
            events.append(Stroke(t_s, Direction.UP))
        if sinks and self._counted and not self._sinking:
            self._sinking = True
            events.append(Stroke(t_s, Direction.DOWN))
        is_back = level < self._bottom + BACK * (self._top - self._bottom)
        if not self.raised and (is_back or self._settled >= SETTLED_STEPS):
            events += self._close(t_s, range_m)
        return events

    def _close(self, t_s: float, range_m: float) -> list[LiftEvent]:
        levels, velocities_ms = np.array(self._trace).T
        span = max(self._top - self._bottom, SINKING)
        shares = (levels - self._bottom) / span
        peak = int(np.argmin(np.abs(levels - self._top)))
        high = np.flatnonzero(shares >= min(0.9, shares[peak]))
        start = max(np.flatnonzero(shares[: high[0]] <= 0.1), default=0)
        end = min(high[-1] + np.flatnonzero(shares[high[-1] :] <= 0.1), default=len(shares) - 1)
        up_s, down_s = (float(max(2, steps) * STEP_S / MIDDLE_SHARE) for steps in (high[0] - start, end - high[-1]))
        hold_s = max(0.0, float(high[-1] - high[0]) * STEP_S - (up_s + down_s) * (1 - MIDDLE_SHARE) / 2)
        fastest_ms = max(0.0, float(velocities_ms[start : high[0] + 1].max()))
        # What followed the lowest point may be the start of the next lift.
        self._trace = deque(list(self._trace)[peak + int(np.argmin(levels[peak:])) :], maxlen=LONGEST_STEPS)
        self._open = False
        if not self._counted:
            return []
        self._last_top = min(1.0, self._top)
        return [Repetition(t_s, span * range_m, up_s, hold_s, down_s, fastest_ms)]


class Bumps:
    """Notices the level going up a little and coming back, with nothing counted."""

    def __init__(self) -> None:
        self._levels: deque[float] = deque(maxlen=LONGEST_BUMP_STEPS)

    def step(self, level: float, *, counted: bool) -> float | None:
        """Its height as a share of the range, once it is over."""
        if counted or (len(self._levels) == 1 and level < self._levels[0]):
            self._levels.clear()
        self._levels.append(level)
        top = max(self._levels)
        peak = self._levels.index(top)
        if level > top - LEAST_BUMP:
            return None
        rise = top - min(list(self._levels)[: peak + 1])
        if rise < LEAST_BUMP or level > top - BUMP_BACK * rise:
            return None
        self._levels.clear()
        return rise
