"""Watches oxygen saturation and pulse against a patient's limits."""

import math
from dataclasses import dataclass
from enum import StrEnum

from care.exercise.prescription import Limits
from devices.readings import Vitals

# Ours. Gripping a weight upsets an oximeter for a moment, so a breach must last; so must a recovery.
BREACH_S = 2.0
RECOVERY_S = 10.0
FRESH_S = 6.0
SAME_EPISODE_S = 60.0
SPO2_MARGIN, PULSE_MARGIN = 2.0, 5.0


class Danger(StrEnum):
    OXYGEN_VERY_LOW = "oxygen_very_low"
    OXYGEN_LOW = "oxygen_low"
    PULSE_HIGH = "pulse_high"
    PULSE_LOW = "pulse_low"


@dataclass
class _Watch:
    """One limit on one sensor. A missing reading neither starts nor clears anything."""

    breached: bool = False
    bad_since_s: float | None = None
    good_since_s: float | None = None
    heard_s: float = -math.inf

    def take(self, excess: float, margin: float, now_s: float) -> None:
        silence_s, self.heard_s = now_s - self.heard_s, now_s
        if excess <= 0:
            self.bad_since_s = None
        elif self.bad_since_s is None or silence_s > SAME_EPISODE_S:
            self.bad_since_s = now_s
        elif now_s - self.bad_since_s >= BREACH_S:
            self.breached = True
        if excess > -margin:
            self.good_since_s = None
        elif self.good_since_s is None or silence_s > FRESH_S:
            self.good_since_s = now_s
        elif now_s - self.good_since_s >= RECOVERY_S:
            self.breached = False


class Guard:
    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._watches: dict[tuple[Danger, str], _Watch] = {}

    def take(self, sensor: str, vitals: Vitals, now_s: float) -> list[Danger]:
        """Returns the dangers that this reading has brought."""
        limits, excesses, before = self._limits, {}, self.dangers
        if (spo2 := vitals.spo2_percent) is not None:
            excesses[Danger.OXYGEN_VERY_LOW] = limits.spo2_end_percent - spo2, SPO2_MARGIN
            excesses[Danger.OXYGEN_LOW] = limits.spo2_pause_percent - spo2, SPO2_MARGIN
        if (pulse := vitals.pulse_bpm) is not None:
            excesses[Danger.PULSE_HIGH] = pulse - limits.pulse_highest_bpm, PULSE_MARGIN
            excesses[Danger.PULSE_LOW] = limits.pulse_lowest_bpm - pulse, PULSE_MARGIN
        for danger, (excess, margin) in excesses.items():
            self._watches.setdefault((danger, sensor), _Watch()).take(excess, margin, now_s)
        return [danger for danger in self.dangers if danger not in before]

    @property
    def dangers(self) -> list[Danger]:
        """Limits that were passed and not yet recovered from, gravest first."""
        breached = {danger for (danger, _), watch in self._watches.items() if watch.breached}
        return [danger for danger in Danger if danger in breached]
