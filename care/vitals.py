"""The latest believable oxygen saturation and pulse, and how old they are."""

from care.exercise.safety import FRESH_S
from care.link.messages import Aged
from devices.readings import Vitals
from motion.pulse import ZoneClock, reserve_share


class LatestVitals:
    def __init__(self, pulse_range_bpm: tuple[float, float] | None) -> None:
        self.zones = ZoneClock() if pulse_range_bpm else None
        self._pulse_range_bpm = pulse_range_bpm
        self._spo2: tuple[float, float] | None = None
        self._pulse: tuple[float, float] | None = None

    def take(self, vitals: Vitals, now_s: float) -> None:
        if vitals.spo2_percent is not None:
            self._spo2 = vitals.spo2_percent, now_s
        if vitals.pulse_bpm is not None:
            self._pulse = vitals.pulse_bpm, now_s
            if self.zones and (share := self.reserve_share(now_s)) is not None:
                self.zones.feed(share, now_s)

    def spo2_percent(self, now_s: float) -> Aged | None:
        return Aged(self._spo2[0], now_s - self._spo2[1]) if self._spo2 else None

    def pulse_bpm(self, now_s: float) -> Aged | None:
        return Aged(self._pulse[0], now_s - self._pulse[1]) if self._pulse else None

    def reserve_share(self, now_s: float) -> float | None:
        pulse = self.pulse_bpm(now_s)
        fresh = pulse and pulse.age_s <= FRESH_S
        return reserve_share(pulse.value, *self._pulse_range_bpm) if pulse and fresh and self._pulse_range_bpm else None
