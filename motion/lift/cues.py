"""The detector's physics: sixteen cues to vertical motion, none of which depends on the mounting.

Every constant is ours. The network was trained on these exact cues, and cues.c in the firmware is
their twin: change all three together.
"""

import math

import numpy as np

from motion.lift.steps import STEP_S
from motion.lift.vector import ZERO, Vector, add_scaled, approach, cross, dot, unit
from motion.samples import GRAVITY_MS2

CUES = 16
SMOOTHING_RADS = 7.0
# What is expected before any data: a lever of about 35 cm, offsets of about 0.2 m/s².
PRIOR_VARIANCE = np.array([0.12] * 3 + [0.04] * 4)
# How fast the fit is forgotten, per step: always, and in addition while the sensor turns.
FORGETTING = STEP_S / np.array([400.0] * 3 + [4000.0] * 4)
FORGETTING_TURNING = STEP_S / np.array([40.0] * 3 + [200.0] * 4)


class Gravity:
    """The paper's low-passed gravity estimate, carried through turns by the gyroscope if there is one."""

    def __init__(self, accel: Vector) -> None:
        self._gravity = self._calm_accel = accel
        self._gyro_bias = self._last_gyro = ZERO
        self._unrest = 0.5

    def step(self, accel: Vector, gyro: Vector | None) -> Vector:
        if gyro is not None:
            self._turn(accel, gyro)
        self._gravity = approach(self._gravity, accel, STEP_S / (0.5 if gyro is None else 1.2))
        return unit(self._gravity)

    def _turn(self, accel: Vector, gyro: Vector) -> None:
        # At rest, all that the gyroscope reads is its bias.
        unrest = math.dist(accel, self._calm_accel) + 10 * math.dist(gyro, self._last_gyro)
        self._unrest += STEP_S / 0.4 * (unrest - self._unrest)
        self._calm_accel = approach(self._calm_accel, accel, STEP_S)
        self._gyro_bias = approach(self._gyro_bias, gyro, STEP_S / 0.5 * max(0.0, 1 - 4 * self._unrest))

        turn = add_scaled(approach(self._last_gyro, gyro, 0.5), self._gyro_bias, -1)
        self._last_gyro = gyro
        once = cross(turn, self._gravity)
        gravity = add_scaled(self._gravity, once, -STEP_S * (1 - dot(turn, turn) * STEP_S**2 / 6))
        self._gravity = add_scaled(gravity, cross(turn, once), STEP_S**2 / 2)
        # In motion, a lasting pull of the accelerometer to one side is bias too.
        self._gyro_bias = add_scaled(self._gyro_bias, cross(self._gravity, accel), 0.03 * STEP_S / GRAVITY_MS2**2)


class Lever:
    """For an arm turning about a joint, height = lever · up, with both in the sensor's axes.

    So vertical acceleration = lever · up'' + offsets · up + a common offset, where the offsets are
    the sensor's own errors. A Kalman filter fits these seven numbers. Turning in place fits a lever
    of zero, and a press fits none at all.
    """

    def __init__(self, up: Vector) -> None:
        self.lever_m = self.offsets_ms2 = self.turn_rate = ZERO
        self.common_ms2 = self.misfit_ms2 = self.doubt_ms = 0.0
        self._smooth_up = up
        self._smooth_ms2 = self._smooth_jerk = 0.0
        self._misfit_power = 0.02
        self._fit = np.zeros(7)
        self._covariance = np.diag(PRIOR_VARIANCE)

    def step(self, up: Vector, vertical_ms2: float) -> None:
        # Both sides pass the same second-order low-pass, whose state holds the derivatives of up.
        stiffness, damping = SMOOTHING_RADS**2, 1.6 * SMOOTHING_RADS
        pull = add_scaled(up, self._smooth_up, -1)
        curvature = add_scaled(add_scaled(ZERO, pull, stiffness), self.turn_rate, -damping)
        row, measured_ms2 = np.array((*curvature, *self._smooth_up, 1.0)), self._smooth_ms2
        self.turn_rate = add_scaled(self.turn_rate, curvature, STEP_S)
        self._smooth_up = add_scaled(self._smooth_up, self.turn_rate, STEP_S)
        self._smooth_jerk += STEP_S * (stiffness * (vertical_ms2 - measured_ms2) - damping * self._smooth_jerk)
        self._smooth_ms2 += STEP_S * self._smooth_jerk

        variances = self._covariance.reshape(-1)[::8]
        forgetting = FORGETTING + FORGETTING_TURNING * min(1.0, math.hypot(*self.turn_rate))
        variances += forgetting * (PRIOR_VARIANCE - variances)
        misfit = self.misfit_ms2 = measured_ms2 - float(row.dot(self._fit))
        self._misfit_power += STEP_S * (misfit * misfit - self._misfit_power)
        # Motion that the lever cannot explain counts as noise, so it teaches the fit little.
        gain = self._covariance.dot(row)
        share = gain / (0.004 + 12 * self._misfit_power + 4 * misfit * misfit + gain.dot(row))
        self._fit += share * misfit
        self._covariance -= share[:, None] * gain

        x, y, z, offset_x, offset_y, offset_z, self.common_ms2 = self._fit.tolist()
        self.lever_m, self.offsets_ms2 = (x, y, z), (offset_x, offset_y, offset_z)
        turn_rate = np.array(self.turn_rate)
        self.doubt_ms = math.sqrt(max(0.0, self._covariance[:3, :3].dot(turn_rate).dot(turn_rate))) + 0.01


class Cues:
    def __init__(self, accel: Vector) -> None:
        self.lever_ms = self.roughness_ms2 = 0.0
        self.quick_up = self._usual_up = unit(accel)
        self._gravity, self._lever = Gravity(accel), Lever(unit(accel))
        self._last_accel = accel
        self._smooth_ms2 = self._quick_ms = self._slow_ms = self._drift_ms2 = 0.0
        self._projected_ms = self._travel_m = 0.0

    def step(self, accel: Vector, gyro: Vector | None) -> list[float]:
        """Each cue lies between -1 and 1."""
        lever, axis = self._lever, self._gravity.step(accel, gyro)
        # Without a gyroscope the low-passed axis lags a curl, and acceleration itself points better.
        up = unit(accel) if gyro is None else axis
        vertical_ms2 = min(2.5 * GRAVITY_MS2, dot(accel, up) - GRAVITY_MS2)
        lever.step(up, vertical_ms2)
        vertical_ms2 -= dot(lever.offsets_ms2, up) + lever.common_ms2
        self._integrate(vertical_ms2, dot(accel, axis) - GRAVITY_MS2)
        self.roughness_ms2 += STEP_S / 0.15 * (math.dist(accel, self._last_accel) - self.roughness_ms2)
        self._last_accel = accel

        lag_s = 0.16 if gyro is None else 0.06
        self.lever_ms = dot(lever.lever_m, add_scaled(up, self.quick_up, -1)) / lag_s
        self.quick_up = approach(self.quick_up, up, STEP_S / lag_s)
        self._usual_up = approach(self._usual_up, up, STEP_S / 3)
        away = add_scaled(self.quick_up, self._usual_up, -1)
        # Each quantity, and the size at which its cue reaches a half.
        quantities = (
            (vertical_ms2, 4.0),
            (self._smooth_ms2, 0.25),
            (self._quick_ms, 0.5),
            (self._slow_ms, 0.5),
            (self._travel_m, 0.2),
            (self.lever_ms, 0.5),
            (dot(lever.lever_m, lever.turn_rate), 3 * lever.doubt_ms),
            (dot(lever.lever_m, away), 0.2),
            (math.hypot(*lever.turn_rate), 0.8),
            (dot(away, lever.turn_rate), 0.3),
            (math.hypot(*away), 0.5),
            (lever.misfit_ms2, 0.4),
            (self.roughness_ms2, 0.6),
            (math.hypot(*cross(accel, axis)), 2.5),
            (self._projected_ms, 0.5),
            (-1.0 if gyro is None else 1.0, 1.0),
        )
        return [value / (abs(value) + half_way) for value, half_way in quantities]

    def _integrate(self, vertical_ms2: float, projected_ms2: float) -> None:
        """Leaky integrals with different memories. Each rebounds in a hold, but in its own way."""
        self._smooth_ms2 += STEP_S / 0.25 * (vertical_ms2 - self._smooth_ms2)
        self._quick_ms += STEP_S * (vertical_ms2 - self._quick_ms / 0.8)
        self._slow_ms += STEP_S * (vertical_ms2 - self._drift_ms2 - self._slow_ms / 2)
        self._drift_ms2 += STEP_S * 0.08 * self._slow_ms
        self._projected_ms += STEP_S * (projected_ms2 - self._projected_ms / 0.8)
        self._travel_m += STEP_S * (self._quick_ms - self._travel_m)
