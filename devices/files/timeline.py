"""Settles a file's times: their unit, the rate, and stamps too coarse or bursty to be believed."""

import numpy as np

from devices.files.block import Block, Facts
from devices.files.options import FASTEST_HZ, SLOWEST_HZ, TIME_UNITS_S, ReadOptions, UnfitError
from motion.samples import Floats

YEAR_2000_S = 946_684_800
# Times that start later than this are a clock's, and are counted from the first sample instead.
LATEST_OWN_START_S = 3600.0
BURST_GAP_S = 1.5
DISORDER_S = 0.5
COUNTER_WRAP = 2**32


def unit_of_step(step: float) -> float | None:
    """The one unit in which this step is a sensor's rate. A step near 1 could be seconds, ms or a count."""
    ranges = {1.0: (1 / FASTEST_HZ, 0.21), 1e-3: (2, 200), 1e-6: (250, 2e5), 1e-9: (2.5e5, 2e8)}
    return next((unit_s for unit_s, (least, most) in ranges.items() if least <= step <= most), None)


class Timeline:
    def __init__(self, first: Block, options: ReadOptions, facts: Facts) -> None:
        self._facts = facts
        self._count = 0
        self._last_s = -np.inf
        self._last_stamp: float | None = None
        self._wraps = 0
        self._stamped = first.time is not None and not options.rate_hz
        self.origin_s = facts.start_s or 0.0
        if first.time is None or not self._stamped:
            self.rate_hz = options.rate_hz or facts.rate_hz or 0.0
            if not self.rate_hz:
                raise UnfitError("has no time column and does not state its rate; give it with --rate HZ")
            return
        steps = np.diff(first.time)
        if not (steps > 0).any():
            raise UnfitError("has no two samples with rising times; sort it by time, or give the rate with --rate HZ")
        if np.mean(steps < 0) > 0.4:
            raise UnfitError("has times that run backwards; sort it by time, or ignore them with --rate HZ")
        self._unit_s = self._unit(first.time, steps, options)
        steps_s = self._unit_s * steps[steps >= 0]
        near_s = steps_s[steps_s <= BURST_GAP_S]
        self._bursty = bool(near_s.any() and np.median(near_s) < 0.25 * near_s.mean())
        regular_s = near_s if self._bursty else steps_s[steps_s <= 4 * np.quantile(steps_s, 0.75)]
        self.rate_hz = 1 / float(regular_s.mean() or np.inf) or 1 / float(steps_s.mean())
        if not 0.99 * SLOWEST_HZ <= self.rate_hz <= FASTEST_HZ:
            raise UnfitError(
                f"has {self.rate_hz:.3g} samples a second by its times, where {SLOWEST_HZ:g} to {FASTEST_HZ:g} are "
                "needed; export raw samples rather than epochs, or correct it with --time-units or --rate HZ"
            )
        own = self._unit_s == 1 and 0 <= first.time[0] < LATEST_OWN_START_S and not facts.wall_clock
        self._origin = 0.0 if own else float(first.time[0])
        self.origin_s = self._origin * self._unit_s

    def seconds(self, block: Block) -> Floats:
        if block.time is None or not self._stamped:
            self._count += len(block)
            return np.arange(self._count - len(block), self._count) / self.rate_hz
        t_s = self._unwrapped(block.time)
        if self._origin or self._unit_s != 1:
            t_s = np.round((t_s - self._origin) * self._unit_s, 6)
        if t_s[0] < self._last_s or (t_s[1:] < t_s[:-1]).any():
            ordered_s = np.maximum.accumulate(np.maximum(t_s, self._last_s))
            if (late := np.flatnonzero(ordered_s - t_s > (BURST_GAP_S if self._bursty else DISORDER_S))).size:
                raise UnfitError(
                    f"has times that jump back from {ordered_s[late[0]]:.2f} s to {t_s[late[0]]:.2f} s; "
                    "split or sort it there, or ignore its times with --rate HZ"
                )
            t_s = ordered_s
        if self._bursty:
            t_s = self._evened(t_s)
        self._last_s = float(t_s[-1])
        return t_s

    def _unit(self, stamps: Floats, steps: Floats, options: ReadOptions) -> float:
        if stated := TIME_UNITS_S.get(options.time_units or "", self._facts.time_unit_s):
            return stated
        for unit_s in TIME_UNITS_S.values():
            if YEAR_2000_S < stamps[0] * unit_s < 4 * YEAR_2000_S and np.median(steps) * unit_s <= 1.5:
                return unit_s
        rising = steps[steps > 0]
        if self._facts.rate_hz and np.median(steps) > 0:
            ticks_per_s = np.quantile(rising, 0.25) * self._facts.rate_hz
            if abs(np.log10(ticks_per_s) - round(np.log10(ticks_per_s))) < 0.1:
                return 10.0 ** -round(np.log10(ticks_per_s))
        step = float(np.median(steps) or steps.clip(0).mean())
        if (guessed := unit_of_step(step)) is None:
            raise UnfitError(f"has times that rise by {step:g} in no stated unit; give --time-units or --rate HZ")
        if guessed != 1:
            name = next(name for name, unit_s in TIME_UNITS_S.items() if unit_s == guessed)
            self._facts.warnings.append(f"states no unit of time; it was read as {name} (--time-units overrides this)")
        return guessed

    def _unwrapped(self, stamps: Floats) -> Floats:
        """A device's 32-bit counter starts again at zero."""
        if self._unit_s == 1 or stamps[0] > COUNTER_WRAP:
            return stamps
        steps = np.diff(stamps, prepend=stamps[0] if self._last_stamp is None else self._last_stamp)
        wraps = self._wraps + np.cumsum(steps < -0.99 * COUNTER_WRAP)
        self._wraps, self._last_stamp = int(wraps[-1]), float(stamps[-1])
        return stamps + COUNTER_WRAP * wraps

    def _evened(self, t_s: Floats) -> Floats:
        """Stamps of arrival, or whole seconds: spread the samples evenly between gaps."""
        runs = []
        for run in np.split(t_s, np.flatnonzero(np.diff(t_s) > BURST_GAP_S) + 1):
            start_s = max(run[0], self._last_s + 1 / self.rate_hz)
            sharing_last = np.count_nonzero(run == run[-1])
            self._last_s = max(run[-1] + (sharing_last - 1) / self.rate_hz, start_s + (len(run) - 1) / FASTEST_HZ)
            runs.append(np.linspace(start_s, self._last_s, len(run)))
        return np.concatenate(runs)
