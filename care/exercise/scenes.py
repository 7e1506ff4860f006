"""Where a session can be, and what can be answered there."""

from enum import StrEnum

from care.exercise.prescription import BREATHLESSNESS


class Scene(StrEnum):
    # The steps of the plan.
    CHECK = "check"
    RATING = "rating"
    PICK_UP = "pick_up"
    PRACTICE = "practice"
    READY = "ready"
    SET = "set"
    REST = "rest"
    NEXT_SET = "next_set"
    SUMMARY = "summary"
    # What can interrupt them, in order of precedence.
    WHY_STOP = "why_stop"
    DANGER = "danger"
    BREATHLESS = "breathless"
    RATING_AGAIN = "rating_again"
    PAUSED = "paused"
    RESUME = "resume"
    SENSOR_LOST = "sensor_lost"
    IDLE = "idle"


RATINGS = tuple(f"{rating:g}" for rating in BREATHLESSNESS)
STOP_REASONS = ("short_of_breath", "pain", "dizzy", "tired", "other")
# These get an alert, and advice to call for help.
WARNING_SIGNS = ("pain", "dizzy")

OPTIONS: dict[Scene, tuple[str, ...]] = {
    Scene.CHECK: ("as_usual", "a_little_worse", "unwell"),
    Scene.RATING: (*RATINGS, "skip"),
    Scene.PICK_UP: ("holding_it",),
    Scene.PRACTICE: ("skip",),
    Scene.REST: ("start_now",),
    Scene.NEXT_SET: ("start", "stop"),
    Scene.SUMMARY: ("finish",),
    Scene.WHY_STOP: (*STOP_REASONS, "carry_on"),
    Scene.DANGER: ("stop",),
    Scene.BREATHLESS: ("stop",),
    Scene.RATING_AGAIN: (*RATINGS, "stop"),
    Scene.PAUSED: ("stop",),
    Scene.RESUME: ("carry_on", "stop"),
    Scene.IDLE: ("carry_on", "stop"),
}
# Here nobody should be invited to lift. Each leads by itself to a question that the dumbbell can answer.
RESTING = (Scene.REST, Scene.DANGER, Scene.BREATHLESS, Scene.PAUSED)
# Here a lift is a lift, not an answer.
LIFTING = (Scene.PICK_UP, Scene.PRACTICE, Scene.READY, Scene.SET, Scene.SENSOR_LOST)
