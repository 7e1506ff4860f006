"""Turns samples at any rate into even steps of 40 ms, each the mean over its time."""

import math

from motion.lift.vector import ZERO, Vector, add_scaled, approach

STEP_US = 40_000  # Whole microseconds, so that the firmware cuts at exactly the same samples.
STEP_S = STEP_US / 1e6
SHARPEST_JERK_MS3 = 300.0


class Stepper:
    def __init__(self, accel: Vector, gyro: Vector) -> None:
        self._last = accel, gyro
        self._accel = self._gyro = ZERO
        self._filled_us = 0

    def saturated(self, elapsed_us: int, accel: Vector) -> Vector:
        """The paper's saturation against taps, applied to change: the wilder a jump, the less it is followed."""
        change_ms2, most_ms2 = math.dist(accel, self._last[0]), SHARPEST_JERK_MS3 * elapsed_us / 1e6
        return accel if change_ms2 <= most_ms2 else approach(self._last[0], accel, (most_ms2 / change_ms2) ** 2)

    def feed(self, elapsed_us: int, accel: Vector, gyro: Vector) -> list[tuple[Vector, Vector]]:
        """The steps that this sample completes. Between samples the signal is a straight line."""
        steps, used_us = [], 0
        while used_us < elapsed_us:
            part_us = min(elapsed_us - used_us, STEP_US - self._filled_us)
            middle, weight = (used_us + part_us / 2) / elapsed_us, part_us / STEP_US
            self._accel = add_scaled(self._accel, approach(self._last[0], accel, middle), weight)
            self._gyro = add_scaled(self._gyro, approach(self._last[1], gyro, middle), weight)
            used_us += part_us
            self._filled_us += part_us
            if self._filled_us == STEP_US:
                steps.append((self._accel, self._gyro))
                self._accel, self._gyro, self._filled_us = ZERO, ZERO, 0
        self._last = accel, gyro
        return steps
