"""The default detector, from samples to strokes, height and repetitions. See docs/detector.md."""

import math
from collections.abc import Mapping
from typing import Any

from motion.lift.cues import Cues
from motion.lift.gauge import Gauge
from motion.lift.judge import UP, Judge
from motion.lift.network import Network
from motion.lift.steps import Stepper
from motion.lift.vector import ZERO, Vector
from motion.samples import Samples
from motion.strokes import Direction, LiftEvent, Stroke, Vertical

# A shorter gap is bridged. After a longer one the filters start afresh.
LONGEST_GAP_US = 600_000
# Only a calm signal is saturated: clipping a rough one would bias it.
CALM_MS2 = 0.6


class LiftDetector:
    """Causal, and told nothing of the exercise or the mounting. Uses the gyroscope if there is one."""

    def __init__(self, weights: Mapping[str, Any]) -> None:
        self._network, self._judge, self._gauge = Network(weights), Judge(), Gauge()
        self._stepper = Stepper(ZERO, ZERO)
        self._cues: Cues | None = None
        self._last_us = -math.inf

    def feed(self, samples: Samples) -> list[LiftEvent]:
        events: list[LiftEvent] = []
        has_gyro = samples.gyro_rads is not None
        gyros = [ZERO] * len(samples) if samples.gyro_rads is None else samples.gyro_rads.tolist()
        for t_s, accel, gyro in zip(samples.t_s.tolist(), samples.accel_ms2.tolist(), gyros, strict=True):
            if not math.isfinite(t_s + sum(accel) + sum(gyro)):
                continue  # One such value would poison every filter for good.
            elapsed_us, self._last_us = round(t_s * 1e6) - self._last_us, round(t_s * 1e6)
            if not 0 <= elapsed_us <= LONGEST_GAP_US:
                self._stepper, self._cues = Stepper(accel, gyro), None
                self._network.forget()
                continue
            if self._judge.usual_roughness_ms2 < CALM_MS2:
                accel = self._stepper.saturated(int(elapsed_us), accel)
            for mean_accel, mean_gyro in self._stepper.feed(int(elapsed_us), accel, gyro):
                self._step(t_s, mean_accel, mean_gyro if has_gyro else None, events)
        return events

    def _step(self, t_s: float, accel: Vector, gyro: Vector | None, events: list[LiftEvent]) -> None:
        cues = self._cues = self._cues or Cues(accel)
        up, down, velocity_ms = self._weigh(t_s, cues, accel, cues.step(accel, gyro))
        announced = self._judge.step((up, down), velocity_ms, cues.lever_ms, cues.roughness_ms2)
        if repetition := self._gauge.step(t_s, (up, down), velocity_ms, announced):
            events.append(repetition)
        if announced is not None:
            events.append(Stroke(t_s, Direction.UP if announced == UP else Direction.DOWN))
        events.append(Vertical(t_s, self._gauge.height_m, velocity_ms))

    def _weigh(self, t_s: float, cues: Cues, accel: Vector, values: list[float]) -> tuple[float, float, float]:
        """The chances of an up and of a down, and the velocity."""
        return self._network.step(values)
