"""Answering with the dumbbell alone, as switch users do: a highlight goes round, and a held lift picks.

It goes round for ever, so there is no time limit. An ordinary lift, or picking the dumbbell up, picks nothing.
"""

from motion.strokes import Direction

QUIET_S = 2.5
DWELL_S = 2.2
HOLD_S = 1.2
CHANGED_MIND_S = 8.0
STILL_MS = 0.07
AFTER_TOUCH_S = 15.0


class Chooser:
    def __init__(self, options: tuple[str, ...]) -> None:
        self.options = options
        self.highlighted: str | None = None
        self._scan_s = -QUIET_S
        self._raised_s: float | None = None
        self._held_s = 0.0

    @property
    def hold_share(self) -> float | None:
        """How far the hold has come while an option is being picked. At 1, lowering confirms it."""
        return None if self._raised_s is None else min(1.0, self._held_s / HOLD_S)

    def step_aside(self) -> None:
        """Somebody is using the keyboard or the mouse."""
        self.highlighted, self._scan_s, self._raised_s = None, -AFTER_TOUCH_S, None

    def advance(self, step_s: float, velocity_ms: float) -> None:
        if self._raised_s is not None:
            self._raised_s += step_s
            still = abs(velocity_ms) < STILL_MS
            self._held_s = self._held_s + step_s * still if still or self._held_s >= HOLD_S else 0.0
            if self._raised_s > CHANGED_MIND_S:
                self._raised_s = None
            return
        self._scan_s += step_s
        if self._scan_s >= 0 and self.options:
            self.highlighted = self.options[int(self._scan_s / DWELL_S) % len(self.options)]

    def stroke(self, direction: Direction) -> str | None:
        """The option picked, if this stroke confirms one."""
        if self.highlighted is None:
            self._scan_s = min(self._scan_s, -QUIET_S)
            return None
        if direction is Direction.UP:
            self._raised_s, self._held_s = 0.0, 0.0
            return None
        confirmed, self._raised_s = self.hold_share == 1, None
        self._scan_s -= self._scan_s % DWELL_S  # A second try gets the whole dwell again.
        return self.highlighted if confirmed else None
