"""Counts what was said against what was true."""

from collections import Counter


class Confusion(Counter[tuple[str, str]]):
    """Keys are (truth, answer)."""

    @property
    def recalls(self) -> dict[str, float]:
        truths = sorted({truth for truth, _ in self})
        return {truth: self[truth, truth] / sum(n for (t, _), n in self.items() if t == truth) for truth in truths}

    @property
    def balanced_accuracy(self) -> float:
        return sum(self.recalls.values()) / len(self.recalls)

    @property
    def accuracy(self) -> float:
        return sum(n for (truth, answer), n in self.items() if truth == answer) / self.total()

    def table(self) -> str:
        answers = sorted({name for pair in self for name in pair})
        width = max(9, *(len(name) + 2 for name in answers))
        lines = [f"{'true, said':{width}}" + "".join(f"{name:>{width}}" for name in [*answers, "right"])]
        for truth, recall in self.recalls.items():
            lines.append(
                f"{truth:{width}}"
                + "".join(f"{self[truth, name]:{width}}" for name in answers)
                + f"{recall:{width}.1%}"
            )
        return "\n".join(lines)
