"""The latest oxygen saturation, pulse and oxygen flow, how old they are, and whether they were typed."""

from care.link.messages import Aged
from care.safety.supply import FRESH_S
from care.safety.typed import TypedReading
from care.station.clock import Clock
from devices.readings import Vitals
from motion.pulse import ZoneClock, reserve_share


class _Latest:
    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._reading: tuple[float, float, bool] | None = None

    def take(self, value: float | None, *, typed: bool) -> None:
        if value is not None:
            self._reading = value, self._clock.lived_s, typed

    def aged(self) -> Aged | None:
        if self._reading is None:
            return None
        value, at_s, typed = self._reading
        return Aged(value, self._clock.lived_s - at_s, typed)


class LatestVitals:
    def __init__(self, clock: Clock, pulse_range_bpm: tuple[float, float] | None) -> None:
        self.zones = ZoneClock() if pulse_range_bpm else None
        self.spo2_percent, self.pulse_bpm, self.oxygen_lpm = _Latest(clock), _Latest(clock), _Latest(clock)
        self._clock, self._pulse_range_bpm = clock, pulse_range_bpm

    def take(self, reading: Vitals | TypedReading) -> None:
        typed = isinstance(reading, TypedReading)
        self.spo2_percent.take(reading.spo2_percent, typed=typed)
        self.pulse_bpm.take(reading.pulse_bpm, typed=typed)
        if isinstance(reading, TypedReading):
            self.oxygen_lpm.take(reading.oxygen_lpm, typed=True)
        elif self.zones and reading.pulse_bpm is not None and (share := self.reserve_share()) is not None:
            self.zones.feed(share, self._clock.lived_s)

    def reserve_share(self) -> float | None:
        pulse = self.pulse_bpm.aged()
        if pulse is None or pulse.age_s > FRESH_S or self._pulse_range_bpm is None:
            return None
        return reserve_share(pulse.value, *self._pulse_range_bpm)
