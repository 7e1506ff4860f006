"""Decides when a stroke is announced. Every constant is ours; judge.c in the firmware is its twin."""

from dataclasses import dataclass

from motion.lift.steps import STEP_S

UP, DOWN = 0, 1
SIGNS = (1.0, -1.0)

SURE, POSSIBLE = 0.52, 0.25
# A stroke must have travelled this far; time counts too, at the speed below, so tiny lifts get there.
PROOF_M, PROOF_MS = 0.02, 0.15
# A lift needs up to this much more when the hand has been busy, as in housework.
RESTLESS_PROOF_M = 0.045
RHYTHM_STROKES = 3
# In a set, a rise that is much rougher than usual needs more still: it is often the dumbbell being dropped.
ROUGH_PROOF_M, ROUGH_TIMES = 0.15, 2.5
# After strokes that were this much the arm's turning, one with little turning is the person standing up.
TURNING_HABIT, TURNING_LEAST = 0.55, 0.25
# A second stroke the same way needs a rest, or a lull and then a brisk start. Times are in steps.
REST_STEPS, LULL_STEPS, APART_STEPS, LULL_MS, BRISK_MS = 25, 4, 30, 0.15, 0.4
SET_OVER_STEPS = 150


@dataclass
class Evidence:
    """For a stroke in one direction, gathered while the network thinks it possible."""

    proof_m: float = 0.0
    travel_m: float = 0.0
    turning_m: float = 0.0


@dataclass
class LastStroke:
    way: int | None = None
    travel_m: float = 0.0
    turning_m: float = 0.0
    peak_ms: float = 0.0
    age: int = 0
    quiet: int = 0
    lull: int = 0
    rested: bool = False
    lulled: bool = False


class Judge:
    def __init__(self) -> None:
        self._evidence = [Evidence(), Evidence()]
        self._last = LastStroke()
        self._travel_before_m = 0.0
        self._rhythm = 0
        self._turning_habit = 0.0
        self.usual_roughness_ms2 = 1.0

    def step(
        self, chances: tuple[float, float], velocity_ms: float, lever_ms: float, roughness_ms2: float
    ) -> int | None:
        """UP or DOWN at the moment of announcing, otherwise None."""
        self.usual_roughness_ms2 += 0.01 * (roughness_ms2 - self.usual_roughness_ms2)
        self._follow_last(chances, velocity_ms, lever_ms)
        announced = None
        for way, evidence in enumerate(self._evidence):
            speed_ms = SIGNS[way] * velocity_ms
            if chances[way] <= POSSIBLE:
                evidence.proof_m = evidence.travel_m = evidence.turning_m = 0.0
                continue
            evidence.proof_m += STEP_S * max(speed_ms, PROOF_MS)
            evidence.travel_m += STEP_S * speed_ms
            evidence.turning_m += STEP_S * SIGNS[way] * lever_ms
            if chances[way] >= SURE and self._is_new(way, speed_ms) and self._is_proven(way, roughness_ms2):
                self._begin(way)
                announced = way
        return announced

    def _follow_last(self, chances: tuple[float, float], velocity_ms: float, lever_ms: float) -> None:
        last = self._last
        if last.way is None:
            return
        speed_ms = SIGNS[last.way] * velocity_ms
        last.age += 1
        last.quiet += 1
        if chances[last.way] > POSSIBLE:
            last.quiet = 0
            last.travel_m += STEP_S * speed_ms
            last.turning_m += STEP_S * SIGNS[last.way] * lever_ms
        last.peak_ms = max(last.peak_ms, speed_ms)
        last.lull = last.lull + 1 if speed_ms < min(LULL_MS, last.peak_ms / 2) else 0
        last.lulled |= last.lull >= LULL_STEPS
        last.rested |= last.quiet > REST_STEPS
        if last.quiet > SET_OVER_STEPS:
            self._rhythm, self._turning_habit = 0, 0.0

    def _is_new(self, way: int, speed_ms: float) -> bool:
        """Picking up and then lifting are two strokes; a lift that stalls in a set is one."""
        last = self._last
        if way != last.way:
            return True
        fresh_start = last.lulled and last.age > APART_STEPS and speed_ms > BRISK_MS
        return last.rested and fresh_start if self._rhythm >= RHYTHM_STROKES else last.rested or fresh_start

    def _is_proven(self, way: int, roughness_ms2: float) -> bool:
        evidence = self._evidence[way]
        if way == DOWN:
            return evidence.proof_m >= PROOF_M
        needed_m = PROOF_M + RESTLESS_PROOF_M * min(1.0, self.usual_roughness_ms2)
        if self._rhythm >= RHYTHM_STROKES:
            if self._turning_habit > TURNING_HABIT and evidence.turning_m < TURNING_LEAST * evidence.travel_m:
                return False
            needed_m += ROUGH_PROOF_M * (roughness_ms2 > ROUGH_TIMES * self.usual_roughness_ms2)
        return evidence.proof_m >= needed_m

    def _begin(self, way: int) -> None:
        last, evidence = self._last, self._evidence[way]
        if last.travel_m > 0.03:
            self._turning_habit += 0.3 * (max(0.0, min(1.0, last.turning_m / last.travel_m)) - self._turning_habit)
        alike = self._travel_before_m / 2 < last.travel_m < 2 * self._travel_before_m
        self._rhythm = self._rhythm + 1 if way != last.way and alike else 0
        self._travel_before_m = last.travel_m
        self._last = LastStroke(way, evidence.travel_m, evidence.turning_m)
