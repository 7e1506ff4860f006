"""Counts strokes into sets."""

from motion.strokes import Direction

LAST_DESCENT_S = 4.0


class Session:
    def __init__(self, patient: str | None, *, sets: int, reps: int) -> None:
        self.patient, self.sets, self.reps = patient, sets, reps
        self.total = 0
        self.raised = False
        self.finished = False
        self._lifted_s = 0.0

    def stroke(self, direction: Direction, now_s: float) -> None:
        self.raised = direction is Direction.UP
        if self.raised and self.total < self.sets * self.reps:
            self.total += 1
            self._lifted_s = now_s

    def tick(self, now_s: float) -> None:
        if self.total == self.sets * self.reps and (not self.raised or now_s - self._lifted_s > LAST_DESCENT_S):
            self.finished = True
