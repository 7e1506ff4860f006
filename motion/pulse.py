"""Pulse as a share of the reserve between rest and maximum, and the time spent in each zone."""

from bisect import bisect_right

ZONES = ("light", "moderate", "vigorous")
ZONE_EDGES = (0.4, 0.6)  # Ours, at the customary shares of the reserve.
LONGEST_STEP_S = 6.0


def reserve_share(pulse_bpm: float, rest_bpm: float, highest_bpm: float) -> float:
    """Reiss and Stricker's normalised heart rate: 0 at rest, 1 at the maximum."""
    return (pulse_bpm - rest_bpm) / (highest_bpm - rest_bpm)


class ZoneClock:
    def __init__(self) -> None:
        self.seconds = dict.fromkeys(ZONES, 0.0)
        self._last_s: float | None = None

    def feed(self, share: float, t_s: float) -> None:
        """Time without readings is in no zone."""
        if self._last_s is not None and t_s - self._last_s <= LONGEST_STEP_S:
            self.seconds[ZONES[bisect_right(ZONE_EDGES, share)]] += t_s - self._last_s
        self._last_s = t_s
