"""Judges one measure against one limit, over all the sensors and people who report it.

A reading beyond the limit stands until the same source gives one that is not. The limit is passed when:

1. such a reading was typed in; or
2. one has stood for `LONE_S`, as a spot check does, or the last reading before a clip came off; or
3. two or more have stood for `BEYOND_S` in all, within the last `WINDOW_S`.

So one wild reading amid good ones passes nothing. Recovery takes `RECOVERY_S` in which every reading is inside the
limit by its margin. Either good readings span that time, or one of them is a spot check, which stands by itself.

All the times are ours.
"""

import math
from dataclasses import dataclass
from enum import Enum, auto

LONE_S = 6.0
BEYOND_S, WINDOW_S = 4.0, 30.0
RECOVERY_S = 10.0
SPOT_CHECK_GAP_S = 10.0
# The guidance for online classes is to seek help when symptoms outlast five minutes of rest.
LONGEST_BREACH_S = 300.0


@dataclass(frozen=True)
class Limit:
    bound: float
    margin: float
    is_floor: bool

    def excess(self, value: float) -> float:
        """How far beyond the limit a value is. Below zero it is inside."""
        return self.bound - value if self.is_floor else value - self.bound


class Change(Enum):
    PASSED = auto()
    LASTING = auto()


@dataclass
class _Spell:
    """The time for which one reading beyond the limit stood."""

    start_s: float
    end_s: float = math.inf


@dataclass
class _GoodRun:
    start_s: float
    proven: bool = False


class LimitWatch:
    def __init__(self, limit: Limit) -> None:
        self.value: float | None = None  # The latest that was not good enough for recovery.
        self._limit = limit
        self._passed_s: float | None = None
        self._lasting = False
        self._spells: dict[str, list[_Spell]] = {}
        self._read_s: dict[str, float] = {}
        self._good: _GoodRun | None = None
        self._changes: list[tuple[Change, float | None]] = []

    @property
    def passed(self) -> bool:
        return self._passed_s is not None

    @property
    def recovering(self) -> bool:
        return self.passed and self._good is not None

    @property
    def in_doubt(self) -> bool:
        return not self.passed and any(spells and spells[-1].end_s == math.inf for spells in self._spells.values())

    def take(self, source: str, value: float, at_s: float, *, typed: bool) -> None:
        self.judge(at_s)
        spot_check = typed or at_s - self._read_s.get(source, -math.inf) >= SPOT_CHECK_GAP_S
        self._read_s[source] = at_s
        spells = [spell for spell in self._spells.get(source, []) if spell.end_s > at_s - WINDOW_S]
        if spells:
            spells[-1].end_s = min(spells[-1].end_s, at_s)
        excess = self._limit.excess(value)
        if excess > 0:
            spells.append(_Spell(at_s))
        self._spells[source] = spells

        if excess > -self._limit.margin:
            self._good = None
            if excess > 0 or self.passed:
                self.value = value
        else:
            self._good = self._good or _GoodRun(at_s)
            if spot_check or at_s - self._good.start_s >= RECOVERY_S:
                self._good.proven = True
        if typed and excess > 0:
            self._pass(at_s)

    def judge(self, now_s: float) -> None:
        if self._passed_s is None:
            if any(_passes(spells, now_s) for spells in self._spells.values()):
                self._pass(now_s)
            return
        good_s = now_s - self._good.start_s if self._good else math.inf
        # A run of good readings that began in time is given its chance, up to the reading that would prove it.
        may_recover = good_s < RECOVERY_S + LONE_S
        if self._good and self._good.proven and good_s >= RECOVERY_S:
            self._passed_s, self._lasting, self._spells = None, False, {}
        elif now_s - self._passed_s >= LONGEST_BREACH_S and not (self._lasting or may_recover):
            self._lasting = True
            self._changes.append((Change.LASTING, self.value))

    def inherit(self, now_s: float) -> None:
        """The limit was passed, and reported, before this watch began."""
        self._passed_s = now_s

    def finish(self, now_s: float) -> None:
        """No reading will come to contradict one that stands."""
        if self.in_doubt:
            self._pass(now_s)

    def take_changes(self) -> list[tuple[Change, float | None]]:
        changes, self._changes = self._changes, []
        return changes

    def _pass(self, now_s: float) -> None:
        if self._passed_s is None:
            self._passed_s = now_s
            self._changes.append((Change.PASSED, self.value))


def _passes(spells: list[_Spell], now_s: float) -> bool:
    opens_s = now_s - WINDOW_S
    lengths_s = [min(spell.end_s, now_s) - max(spell.start_s, opens_s) for spell in spells if spell.end_s > opens_s]
    return sum(lengths_s) >= (LONE_S if len(lengths_s) == 1 else BEYOND_S)
