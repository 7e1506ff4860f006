"""Any board that prints a line of numbers for each sample."""

import re

import numpy as np

from devices.files.timeline import unit_of_step
from devices.files.units import lasting_size
from devices.readings import Fault, Identity, Reading
from devices.sensors.clock import DeviceClock, SmoothedClock
from motion.samples import GRAVITY_MS2, Floats, Samples

NUMBER = re.compile(rb"(?<![\w.])[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d\d?)?")
PRINTABLE = re.compile(rb"[\t\r -~]*")
LONGEST_LINE = 300
STUDY_S, STUDY_LINES = 1.0, 200
LEAST_LINES = 5
# What 1 g reads as: g, m/s², mg, and the raw counts of common chips.
ONE_G = np.array([1, GRAVITY_MS2, 256, 1000, 2048, 4096, 8192, 16384])
NO_GRAVITY = "The board's first three numbers are not acceleration with gravity; print ax, ay, az first."


def numbers_in(line: bytes) -> list[float]:
    if len(line) > LONGEST_LINE or not PRINTABLE.fullmatch(line):
        return []
    if b";" in line and b"." not in line:
        line = line.replace(b",", b".")
    numbers = [float(text) for text in NUMBER.findall(line)]
    return numbers if len(numbers) >= 3 and max(map(abs, numbers)) < 1e19 else []


def looks_like_lines(data: bytes) -> bool:
    counts = [len(numbers_in(line)) for line in data.split(b"\n")[1:-1][-LEAST_LINES:]]
    return len(counts) == LEAST_LINES and len(set(counts)) == 1 and counts[0] > 0


class TextLinesDecoder:
    """Studies the first second: a first number that only rises is the time, and gravity shows the unit.

    Further numbers are left out. Nothing says whether they are a gyroscope's, or in which unit.
    """

    def __init__(self) -> None:
        self._pending = b""
        self._studied: list[list[float]] = []
        self._since_s = 0.0
        self._width = self._first_axis = self._misfits = 0
        self._unit_ms2 = 1.0
        self._time_unit_s: float | None = None
        self._smoothed, self._device = SmoothedClock(50.0), DeviceClock()

    def feed(self, data: bytes, arrival_s: float) -> list[Reading]:
        *lines, pending = (self._pending + data).split(b"\n")
        self._pending = pending[: LONGEST_LINE + 1]
        rows = [numbers for line in lines if (numbers := numbers_in(line))]
        if self._width:
            fitting = [row for row in rows if len(row) == self._width]
            self._misfits = 0 if fitting else self._misfits + len(rows)
            if self._misfits > STUDY_LINES:
                self._width = self._misfits = 0  # The board runs another program now.
            return self._samples(np.array(fitting), arrival_s) if fitting else []
        if not self._studied:
            self._since_s = arrival_s
        self._studied += rows
        long_enough = arrival_s - self._since_s >= STUDY_S or len(self._studied) >= STUDY_LINES
        return self._conclude(arrival_s) if long_enough and len(self._studied) >= LEAST_LINES else []

    def _conclude(self, arrival_s: float) -> list[Reading]:
        rows, self._studied = self._studied, []
        widths = [len(row) for row in rows]
        width = max(set(widths), key=widths.count)
        # The first line may have been joined half-way.
        table = np.array([row for row in rows[1:] if len(row) == width]).reshape(-1, width)
        if len(table) < LEAST_LINES - 1:
            return []
        steps = np.diff(table[:, 0])
        self._first_axis = int(width > 3 and np.mean(steps > 0) > 0.9 and bool(width % 3 or table[0, 0] > 20))
        self._time_unit_s = unit_of_step(float(np.median(steps))) if self._first_axis else None
        misses = np.abs(np.log((lasting_size(table[:, self._first_axis :][:, :3], 10) + 1e-9) / ONE_G))
        if misses.min() > np.log(1.4):
            return [Fault(NO_GRAVITY)]
        self._width, self._unit_ms2 = width, GRAVITY_MS2 / float(ONE_G[misses.argmin()])
        if arrival_s - self._since_s >= STUDY_S:
            self._smoothed.rate_hz = len(table) / (arrival_s - self._since_s)
        return [Identity("Board that prints numbers"), Fault(""), *self._samples(table, arrival_s)]

    def _samples(self, table: Floats, arrival_s: float) -> list[Reading]:
        accel_ms2 = table[:, self._first_axis :][:, :3] * self._unit_ms2
        sane = np.abs(accel_ms2).max(axis=1) < 32 * GRAVITY_MS2  # A lost decimal point reads far more.
        if not sane.any():
            return []
        if self._time_unit_s is None:
            return [Samples(self._smoothed.times(int(sane.sum()), arrival_s), self._smoothed.rate_hz, accel_ms2[sane])]
        t_s = np.array([self._device.time(stamp * self._time_unit_s, arrival_s) for stamp in table[sane, 0]], float)
        new = np.isfinite(t_s)
        return [Samples(t_s[new], self._device.rate_hz, accel_ms2[sane][new])] if new.any() else []
