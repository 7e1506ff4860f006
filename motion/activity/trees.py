"""Boosted decision trees as plain arrays, so that a model is data and needs no library to run."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from motion.samples import Floats

DEPTH = 5
BATCH = 128


@dataclass(frozen=True, eq=False)
class Forest:
    """Full binary trees, level by level; tree n votes for class n modulo the number of classes."""

    classes: tuple[str, ...]
    features: NDArray[np.int16]  # (trees, 2 ** DEPTH - 1)
    thresholds: NDArray[np.float32]
    leaves: NDArray[np.float32]  # (trees, 2 ** DEPTH)

    def log_chances(self, rows: Floats) -> Floats:
        scores = np.vstack(
            [self._scores(rows[at : at + BATCH].astype(np.float32)) for at in range(0, len(rows), BATCH)]
        )
        return scores - np.logaddexp.reduce(scores, axis=1, keepdims=True)

    def _scores(self, rows: NDArray[np.float32]) -> Floats:
        trees, splits = self.features.shape
        starts, row_starts = np.arange(trees) * splits, np.arange(len(rows))[:, None] * rows.shape[1]
        node = np.zeros((len(rows), trees), np.intp)
        for _ in range(DEPTH):
            node = (
                2 * node
                + 1
                + (rows.take(row_starts + self.features.take(starts + node)) > self.thresholds.take(starts + node))
            )
        votes = self.leaves.take(np.arange(trees) * (splits + 1) + node - splits)
        return votes.reshape(len(rows), -1, len(self.classes)).sum(axis=1, dtype=float)
