"""What the sensors say of the weight in the patient's hand, in a set or out of one."""

import math

from motion.strokes import Direction, Vertical


class Hand:
    def __init__(self) -> None:
        self.holding = ""
        self.weight_kg: float | None = None
        self.vertical = Vertical(0.0, math.nan, 0.0)
        self.raised = False
        self.quiet_s = 0.0  # Since the last stroke.

    def stroke(self, direction: Direction) -> None:
        self.raised, self.quiet_s = direction is Direction.UP, 0.0
