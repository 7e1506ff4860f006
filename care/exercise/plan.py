"""Today's sets, in order, and how far the patient has come through them."""

from care.exercise.prescription import Drill, Prescription

EASED_SHARE = 0.7  # Ours.


class Plan:
    def __init__(self, prescription: Prescription) -> None:
        self._drills = prescription.drills
        self._order = [number for number, drill in enumerate(self._drills) for _ in range(drill.sets)]
        self.targets = [self._drills[number].reps for number in self._order]
        self.sets_begun = self.sets_done = self.total = 0
        self.lighter = False

    @property
    def sets(self) -> int:
        return len(self._order)

    @property
    def drill(self) -> Drill:
        """That of the set in hand, or else of the next."""
        return self._drills[self._order[self._place]]

    @property
    def target(self) -> int:
        return self.targets[self._place]

    @property
    def drill_changes(self) -> bool:
        """The next set is the first of its drill."""
        return self.sets_done == 0 or self._order[self._place] != self._order[self._place - 1]

    @property
    def finished(self) -> bool:
        return self.sets_done == self.sets

    @property
    def all_counted(self) -> bool:
        return self.finished or self.total == sum(self.targets)

    def ease(self) -> int | None:
        """Shorten the next set, if there is one, and return its new length."""
        if self.sets_begun == self.sets:
            return None
        self.targets[self.sets_begun] = _eased(self.targets[self.sets_begun])
        return self.targets[self.sets_begun]

    def lighten(self) -> None:
        self.lighter = True
        self.targets = [_eased(target) for target in self.targets]

    @property
    def _place(self) -> int:
        return min(self.sets_done, self.sets - 1)


def _eased(target: int) -> int:
    return max(1, int(EASED_SHARE * target))
