"""A gated recurrent unit that turns the cues into velocity and the chance of a stroke."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

WEIGHT_SCALE = 4096  # Weights are stored as the firmware's integers.


class Network:
    def __init__(self, weights: Mapping[str, Any]) -> None:
        self._input, self._recurrent, self._bias, self._output, self._output_bias = (
            np.array(weights[name]) / WEIGHT_SCALE for name in ("input", "recurrent", "bias", "output", "output_bias")
        )
        self._memory = np.zeros(len(self._recurrent))

    def forget(self) -> None:
        self._memory[:] = 0

    def step(self, cues: list[float]) -> tuple[float, float, float]:
        """The chance of being in an up stroke, that of a down stroke, and velocity in m/s."""
        memory, units = self._memory, len(self._memory)
        drive, echo = np.dot(cues, self._input) + self._bias, memory.dot(self._recurrent)
        gates = 1 / (1 + np.exp(-(drive + echo)[: 2 * units]))
        memory += gates[units:] * (np.tanh(drive[2 * units :] + gates[:units] * echo[2 * units :]) - memory)
        up, down, velocity_ms = (memory.dot(self._output) + self._output_bias).tolist()
        up, down = math.exp(up), math.exp(down)
        return up / (1 + up + down), down / (1 + up + down), velocity_ms
