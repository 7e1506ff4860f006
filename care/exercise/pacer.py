"""The tempo of a set: a course that runs at the prescribed pace, waits for the slow, follows the quick."""

import math

# How far the course runs on into a stroke that has not begun, as an invitation.
LEAD_SHARE, MOST_LEAD_SHARE = 0.12, 0.8
EASE_S = 0.25


class Pacer:
    """`course_s` is the position along the set, in seconds at the prescribed tempo."""

    def __init__(self, up_s: float, down_s: float) -> None:
        self.up_s, self.down_s = up_s, down_s
        self.course_s = -1.5
        self._speed = 0.0

    def start_of(self, stroke: int) -> float:
        """Where the n-th stroke begins. Even strokes go up."""
        return stroke // 2 * (self.up_s + self.down_s) + stroke % 2 * self.up_s

    def advance(self, step_s: float, strokes_begun: int, level: float = 0.0) -> None:
        """A lift is counted only near its top, so until then the course follows the hand's `level`."""
        risen_s = 0.0 if strokes_begun % 2 else min(level, MOST_LEAD_SHARE) * self.up_s
        wait_at_s = self.start_of(strokes_begun) + max(risen_s, LEAD_SHARE * min(self.up_s, self.down_s))
        behind_s = self.start_of(strokes_begun - 1) + 0.3 - self.course_s
        wanted = min(1 + 3 * max(0.0, behind_s), (wait_at_s - self.course_s) / (2 * EASE_S))
        self._speed += (max(0.0, wanted) - self._speed) * (1 - math.exp(-step_s / (EASE_S / 2)))
        self.course_s = max(self.course_s, min(wait_at_s, self.course_s + self._speed * step_s))

    @property
    def rising(self) -> bool:
        return max(0.0, self.course_s) % (self.up_s + self.down_s) < self.up_s

    def level_at(self, course_s: float) -> float:
        """The prescribed height, from 0 at the bottom to 1 at the top."""
        into_s = max(0.0, course_s) % (self.up_s + self.down_s)
        half_turns = into_s / self.up_s if into_s < self.up_s else 1 + (into_s - self.up_s) / self.down_s
        return (1 - math.cos(math.pi * half_turns)) / 2
