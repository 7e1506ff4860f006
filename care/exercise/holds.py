"""Everything that keeps a session from going on. Exercise happens only while none of it holds."""

from care.exercise.prescription import Limits
from care.exercise.safety import Guard
from care.exercise.scenes import Scene

BREATHLESS_REST_S = 60.0
# The guidance for online classes is to seek help when symptoms outlast five minutes of rest.
LONGEST_DANGER_S = 300.0


class Holds:
    def __init__(self, limits: Limits) -> None:
        self.guard = Guard(limits)
        self.asked_to_stop = self.paused = self.needs_confirmation = self.idle = False
        self.breathless_rest_s: float | None = None  # What is left of it.
        self.danger_s = 0.0

    def advance(self, step_s: float) -> None:
        self.danger_s = self.danger_s + step_s if self.guard.dangers else 0.0
        if self.breathless_rest_s is not None:
            self.breathless_rest_s = max(0.0, self.breathless_rest_s - step_s)

    def scene(self, *, sensor_missed: bool) -> Scene | None:
        holding = {
            Scene.WHY_STOP: self.asked_to_stop,
            Scene.DANGER: bool(self.guard.dangers),
            Scene.BREATHLESS: bool(self.breathless_rest_s),
            Scene.RATING_AGAIN: self.breathless_rest_s is not None,
            Scene.PAUSED: self.paused,
            Scene.RESUME: self.needs_confirmation,
            Scene.SENSOR_LOST: sensor_missed,
            Scene.IDLE: self.idle,
        }
        return next((scene for scene, holds in holding.items() if holds), None)
