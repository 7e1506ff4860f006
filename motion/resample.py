"""Brings acceleration at any rate to the 25 Hz at which the classifiers work, and cuts it into windows."""

from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from motion.samples import Floats, Samples

RATE_HZ = 25
# Lost packets are bridged; a longer gap starts afresh.
BRIDGED_S = 0.6


class Resampler:
    """Each step is the mean of the line through the samples, which also keeps fast vibration from folding down."""

    def __init__(self) -> None:
        self._kept_s, self._kept = np.empty(0), np.empty((0, 3))
        self._origin_s = 0.0
        self._steps = 0

    def feed(self, samples: Samples) -> Iterator[tuple[Floats, Floats, bool]]:
        """For each unbroken run: the steps' end times, their values, and whether the run starts afresh."""
        last_s = self._kept_s[-1] if len(self._kept_s) else -np.inf
        starts = np.flatnonzero(np.diff(samples.t_s, prepend=last_s) > BRIDGED_S).tolist()
        for start, stop in zip([0, *starts], [*starts, len(samples)], strict=True):
            if start == stop:
                continue
            if start in starts:
                self._kept_s, self._kept, self._steps = np.empty(0), np.empty((0, 3)), 0
                self._origin_s = float(samples.t_s[start])
            t_s, values = (
                np.concatenate([self._kept_s, samples.t_s[start:stop]]),
                np.vstack([self._kept, samples.accel_ms2[start:stop]]),
            )
            steps = int((t_s[-1] - self._origin_s) * RATE_HZ + 1e-6)
            fine_s = self._origin_s + (np.arange(4 * self._steps, 4 * steps) + 0.5) / (4 * RATE_HZ)
            means = np.column_stack([np.interp(fine_s, t_s, column).reshape(-1, 4).mean(axis=1) for column in values.T])
            afresh, self._steps = self._steps == 0, steps
            keep = max(0, int(np.searchsorted(t_s, self._origin_s + steps / RATE_HZ)) - 1)
            self._kept_s, self._kept = t_s[keep:], values[keep:]
            if len(means):
                yield fine_s[3::4] + 0.5 / (4 * RATE_HZ), means, afresh


class Slider:
    """Overlapping windows of steps. None reaches across a gap."""

    def __init__(self, length: int, hop: int) -> None:
        self._length, self._hop = length, hop
        self._kept = np.empty((0, 3))

    def feed(self, ends_s: Floats, values: Floats, afresh: bool) -> tuple[Floats, Floats]:
        """The windows' end times, and the windows as (count, length, 3)."""
        rows = values if afresh else np.vstack([self._kept, values])
        count = max(0, (len(rows) - self._length) // self._hop + 1)
        self._kept = rows[count * self._hop :]
        if not count:
            return np.empty(0), np.empty((0, self._length, 3))
        lasts = self._length - 1 + self._hop * np.arange(count) - (len(rows) - len(values))
        return ends_s[lasts], sliding_window_view(rows, self._length, axis=0)[:: self._hop].swapaxes(1, 2)


def resampled(samples: Samples) -> Floats:
    """A whole recording's steps, with any gaps closed up."""
    return np.vstack([np.empty((0, 3)), *(values for _, values, _ in Resampler().feed(samples))])
