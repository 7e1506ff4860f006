"""The Kalman filter and the genetic algorithm that tunes it (section 2.3)."""

from dataclasses import dataclass

import numpy as np

from motion.filters import Cascade, Section
from motion.samples import Floats

# The genes are M, log10 Q and log10 R. The paper gives no bounds or sizes: these are ours.
LOWEST, HIGHEST = np.array([0.9, -4.0, -4.0]), np.array([1.0, 1.0, 1.0])
POPULATION, GENERATIONS, CROSSOVER, MUTATION = 30, 40, 0.7, 0.15
# The paper's fitness, the distance from input to output, is best when nothing is filtered. This rewards smoothing.
SMOOTHING_REWARD = 1.0


@dataclass(frozen=True)
class Kalman:
    """Equations 9 to 13 for one axis, with no control input and a measurement factor of 1."""

    transition: float = 1.0
    process_noise: float = 0.01
    measurement_noise: float = 0.1

    def sections(self) -> list[Section]:
        """Started at its steady covariance, the gain is constant and the filter is a first-order section."""
        m, q, r = self.transition, self.process_noise, self.measurement_noise
        half = (q + (m * m - 1) * r) / 2
        predicted = half + (half * half + q * r) ** 0.5
        gain = predicted / (predicted + r)
        return [((gain, 0.0, 0.0), (1.0, -(1 - gain) * m, 0.0))]


def cost(kalman: Kalman, signal: Floats) -> float:
    output = Cascade().feed(kalman.sections(), signal)
    return float(np.mean((output - signal) ** 2) + SMOOTHING_REWARD * np.mean(np.diff(output, 2, axis=0) ** 2))


def tune(signal: Floats, *, seed: int) -> Kalman:
    random = np.random.default_rng(seed)
    people = random.uniform(LOWEST, HIGHEST, (POPULATION, 3))
    for generation in range(GENERATIONS):
        fitness = np.array([1 / (cost(_decoded(genes), signal) + 1e-12) for genes in people])
        best = people[fitness.argmax()].copy()
        people = people[random.choice(POPULATION, POPULATION, p=fitness / fitness.sum())]  # Equation 14.
        for x, y in people.reshape(-1, 2, 3):
            if random.random() < CROSSOVER:  # Equation 15.
                at, share = random.integers(3), random.random()
                x[at], y[at] = share * x[at] + (1 - share) * y[at], share * y[at] + (1 - share) * x[at]
        # Equations 16 and 17, each moving towards its bound.
        bounds = np.where(random.random(people.shape) > 0.5, HIGHEST, LOWEST)
        reach = (1 - generation / GENERATIONS) ** 2 * random.random(people.shape)
        people += (random.random(people.shape) < MUTATION) * (bounds - people) * reach
        people[0] = best  # Ours: the best is never lost.
    return _decoded(people[0])


def _decoded(genes: Floats) -> Kalman:
    return Kalman(float(genes[0]), float(10 ** genes[1]), float(10 ** genes[2]))
