"""Keeps one timeline and one count for a node through lost frames, doubled frames and restarts."""

from collections import deque

from devices.node.frames import TICKS_PER_S, Frame
from motion.strokes import Direction

# How much longer than our silence a restarted node may have been up, and still be the same node.
RESTART_SLACK_S = 5.0
# A doubled frame follows its twin within this time. Beyond it, a clock that went back restarted.
DOUBLE_WITHIN_S = 1.0
LOSS_SPAN_S = 10
# More strokes than a person can make in the time means another node's totals, not lifts.
MOST_STROKES_PER_S = 5.0


class Continuity:
    def __init__(self) -> None:
        self.t_s = 0.0
        self._last: Frame | None = None
        self._arrival_s = 0.0
        self._totals: tuple[int, int] | None = None
        self._totals_s = 0.0
        self._direction = Direction.DOWN
        self._tally: deque[list[int]] = deque(maxlen=LOSS_SPAN_S)  # [second, arrived, lost]

    def admit(self, frame: Frame, arrival_s: float) -> bool:
        """Move the timeline to this frame, or return False for one that was already seen."""
        last, silence_s, lost = self._last, arrival_s - self._arrival_s, 0
        if last is None:
            self.t_s = frame.ticks / TICKS_PER_S
        else:
            ahead_s = ((frame.ticks - last.ticks + 2**31) % 2**32 - 2**31) / TICKS_PER_S
            skipped = (frame.sequence - last.sequence - 1) % 2**16
            if frame.boot != last.boot or min(-ahead_s, silence_s) > DOUBLE_WITHIN_S:
                self._restart(frame, silence_s)
            elif ahead_s < 0 or (ahead_s == 0 and skipped >= 2**15):
                return False
            else:
                self.t_s += ahead_s
                lost = skipped + self._whole_wraps(ahead_s, skipped) * 2**16
        self._last, self._arrival_s = frame, arrival_s
        if not self._tally or self._tally[-1][0] != int(self.t_s):
            self._tally.append([int(self.t_s), 0, 0])
        self._tally[-1][1] += 1
        self._tally[-1][2] += lost
        return True

    def new_strokes(self, ups: int, downs: int) -> list[Direction]:
        """The strokes that running totals add to those already counted."""
        before, self._totals = self._totals, (ups, downs)
        elapsed_s, self._totals_s = self.t_s - self._totals_s, self.t_s
        if before is None:
            self._direction = Direction.UP if ups > downs else Direction.DOWN
            return []
        owed = {Direction.UP: (ups - before[0]) % 2**16, Direction.DOWN: (downs - before[1]) % 2**16}
        if max(owed.values()) > MOST_STROKES_PER_S * (elapsed_s + 1):
            return []
        strokes = []
        while any(owed.values()):
            opposite = Direction.DOWN if self._direction is Direction.UP else Direction.UP
            self._direction = opposite if owed[opposite] >= owed[self._direction] else self._direction
            owed[self._direction] -= 1
            strokes.append(self._direction)
        return strokes

    @property
    def loss_share(self) -> float:
        arrived, lost = (sum(second[column] for second in self._tally) for column in (1, 2))
        return lost / (arrived + lost) if lost else 0.0

    def _restart(self, frame: Frame, silence_s: float) -> None:
        up_for_s = frame.ticks / TICKS_PER_S
        restarted_unheard = up_for_s <= silence_s + RESTART_SLACK_S
        # Whatever a node counted since it restarted is new. A stranger's old totals are not.
        self._totals = (0, 0) if restarted_unheard else None
        self.t_s += max(silence_s, up_for_s if restarted_unheard else 0.0, DOUBLE_WITHIN_S)

    def _whole_wraps(self, ahead_s: float, skipped: int) -> int:
        """Sequence numbers hide whole wraps in a long outage; the clock does not."""
        frames_per_s = max(second[1] for second in self._tally)
        return max(0, round((ahead_s * frames_per_s - skipped) / 2**16))
