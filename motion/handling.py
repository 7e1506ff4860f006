"""Which object is handled: the one whose window features correlate with the wearer's (D4.1, 2.3)."""

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from motion.samples import Floats
from motion.windows import WINDOW_S, WindowFeatures


@dataclass(frozen=True)
class HandlingSettings:
    """The paper gives no history, threshold or rule for joining its two correlations: all ours."""

    history_windows: int = 20  # The paper's H.
    least_windows: int = 10
    take_correlation: float = 0.75
    keep_correlation: float = 0.45
    # Another object must lead by this much to take over, so that the answer does not flicker.
    lead: float = 0.1
    # An object whose acceleration feature varies less than this is lying still.
    still_ms2: float = 0.03


@dataclass(frozen=True)
class Handling:
    """The answer at `t_s`. A correlation is None for a node that is still or silent."""

    t_s: float
    handled: str | None
    correlations: dict[str, float | None]


class HandlingMatcher:
    """Feed it each object's windows as they come; each of the wearer's windows yields an answer.

    All windows must be on one clock. They need not be in step: an object's features are
    interpolated to the wearer's times.
    """

    def __init__(self, objects: Iterable[str], settings: HandlingSettings | None = None) -> None:
        self._settings = settings or HandlingSettings()
        history = self._settings.history_windows
        self._wearer: deque[WindowFeatures] = deque(maxlen=history)
        # Twice the history, since an object's windows may arrive ahead of the wearer's.
        self._objects: dict[str, deque[WindowFeatures]] = {name: deque(maxlen=2 * history) for name in objects}
        self._handled: str | None = None

    def feed_object(self, name: str, window: WindowFeatures) -> None:
        self._objects[name].append(window)

    def feed_wearer(self, window: WindowFeatures) -> Handling:
        self._wearer.append(window)
        wearer = _table(self._wearer)
        wearer = wearer[wearer[:, 0] > window.t_s - self._settings.history_windows * WINDOW_S]
        correlations = {name: self._correlation(wearer, windows) for name, windows in self._objects.items()}
        self._handled = self._choose({name: r for name, r in correlations.items() if r is not None})
        return Handling(window.t_s, self._handled, correlations)

    def _correlation(self, wearer: Floats, windows: deque[WindowFeatures]) -> float | None:
        """The mean of the two features' correlations, or acceleration's alone without a compass."""
        if not windows:
            return None
        other = _table(windows)
        nearest_s = np.abs(wearer[:, :1] - other[:, 0]).min(axis=1)
        wearer = wearer[nearest_s < 0.75 * WINDOW_S]
        if len(wearer) < self._settings.least_windows:
            return None
        acceleration, rotation = (np.interp(wearer[:, 0], other[:, 0], other[:, column]) for column in (1, 2))
        if acceleration.std() < self._settings.still_ms2:
            return None
        found = [_pearson(wearer[:, 1], acceleration), _pearson(wearer[:, 2], rotation)]
        defined = [r for r in found if r is not None]
        return sum(defined) / len(defined) if defined else None

    def _choose(self, correlations: dict[str, float]) -> str | None:
        settings, held = self._settings, self._handled
        needed = settings.take_correlation
        if held in correlations and correlations[held] >= settings.keep_correlation:
            needed = max(needed, correlations[held] + settings.lead)
        else:
            held = None
        best = max(correlations, key=correlations.__getitem__, default=None)
        return best if best is not None and correlations[best] >= needed else held


def _table(windows: Iterable[WindowFeatures]) -> Floats:
    return np.array([(w.t_s, w.acceleration_ms2, w.rotation_cosine) for w in windows], dtype=float)


def _pearson(first: Floats, second: Floats) -> float | None:
    first, second = first - first.mean(), second - second.mean()
    spread = float(np.sqrt((first @ first) * (second @ second)))
    # NaN, from a missing compass, fails this test too.
    return max(-1.0, min(1.0, float(first @ second) / spread)) if spread > 1e-12 else None
