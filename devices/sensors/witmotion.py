"""WitMotion sensors: 11-byte frames on a wire, 20 or 28 bytes over Bluetooth, USB or in a log."""

import struct
from datetime import UTC, datetime

import numpy as np

from devices.readings import Battery, Identity, Loss, Reading
from devices.sensors.clock import DeviceClock, SmoothedClock
from motion.samples import GRAVITY_MS2, Samples

ACCEL_MS2 = GRAVITY_MS2 / 2048
GYRO_RADS = np.radians(2000 / 32768)
ACCEL, GYRO, COMPASS, DATA = 0x51, 0x52, 0x54, 0x61
COMPASS_REGISTER, BATTERY_REGISTER = 0x3A, 0x64
PACKET_HEADS = (b"\x55\x61", b"\x55\x71")

UNLOCK, SAVE = b"\xff\xaa\x69\x88\xb5", b"\xff\xaa\x00\x00\x00"
SET_50_HZ, SET_20_HZ = b"\xff\xaa\x03\x08\x00", b"\xff\xaa\x03\x07\x00"
SET_115200_BAUD = b"\xff\xaa\x04\x06\x00"
SEND_ACCEL_GYRO_ANGLE_COMPASS = b"\xff\xaa\x02\x1e\x00"
ASK_COMPASS, ASK_BATTERY = b"\xff\xaa\x27\x3a\x00", b"\xff\xaa\x27\x64\x00"
COMMAND_PAUSE_S = QUESTION_PERIOD_S = 0.1


def question(number: int) -> bytes:
    """The 20- and 28-byte models send compass and battery only when asked."""
    return ASK_COMPASS if number % 300 else ASK_BATTERY


def frame_length(data: bytes) -> int | None:
    """The length at which three frames in a row line up, if there is one."""
    at = data.find(0x55)
    while at >= 0:
        if all(_is_wired_frame(data[at + 11 * n : at + 11 * n + 11]) for n in range(3)):
            return 11
        for length in (20, 28):
            second = at + (length if data[at + 1 : at + 2] == b"\x61" else 20)
            third = second + (length if data[second + 1 : second + 2] == b"\x61" else 20)
            heads = [data[start : start + 2] for start in (at, second, third)]
            if all(head in PACKET_HEADS for head in heads) and PACKET_HEADS[0] in heads[:2]:
                return length
        at = data.find(0x55, at + 1)
    return None


def _is_wired_frame(frame: bytes) -> bool:
    return len(frame) == 11 and frame[0] == 0x55 and frame[1] >> 4 == 5 and sum(frame[:10]) & 0xFF == frame[10]


class WitMotionDecoder:
    def __init__(self, *, logged: bool = False) -> None:
        """A `logged` stream keeps its dates as they are."""
        self.length: int | None = None
        self.has_clock = False
        self._logged = logged
        self._pending = b""
        self._smoothed, self._device = SmoothedClock(50.0), DeviceClock()
        self._accel: tuple[int, ...] | None = None
        self._compass: tuple[int, ...] | None = None
        self._rows: list[tuple[float | None, tuple[int, ...], tuple[int, ...] | None, tuple[int, ...] | None]] = []
        self._others: list[Reading] = []
        self._good_bytes = self._bad_bytes = 0

    def feed(self, data: bytes, arrival_s: float) -> list[Reading]:
        self._pending += data
        if self.length is None:
            self.length = frame_length(self._pending)
            if self.length is None:
                self._pending = self._pending[-100:]
                return []
            self._others.append(Identity("WitMotion"))
        at = 0
        while used := self._take_frame(at, self.length, arrival_s):
            at += used
            self._good_bytes += used * (used > 1)
            self._bad_bytes += used == 1
        self._pending = self._pending[at:]
        if (total := self._good_bytes + self._bad_bytes) > 2000:
            # The frames are not numbered, so only damage can be measured.
            self._others += [Loss(self._bad_bytes / total)] if self._good_bytes else []
            self._good_bytes = self._bad_bytes = 0
        readings, self._others = [*self._others, *self._samples(arrival_s)], []
        return readings

    def _take_frame(self, at: int, length: int, arrival_s: float) -> int:
        """How many bytes were used: 0 to wait for more, 1 to try again at the next byte."""
        head = self._pending[at : at + 2]
        length = 20 if head == PACKET_HEADS[1] and length != 11 else length
        frame, following = self._pending[at : at + length], self._pending[at + length : at + length + 2]
        if len(frame) < length:
            return 0
        if length == 11:
            if not _is_wired_frame(frame):
                return 1
            self._wired(frame[1], struct.unpack_from("<3h", frame, 2))
            return length
        # With no checksum, the next frame's start is the only sign that no byte was lost in this one.
        if head not in PACKET_HEADS or not any(known.startswith(following) for known in PACKET_HEADS):
            return 1
        self._packet(frame, arrival_s)
        return length

    def _wired(self, kind: int, values: tuple[int, ...]) -> None:
        if kind == COMPASS:
            self._compass = values
        elif kind == GYRO and self._accel:
            self._rows.append((None, self._accel, values, self._compass))
            self._accel = None
        elif kind == ACCEL:
            if self._accel:  # Its turn rate was damaged, or the module is set to send none.
                self._rows.append((None, self._accel, None, self._compass))
            self._accel = values

    def _packet(self, frame: bytes, arrival_s: float) -> None:
        words = struct.unpack_from("<9h", frame, 2)
        if frame[1] == DATA:
            t_s = _stamp_s(frame[20:])
            if t_s is not None and not self._logged and (t_s := self._device.time(t_s, arrival_s)) is None:
                return
            if t_s is not None or not self.has_clock:
                self.has_clock = t_s is not None
                self._rows.append((t_s, words[:3], words[3:6], self._compass))
        elif words[0] == COMPASS_REGISTER:
            self._compass = words[1:4]
        elif words[0] == BATTERY_REGISTER:
            self._others.append(Battery(round(np.interp(words[1], (340, 379, 396), (0, 50, 100)))))

    def _samples(self, arrival_s: float) -> list[Reading]:
        rows, self._rows = self._rows, []
        if not rows:
            return []
        stamps, accels, gyros, compasses = zip(*rows, strict=True)
        stamped = None not in stamps
        return [
            Samples(
                np.array(stamps) if stamped else self._smoothed.times(len(rows), arrival_s),
                self._device.rate_hz if stamped else self._smoothed.rate_hz,
                np.array(accels) * ACCEL_MS2,
                None if None in gyros else np.array(gyros) * GYRO_RADS,
                None if None in compasses else np.array(compasses, dtype=float),
            )
        ]


def _stamp_s(stamp: bytes) -> float | None:
    try:
        year, month, day, hour, minute, second, milliseconds = struct.unpack("<6BH", stamp)
        return datetime(2000 + year, month, day, hour, minute, second, 1000 * milliseconds, UTC).timestamp()
    except (struct.error, ValueError):
        return None
