"""Pulse, oxygen saturation and battery. Whatever a device doubts is missing, never a number."""

import math

from devices.readings import Battery, Reading, Vitals

NO_CONTACT = 0b10
# Measurement status: early estimate, from storage, demo, test, calibrating, unavailable, questionable, invalid.
DOUBTFUL_MEASUREMENT = 0b1111_1110_0100_0000
# Sensor status: every bit but the display update tells of a fault, a poor signal or no finger.
DOUBTFUL_SENSOR = 0b1111_1111_1111_1110
NOT_NUMBERS = (0x07FE, 0x07FF, 0x0800, 0x0801, 0x0802)
BERRYMED_PERIOD_S = 0.5


def _vitals(spo2_percent: float | None, pulse_bpm: float | None) -> Vitals:
    return Vitals(
        spo2_percent if spo2_percent is not None and 0 < spo2_percent <= 100 else None,
        pulse_bpm if pulse_bpm is not None and 20 <= pulse_bpm <= 300 else None,
    )


def battery(data: bytes, arrival_s: float) -> list[Reading]:
    return [Battery(data[0])] if data and data[0] <= 100 else []


def heart_rate(data: bytes, arrival_s: float) -> list[Reading]:
    """Characteristic 2A37. A strap that cannot sense contact says so, which is not the same as none."""
    if not data or len(data) < (end := 2 + (data[0] & 1)):
        return []
    return [Vitals() if data[0] >> 1 & 3 == NO_CONTACT else _vitals(None, int.from_bytes(data[1:end], "little"))]


def oximeter_continuous(data: bytes, arrival_s: float) -> list[Reading]:
    """Characteristic 2A5F."""
    flags = data[0] if data else 0
    return _oximetry(data, 5 + 4 * (flags & 1) + 2 * (flags & 2), flags >> 2)


def oximeter_spot_check(data: bytes, arrival_s: float) -> list[Reading]:
    """Characteristic 2A5E."""
    flags = data[0] if data else 0
    return _oximetry(data, 5 + 7 * (flags & 1), flags >> 1)


def _oximetry(data: bytes, status_at: int, status_flags: int) -> list[Reading]:
    sensor_at = status_at + 2 * (status_flags & 1)
    end = sensor_at + 3 * (status_flags >> 1 & 1)
    if len(data) < end:
        return []
    measurement, sensor = (int.from_bytes(part, "little") for part in (data[status_at:sensor_at], data[sensor_at:end]))
    if measurement & DOUBTFUL_MEASUREMENT or sensor & DOUBTFUL_SENSOR:
        return [Vitals()]
    return [_vitals(_short_float(data[1:3]), _short_float(data[3:5]))]


def _short_float(data: bytes) -> float | None:
    word = int.from_bytes(data, "little")
    exponent, mantissa = (word >> 12 ^ 8) - 8, (word & 0xFFF ^ 0x800) - 0x800
    return None if word in NOT_NUMBERS else round(mantissa * 10.0**exponent, 3)


class BerryMedDecoder:
    """Five bytes a hundred times a second; only the first has its top bit set."""

    def __init__(self) -> None:
        self._packet = bytearray()
        self._last = Vitals()
        self._reported_s = -math.inf

    def feed(self, data: bytes, arrival_s: float) -> list[Reading]:
        readings: list[Reading] = []
        for byte in data:
            if byte & 0x80:
                self._packet = bytearray([byte])
            elif self._packet:
                self._packet.append(byte)
            if len(self._packet) == 5:
                vitals, self._packet = _berrymed(bytes(self._packet)), bytearray()
                # There is no checksum, so a value must come twice running before it is believed.
                if vitals == self._last and arrival_s - self._reported_s >= BERRYMED_PERIOD_S:
                    readings.append(vitals)
                    self._reported_s = arrival_s
                self._last = vitals
        return readings


def _berrymed(packet: bytes) -> Vitals:
    signal, _, finger, pulse_low, spo2_percent = packet
    if signal & 0x30 or finger & 0x30:
        return Vitals()
    pulse_bpm = (finger & 0x40) << 1 | pulse_low
    return _vitals(spo2_percent, None if pulse_bpm == 255 else pulse_bpm)
