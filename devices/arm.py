"""The kinematics of a seated person's arm, and what an ideal sensor on it would read.

Axes: x forward, y to the left, z up, with the origin at the right shoulder.
"""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from motion.samples import Floats

UPPER_ARM_M = 0.30
FOREARM_M = 0.26
WRIST_TO_GRIP_M = 0.07


class Exercise(StrEnum):
    CURL = "curl"
    LATERAL_RAISE = "lateral_raise"
    FRONT_RAISE = "front_raise"
    PRESS = "press"


@dataclass(frozen=True)
class Movement:
    """Each limb's angle from hanging straight down, in degrees, at the bottom and the top."""

    upper_arm_deg: tuple[float, float]
    forearm_deg: tuple[float, float]
    sideways: bool


MOVEMENTS = {
    Exercise.CURL: Movement((0, 10), (15, 140), sideways=False),
    Exercise.LATERAL_RAISE: Movement((8, 82), (12, 88), sideways=True),
    Exercise.FRONT_RAISE: Movement((5, 82), (10, 90), sideways=False),
    Exercise.PRESS: Movement((60, 160), (175, 182), sideways=True),
}


def limb_angles_rad(exercise: Exercise, phase: Floats) -> tuple[Floats, Floats]:
    """The upper arm's and the forearm's angle, from phase 0 at the bottom to 1 at the top."""
    movement = MOVEMENTS[exercise]
    upper_arm, forearm = (
        np.radians(bottom + (top - bottom) * phase) for bottom, top in (movement.upper_arm_deg, movement.forearm_deg)
    )
    return upper_arm, forearm


def sensor_pose(exercise: Exercise, phase: Floats, *, from_elbow_m: float) -> tuple[Floats, Floats]:
    """Position (n, 3) and axes (n, 3, 3, as columns) of a sensor fixed to the forearm."""
    outward = np.array([0.0, -1.0, 0.0] if MOVEMENTS[exercise].sideways else [1.0, 0.0, 0.0])
    down = np.array([0.0, 0.0, -1.0])

    def pointing(angle_rad: Floats) -> Floats:
        return np.outer(np.cos(angle_rad), down) + np.outer(np.sin(angle_rad), outward)

    upper_arm_rad, forearm_rad = limb_angles_rad(exercise, phase)
    along, across = pointing(forearm_rad), pointing(forearm_rad + np.pi / 2)
    position_m = UPPER_ARM_M * pointing(upper_arm_rad) + from_elbow_m * along
    return position_m, np.stack([along, across, np.cross(along, across)], axis=2)


def minimum_jerk(progress: Floats) -> Floats:
    """How people move from rest to rest (Flash and Hogan 1985); progress is clipped to 0..1."""
    x = np.clip(progress, 0.0, 1.0)
    return x**3 * (10 - 15 * x + 6 * x * x)
