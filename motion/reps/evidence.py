"""The stroke detector, made to show its working: a row of evidence for each of its steps."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from motion.lift.cues import CUES, Cues
from motion.lift.detector import LiftDetector
from motion.lift.steps import STEP_S
from motion.lift.vector import Vector, approach
from motion.samples import Floats, Samples
from motion.strokes import LiftEvent, Repetition, Vertical

# The columns of a row. Vectors are in the sensor's axes.
TIME, ACCEL, UP, CHANCES, VELOCITY, ALL_CUES = 0, slice(1, 4), slice(4, 7), slice(7, 9), 9, slice(10, 10 + CUES)
WIDTH = 10 + CUES
SMOOTHING_S = 0.12
SLOWEST_GYRO_HZ = 12.0  # Turn rates that are sampled more slowly than this do not add up to the turn.


@dataclass(frozen=True)
class Evidence:
    """`t_s` is the last row's time, and may be moved to another clock. All else stays on the sensor's."""

    t_s: float
    rows: Floats
    repetition: Repetition | None = None  # One that the detector measured on the last row.


class Witness(LiftDetector):
    def __init__(self, weights: Mapping[str, Any]) -> None:
        super().__init__(weights)
        self._rows: list[list[float]] = []
        self._accel: Vector | None = None

    def testify(self, samples: Samples) -> list[LiftEvent | Evidence]:
        """What `feed` gives, each event after the evidence for it. That is cut at each stroke and repetition."""
        if samples.rate_hz < SLOWEST_GYRO_HZ:
            samples = replace(samples, gyro_rads=None)
        events, found = self.feed(samples), list[LiftEvent | Evidence]()
        rows, self._rows = np.array(self._rows), []
        heights: list[LiftEvent] = []
        first = step = 0
        for event in events:
            if isinstance(event, Vertical):  # Each step ends with one.
                heights.append(event)
                step += 1
                continue
            if first <= step:
                repetition = event if isinstance(event, Repetition) else None
                found.append(Evidence(event.t_s, rows[first : step + 1], repetition))
            found += [*heights, event]
            first, heights = step + 1, []
        if first < len(rows):
            found.append(Evidence(float(rows[-1, TIME]), rows[first:]))
        return [*found, *heights]

    def _weigh(self, t_s: float, cues: Cues, accel: Vector, values: list[float]) -> tuple[float, float, float]:
        opinion = super()._weigh(t_s, cues, accel, values)
        self._accel = approach(self._accel or accel, accel, STEP_S / SMOOTHING_S)
        self._rows.append([t_s, *self._accel, *cues.quick_up, *opinion, *values])
        return opinion
