"""The network that follows a lift. From each step's comparison with the practice, it says how high the weight is,
as a share of the practised range, and how sure it is that a whole lift has been raised."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from motion.samples import Floats

NAMES = ("first", "first_bias", "input", "recurrent", "bias", "output", "output_bias")


class Follower:
    """A dense layer, then a gated recurrent unit."""

    def __init__(self, weights: Mapping[str, Any]) -> None:
        self._weights = {name: np.array(weights[name]) for name in NAMES}
        self._memory = np.zeros(len(self._weights["recurrent"]))

    def step(self, features: Floats) -> tuple[float, float]:
        """The chance of being raised, and the level."""
        weights, memory, units = self._weights, self._memory, len(self._memory)
        drive = np.tanh(features.dot(weights["first"]) + weights["first_bias"]).dot(weights["input"]) + weights["bias"]
        echo = memory.dot(weights["recurrent"])
        gates = _sigmoid((drive + echo)[: 2 * units])
        memory += gates[units:] * (np.tanh(drive[2 * units :] + gates[:units] * echo[2 * units :]) - memory)
        raised, level = (memory.dot(weights["output"]) + weights["output_bias"]).tolist()
        return float(_sigmoid(raised)), level


def _sigmoid(values: Floats) -> Floats:
    return (1 + np.tanh(values / 2)) / 2
