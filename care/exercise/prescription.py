"""What a therapist prescribes. The defaults are proposals for a clinician to approve: see docs/clinical.md."""

from enum import StrEnum
from typing import Annotated

import msgspec
from msgspec import Meta, Struct

from devices.arm import Exercise
from devices.errors import LiftwellError

BREATHLESSNESS = (0.0, 0.5, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0, 10.0)
Seconds = Annotated[float, Meta(ge=0.5, le=8)]
Rating = Annotated[float, Meta(ge=1, le=10)]


class Arm(StrEnum):
    RIGHT = "right"
    LEFT = "left"
    BOTH = "both"


class Breathing(StrEnum):
    OUT_ON_LIFT = "out_on_lift"
    IN_ON_LIFT = "in_on_lift"
    OFF = "off"


class Drill(Struct, frozen=True):
    exercise: Exercise = Exercise.CURL
    arm: Arm = Arm.RIGHT
    weight_kg: Annotated[float, Meta(ge=0, le=50)] | None = None
    sets: Annotated[int, Meta(ge=1, le=100)] = 3
    reps: Annotated[int, Meta(ge=1, le=10_000)] = 10
    up_s: Seconds = 2.0
    down_s: Seconds = 2.0
    rest_s: Annotated[float, Meta(ge=0, le=900)] = 60.0


class Limits(Struct, frozen=True):
    spo2_pause_percent: Annotated[float, Meta(ge=70, le=97)] = 88.0
    spo2_end_percent: Annotated[float, Meta(ge=60, le=96)] = 80.0
    pulse_highest_bpm: Annotated[float, Meta(ge=70, le=220)] = 140.0
    pulse_lowest_bpm: Annotated[float, Meta(ge=25, le=90)] = 45.0
    breathlessness_pause: Rating = 5.0
    breathlessness_end: Rating = 7.0
    needs_oximeter: bool = False

    def __post_init__(self) -> None:
        if self.spo2_end_percent >= self.spo2_pause_percent:
            raise ValueError("the SpO2 that ends a session must be below the one that pauses it")
        if self.pulse_highest_bpm - self.pulse_lowest_bpm < 30:
            raise ValueError("the highest pulse must be at least 30 above the lowest")
        if self.breathlessness_end < self.breathlessness_pause:
            raise ValueError("the breathlessness that ends a session cannot be below the one that pauses it")


class Prescription(Struct, frozen=True):
    drills: Annotated[tuple[Drill, ...], Meta(min_length=1, max_length=12)] = (Drill(),)
    limits: Limits = Limits()
    breathing: Breathing = Breathing.OUT_ON_LIFT
    sessions_a_week: Annotated[int, Meta(ge=1, le=14)] = 3
    active_minutes_a_day: Annotated[int, Meta(ge=0, le=600)] = 30

    @property
    def total_reps(self) -> int:
        return sum(drill.sets * drill.reps for drill in self.drills)

    def with_dose(self, *, sets: int | None, reps: int | None) -> "Prescription":
        changes = {name: value for name, value in (("sets", sets), ("reps", reps)) if value}
        return msgspec.structs.replace(self, drills=tuple(msgspec.structs.replace(d, **changes) for d in self.drills))


def validated(plan: object) -> Prescription:
    """From a Prescription, or from plain dictionaries and lists of the same shape."""
    try:
        return msgspec.convert(msgspec.to_builtins(plan), Prescription)
    except msgspec.ValidationError as error:
        raise LiftwellError(f"The prescription cannot be used: {str(error).split(' - at `$.limits`')[0]}.") from None
