"""Spells of handling one object, and when the lifting in each began."""

from collections import deque
from dataclasses import dataclass
from itertools import pairwise

from motion.handling import Handling

# An object is named only after it has moved for a while, so the first lift may come before that.
LEAD_S = 6.0
# One rise is picking it up. Exercise is a lift that is followed by a lowering and then, this soon, another lift.
NEXT_LIFT_S = 20.0


@dataclass(frozen=True)
class Episode:
    name: str
    start_s: float
    end_s: float
    exercise_s: float | None


class Episodes:
    def __init__(self) -> None:
        self._open: tuple[str, float] | None = None
        self._exercise_s: float | None = None
        self._strokes: dict[str, deque[tuple[float, bool]]] = {}
        self._last_s = 0.0

    def stroke(self, name: str, t_s: float, *, up: bool) -> None:
        self._strokes.setdefault(name, deque(maxlen=12)).append((t_s, up))

    def feed(self, handling: Handling) -> list[Episode]:
        self._last_s = handling.t_s
        ended = self.finish() if self._open and self._open[0] != handling.handled else []
        if handling.handled and not self._open:
            self._open = handling.handled, handling.t_s
        if self._open and self._exercise_s is None:
            strokes = [stroke for stroke in self._strokes.get(self._open[0], ()) if stroke[0] > self._open[1] - LEAD_S]
            lifts = [
                (first, last)
                for (first, middle), (_, last) in pairwise(pairwise(strokes))
                if first[1] and not middle[1]
            ]
            self._exercise_s = next(
                (first[0] for first, last in lifts if last[1] and last[0] - first[0] < NEXT_LIFT_S), None
            )
        return ended

    def finish(self) -> list[Episode]:
        if self._open is None:
            return []
        (name, start_s), exercise_s, self._open, self._exercise_s = self._open, self._exercise_s, None, None
        return [Episode(name, min(start_s, exercise_s or start_s), self._last_s, exercise_s)]
