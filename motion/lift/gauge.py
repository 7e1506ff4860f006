"""Height for the game, and the figures of each repetition. gauge.c in the firmware is its twin."""

from dataclasses import dataclass, replace

from motion.lift.judge import DOWN, POSSIBLE, SIGNS, UP
from motion.lift.steps import STEP_S
from motion.strokes import Repetition

MOVING_MS = 0.025
SETTLED_S = 0.42
GROUNDING_S = 0.35
# Held up for longer than this, the dumbbell has been put on a shelf.
SHELVED_S = 20.0
HIGHEST_M = 1.5


@dataclass
class Leg:
    """Movement in one direction. `since_s` has passed since it last moved."""

    travel_m: float = 0.0
    duration_s: float = 0.0
    since_s: float = 0.0
    peak_ms: float = 0.0

    def extend(self, speed_ms: float) -> None:
        self.travel_m += STEP_S * speed_ms
        self.duration_s += STEP_S + self.since_s
        self.since_s = 0.0
        self.peak_ms = max(self.peak_ms, speed_ms)


class Gauge:
    """Height cannot drift: it is the sum of one lift's velocity, and returns to zero after each lowering."""

    def __init__(self) -> None:
        self.height_m = 0.0
        self._way = DOWN
        self._approaches = [Leg(), Leg()]  # What has moved before any announcement.
        self._up: Leg | None = None
        self._leg = Leg(since_s=SETTLED_S)
        self._hold_s = 0.0

    def step(
        self, t_s: float, chances: tuple[float, float], velocity_ms: float, announced: int | None
    ) -> Repetition | None:
        for way, sign in enumerate(SIGNS):
            if sign * velocity_ms > MOVING_MS:
                self._approaches[way].extend(sign * velocity_ms)
            elif self._approaches[way].duration_s:
                self._approaches[way] = Leg()
        speed_ms = SIGNS[self._way] * velocity_ms
        if speed_ms > MOVING_MS and (chances[self._way] > POSSIBLE or not self._leg.since_s):
            self._leg.extend(speed_ms)
        else:
            self._leg.since_s += STEP_S
        self._move(max(chances), velocity_ms)

        finished = None
        if self._way == DOWN and self._up and (announced is not None or self._leg.since_s > SETTLED_S):
            up, down, self._up = self._up, self._leg, None
            range_m = (up.travel_m + down.travel_m) / 2
            finished = Repetition(t_s, range_m, up.duration_s, self._hold_s, down.duration_s, up.peak_ms)
        if announced is not None:
            self._begin(announced)
        return finished

    def _move(self, chance: float, velocity_ms: float) -> None:
        # In a hold, what is left of velocity is error.
        trust = min(1.0, max(chance / POSSIBLE, 10 * (abs(velocity_ms) - 0.05)))
        height_m = self.height_m + STEP_S * velocity_ms * trust
        at_bottom = self._way == DOWN and velocity_ms > -0.1 and chance < POSSIBLE
        if at_bottom or self._leg.since_s > SHELVED_S:
            height_m -= height_m * STEP_S / GROUNDING_S * (1 - trust)
        if self._way == DOWN:
            # Rising again without a pause: whatever was left over goes on the way.
            height_m -= (velocity_ms > 0) * max(0.0, height_m - self._approaches[UP].travel_m) * STEP_S / 0.15
        self.height_m = max(0.0, min(HIGHEST_M, height_m))

    def _begin(self, way: int) -> None:
        approach = replace(self._approaches[way])
        if way == DOWN and self._way == UP:
            self._up, self._hold_s = self._leg, max(0.0, self._leg.since_s - approach.duration_s)
        if way == UP and self._way == UP:
            self.height_m = approach.travel_m  # The last one was a pick-up: the bottom is here.
        self._way, self._leg = way, approach
