"""The micro:bit's accelerometer and magnetometer services. Each notification is one sample."""

import struct

import numpy as np

from devices.readings import Reading
from devices.sensors.clock import SmoothedClock
from motion.samples import GRAVITY_MS2, Floats, Samples

PERIOD_20_MS = struct.pack("<H", 20)
SAMPLE = struct.Struct("<3h")


class MicrobitDecoder:
    def __init__(self) -> None:
        self._clock = SmoothedClock(50.0)
        self._compass: Floats | None = None

    def feed(self, data: bytes, arrival_s: float) -> list[Reading]:
        if len(data) != SAMPLE.size:
            return []
        accel_ms2 = np.array([SAMPLE.unpack(data)]) * GRAVITY_MS2 / 1000
        return [Samples(self._clock.times(1, arrival_s), self._clock.rate_hz, accel_ms2, None, self._compass)]

    def feed_compass(self, data: bytes, arrival_s: float) -> list[Reading]:
        if len(data) == SAMPLE.size:
            self._compass = np.array([SAMPLE.unpack(data)], dtype=float)
        return []
