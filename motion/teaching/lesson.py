"""Ranks features by the paper's significance metrics, and recognises movements by k-NN on the best."""

from collections.abc import Mapping, Sequence
from enum import StrEnum

import numpy as np

from motion.confusion import Confusion
from motion.samples import Floats
from motion.teaching.segments import AXES, Features

LEAST_EXAMPLES = 3
# Ours. The paper names no k and no number of features, and has no class for the unknown.
NEIGHBOURS, BEST_PER_MOVEMENT, UNKNOWN_BEYOND = 3, 30, 2.0
SHRINKAGE = 0.5
# Variance allowed for the sensor sitting differently next time, in units of a feature's whole variance.
REMOUNTING = 1.0


class Metric(StrEnum):
    """Lower is better."""

    SPREAD = "σ1"  # noqa: RUF001
    SEPARATION = "σ1 / d"  # noqa: RUF001
    OVERLAP = "(3σ1 + 3σ2) / d"  # noqa: RUF001


class Lesson:
    """Uses the features that every example has."""

    def __init__(
        self, examples: Mapping[str, Sequence[Features]], metric: Metric = Metric.OVERLAP, best: int = BEST_PER_MOVEMENT
    ) -> None:
        self.movements = [name for name, taught in examples.items() if len(taught) >= LEAST_EXAMPLES]
        self._examples, self._settings = {name: examples[name] for name in self.movements}, (metric, best)

        rows = [features for name in self.movements for features in examples[name]]
        self.names = [name for name in (rows[0] if rows else ()) if all(name in row for row in rows)]

        if len(self.movements) < 2 or not self.names:
            raise ValueError(f"a lesson needs two movements with {LEAST_EXAMPLES} examples each, from the same sensors")
        self._labels = np.repeat(np.arange(len(self.movements)), [len(examples[name]) for name in self.movements])
        self._owner = np.repeat(np.arange(len(self.names)), [len(rows[0][name]) for name in self.names])
        table = np.array([self._flat(row) for row in rows])
        # Each feature is scaled as a whole, so morphology keeps its shape and counts once.
        self._scale = np.sqrt(self._per_feature(table.var(axis=0)) + 1e-9)[self._owner]
        table /= self._scale
        self.significance = self._significance(table, metric)
        self.significance[:, self._per_feature(table.var(axis=0)) < 0.5] = np.inf  # Constant, and so of no use.
        self._used = np.isin(self._owner, self.significance.argsort(axis=1)[:, :best])
        self._table = table[:, self._used]
        self._lens = self._telling_directions()
        apart = np.array([np.linalg.norm(self._table - row, axis=1) for row in self._table]) + np.diag(
            np.full(len(rows), np.inf)
        )
        own = np.where(self._labels[:, None] == self._labels, apart, np.inf).min(axis=1)
        typical = np.array([np.quantile(own[self._labels == n], 0.9) for n in range(len(self.movements))])
        self._reach = UNKNOWN_BEYOND * np.maximum(typical, np.median(typical))

    def ranking(self, movement: str) -> list[tuple[str, float]]:
        scores = self.significance[self.movements.index(movement)]
        return [(self.names[n], float(scores[n])) for n in scores.argsort()]

    def recognise(self, features: Features, *, must_choose: bool = False) -> str | None:
        """None for a movement that is unlike any taught, or that lacks a sensor the lesson needs."""
        if any(name not in features for name in self.names):
            return None
        offsets = self._table - (self._flat(features) / self._scale)[self._used]
        distances = np.linalg.norm(offsets @ self._lens, axis=1)
        nearest = distances.argsort()[:NEIGHBOURS]
        choice = int(np.bincount(self._labels[nearest], 1 / (distances[nearest] ** 2 + 1e-9)).argmax())
        known = must_choose or np.linalg.norm(offsets[self._labels == choice], axis=1).min() <= self._reach[choice]
        return self.movements[choice] if known else None

    def expected(self) -> Confusion:
        """A fifth of the examples at a time is judged by a lesson, ranking included, made without them."""
        confusion = Confusion()
        for fold in range(5):
            held = {
                name: list(taught[fold::5]) * (len(taught) > LEAST_EXAMPLES) for name, taught in self._examples.items()
            }
            rest = {
                name: [e for e in taught if not any(e is h for h in held[name])]
                for name, taught in self._examples.items()
            }
            lesson = Lesson(rest, *self._settings)
            confusion.update((name, lesson.recognise(e) or "unknown") for name, tested in held.items() for e in tested)
        return confusion

    def _telling_directions(self) -> Floats:
        """Ours: distance is measured where movements differ, and not where repeats of one movement do."""
        means = np.array([self._table[self._labels == n].mean(axis=0) for n in range(len(self.movements))])
        scatter = self._table - means[self._labels]
        within = scatter.T @ scatter / len(scatter)
        on_an_axis = np.array([bool(set(name.split()) & set(AXES)) for name in self.names])[self._owner][self._used]
        within = (1 - SHRINKAGE) * within + SHRINKAGE * np.diag(
            np.diag(within) + np.where(on_an_axis, REMOUNTING, 0.02)
        )
        differences = (means[1:] - means[0]).T
        directions = np.linalg.solve(within, differences)
        sizes, turn = np.linalg.eigh(differences.T @ directions)
        return directions @ turn / np.sqrt(np.maximum(sizes, 1e-9))

    def _flat(self, features: Features) -> Floats:
        return np.array([value for name in self.names for value in features[name]])

    def _per_feature(self, values: Floats) -> Floats:
        return np.add.reduceat(values, np.searchsorted(self._owner, np.arange(len(self.names))), axis=-1)

    def _significance(self, table: Floats, metric: Metric) -> Floats:
        """(movements, features). d is the distance to the nearest other movement's mean, in that feature."""
        groups = [table[self._labels == n] for n in range(len(self.movements))]
        spread = np.sqrt(self._per_feature(np.array([group.var(axis=0) for group in groups])))
        if metric is Metric.SPREAD:
            return spread
        means = np.array([group.mean(axis=0) for group in groups])
        apart = (
            np.sqrt(self._per_feature((means[:, None] - means) ** 2)) + np.diag(np.full(len(groups), np.inf))[..., None]
        )
        distance, neighbour_spread = apart.min(axis=1) + 1e-9, np.take_along_axis(spread, apart.argmin(axis=1), axis=0)
        return (spread if metric is Metric.SEPARATION else 3 * spread + 3 * neighbour_spread) / distance
