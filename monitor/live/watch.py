"""What the monitor knows of one station. No Qt here."""

import math
from collections import deque
from collections.abc import Sequence

import numpy as np

from care.link.messages import Status, Trace
from motion.samples import Floats
from motion.strokes import Direction

SPAN_S = 30.0
SILENT_S = 3.0
MOST_SERIES = 64


class Series:
    """The last stretch of rows (time, values...), with a row of NaN in each gap so that plots show it."""

    def __init__(self, width: int, gap_s: float) -> None:
        self._rows = np.empty((0, width))
        self._fresh: deque[Sequence[float | None]] = deque(maxlen=int(200 * SPAN_S))
        self._gap_s, self._last_s = gap_s, math.inf

    def extend(self, rows: Sequence[Sequence[float | None]]) -> None:
        for row in rows:
            t_s = row[0] or 0.0
            if t_s - self._last_s > self._gap_s:
                self._fresh.append([self._last_s, *[None] * (len(row) - 1)])
            self._fresh.append(row)
            self._last_s = t_s

    def since(self, start_s: float) -> Floats:
        if self._fresh:
            self._rows = np.concatenate([self._rows, np.array(self._fresh, dtype=float)])
            self._fresh.clear()
        self._rows = self._rows[self._rows[:, 0] >= start_s][-int(200 * SPAN_S) :]
        return self._rows


class Watch:
    def __init__(self) -> None:
        self.status: Status | None = None
        self.heard_s = -math.inf
        self._clear()

    def take(self, message: Status | Trace, now_s: float) -> None:
        if isinstance(message, Status):
            if self.status and message.t_s < self.status.t_s - 1:
                self._clear()  # The station was started again.
            self.status, self.heard_s = message, now_s
            return
        for name, rows in message.accel_ms2.items():
            if name in self.accel or len(self.accel) < MOST_SERIES:
                self.accel.setdefault(name, Series(4, 0.5)).extend(rows)
        self.vertical.extend(message.vertical)
        self.ima.extend(message.ima_ms)
        self.strokes.extend(message.strokes)

    def silent_s(self, now_s: float) -> float:
        return now_s - self.heard_s

    def _clear(self) -> None:
        self.accel: dict[str, Series] = {}
        self.vertical, self.ima = Series(3, 0.5), Series(2, math.inf)
        self.strokes: deque[tuple[float, Direction]] = deque(maxlen=200)
