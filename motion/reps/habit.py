"""What a few practice lifts show of one person's movement, and how each later moment compares with it.

1. A lift is the stretch of evidence behind one of the detector's repetitions. Its height is the integral of the
   detector's velocity, tilted so that it ends where it began.
2. Its postures are the directions of gravity at the bottom, half way and the top.
3. From up to three lifts come the median postures, range and times, and two ridge regressions of height: on the
   direction of gravity alone, which is exact for an arm that turns about a joint, and on acceleration too, which
   serves for presses and rows.

Every constant is ours. The network was trained on these exact features, so a change here needs a new training.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from motion.lift.steps import STEP_S
from motion.reps.evidence import ACCEL, ALL_CUES, CHANCES, TIME, UP, VELOCITY
from motion.samples import GRAVITY_MS2, Floats
from motion.strokes import Repetition

LEAST_RANGE_M, LEAST_STEPS = 0.04, 10
ALIKE_RANGE, ALIKE_TIME, ALIKE_RAD = 0.6, 0.45, 0.5
SETTLING_S = 0.4  # The detector reports a repetition up to this long after it has ended.
LOOK_BACK = 5
FEATURES = 37


@dataclass(frozen=True)
class Lift:
    rows: Floats
    level: Floats  # From 0 to 1, for each row.
    postures: Floats  # Bottom, middle and top.
    range_m: float
    up_s: float
    down_s: float

    @property
    def turn_rad(self) -> float:
        bottom, middle, top = self.postures
        return angle_between(bottom, middle) + angle_between(middle, top)

    def is_like(self, other: "Lift") -> bool:
        ranges = self.range_m, other.range_m
        times = self.up_s + self.down_s, other.up_s + other.down_s
        apart_rad = max(angle_between(self.postures[n], other.postures[n]) for n in (0, 2))
        return (
            min(ranges) >= ALIKE_RANGE * max(ranges)
            and min(times) >= ALIKE_TIME * max(times)
            and apart_rad <= ALIKE_RAD
        )


def angle_between(one: Floats, other: Floats) -> float:
    return math.atan2(float(np.linalg.norm(np.cross(one, other))), float(one @ other))


def lift_behind(repetition: Repetition, rows: Floats) -> Lift | None:
    """`rows` reach back to before the lift. None if it is too small or too brief to learn from."""
    length_s = repetition.up_s + repetition.hold_s + repetition.down_s + SETTLING_S
    rows = rows[(rows[:, TIME] >= repetition.t_s - length_s) & (rows[:, TIME] <= repetition.t_s)]
    if len(rows) < LEAST_STEPS or repetition.range_m < LEAST_RANGE_M:
        return None
    height_m = np.cumsum(rows[:, VELOCITY]) * STEP_S
    top = int(np.argmax(height_m - np.linspace(height_m[0], height_m[-1], len(rows))))
    if not 0 < top < len(rows) - 1:
        return None
    first, last = int(np.argmin(height_m[:top])), top + int(np.argmin(height_m[top:]))
    rows, height_m, top = rows[first : last + 1], height_m[first : last + 1], top - first
    rise_m, fall_m = height_m[top] - height_m[0], height_m[top] - height_m[-1]
    if min(rise_m, fall_m) < LEAST_RANGE_M / 2:
        return None
    level = np.concatenate([(height_m[:top] - height_m[0]) / rise_m, (height_m[top:] - height_m[-1]) / fall_m])
    postures = [_unit(_nearest(level, share) @ rows[:, UP]) for share in (0.0, 0.5, 1.0)]
    return Lift(rows, level.clip(0, 1), np.array(postures), repetition.range_m, repetition.up_s, repetition.down_s)


def _nearest(level: Floats, share: float) -> Floats:
    """Weights for the rows at about that level."""
    distance = np.abs(level - share)
    return np.exp(-(distance - distance.min()) / 0.05)


def _unit(vectors: Floats) -> Floats:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-9)


def alike(lifts: Sequence[Lift], count: int) -> list[Lift] | None:
    """That many lifts that are all alike, the latest among them, from the last few."""
    for earlier in reversed(list(combinations(lifts[-LOOK_BACK:-1], count - 1))) if lifts else ():
        group = [*earlier, lifts[-1]]
        if all(one.is_like(other) for one, other in combinations(group, 2)):
            return group
    return None


@dataclass(frozen=True)
class _Fit:
    weights: Floats
    offset: float
    quality: float

    @classmethod
    def of(cls, inputs: Floats, level: Floats, ridge: float) -> "_Fit":
        centred = inputs - inputs.mean(axis=0)
        spread = centred.T @ centred / len(level) + ridge * np.eye(inputs.shape[1])
        weights = np.linalg.solve(spread, centred.T @ level / len(level))
        offset = float(level.mean() - inputs.mean(axis=0) @ weights)
        return cls(weights, offset, float(1 - np.var(level - centred @ weights) / (np.var(level) + 1e-9)))


class Habit:
    def __init__(self, lifts: Sequence[Lift], range_m: float | None = None) -> None:
        """With `range_m`, that stays the full range, and the lifts teach only postures: the grip has changed."""
        own_range_m = float(np.median([lift.range_m for lift in lifts]))
        self.range_m = range_m or own_range_m
        self.up_s, self.down_s = (
            float(np.median([getattr(lift, leg) for lift in lifts])) for leg in ("up_s", "down_s")
        )
        self.bottom, self._middle, self.top = _unit(np.median([lift.postures for lift in lifts], axis=0))
        self._axis = _unit(np.cross(self.bottom, self._middle) + np.cross(self._middle, self.top))
        self._turn_rad = float(self._along(self.top) - self._along(self.bottom))
        rows, level = np.vstack([lift.rows for lift in lifts]), np.concatenate([lift.level for lift in lifts])
        self._by_posture = _Fit.of(rows[:, UP], level, 1e-3)
        self._by_both = _Fit.of(_posture_and_accel(rows), level, 1e-3)

    def features(self, rows: Floats) -> Floats:
        """For each row, and all of about unit size. None depends on how the sensor is mounted."""
        up, turn_rad = rows[:, UP], self._turn_rad
        along_rad = self._along(up) - self._along(self.bottom)
        stroke_s = max(0.2, (self.up_s + self.down_s) / 2)
        by_posture = up @ self._by_posture.weights + self._by_posture.offset
        by_both = _posture_and_accel(rows) @ self._by_both.weights + self._by_both.offset
        varying = (
            along_rad * turn_rad / (turn_rad**2 + 0.15**2) - 0.5,
            2 * np.abs((up - self.bottom) @ self._axis),
            2 * np.linalg.norm(up - self.bottom, axis=1),
            2 * np.linalg.norm(up - self.top, axis=1),
            2 * np.linalg.norm(up - self._middle, axis=1),
            by_posture - 0.5,
            by_both - 0.5,
            (by_posture - 0.5) * self._by_posture.quality,
            (by_both - 0.5) * self._by_both.quality,
            rows[:, VELOCITY] * stroke_s / self.range_m / 1.5,
            rows[:, VELOCITY] / self.range_m / 2,
            (np.linalg.norm(rows[:, ACCEL], axis=1) - GRAVITY_MS2) * stroke_s**2 / self.range_m / 6,
            2 * rows[:, VELOCITY],
        )
        steady = (
            turn_rad - 1,
            min(1.0, 3 * turn_rad),
            math.log(stroke_s),
            math.log(self.range_m / 0.35),
            self._by_posture.quality,
            self._by_both.quality,
        )
        squashed = 2 * np.tanh(np.column_stack(varying) / 2)
        return np.hstack([squashed, np.tile(steady, (len(rows), 1)), 2 * rows[:, CHANCES] - 0.5, 2 * rows[:, ALL_CUES]])

    def _along(self, up: Floats) -> Floats:
        """The angle about the movement's axis, from its middle."""
        middle = _unit(self._middle - (self._middle @ self._axis) * self._axis)
        return np.arctan2(up @ np.cross(self._axis, middle), up @ middle)


def _posture_and_accel(rows: Floats) -> Floats:
    return np.hstack([rows[:, UP], rows[:, ACCEL] / GRAVITY_MS2])
