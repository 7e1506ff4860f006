"""Streaming second-order filters."""

import math

import numpy as np

from motion.samples import Floats

# Chunks up to this long are filtered without scipy, whose import would freeze the game for a second.
LIVE_CHUNK = 2000
Section = tuple[tuple[float, float, float], tuple[float, float, float]]


def butterworth(order: int, cut_off_hz: float, rate_hz: float, *, high_pass: bool = False) -> list[Section]:
    """An even order, in closed form: scipy's design takes longer than filtering a live chunk."""
    k, sections = math.tan(math.pi * cut_off_hz / rate_hz), []
    for pair in range(order // 2):
        damping = 2 * math.sin(math.pi * (2 * pair + 1) / (2 * order))
        gain = 1 / (1 + damping * k + k * k)
        edge, middle = (gain, -2 * gain) if high_pass else (gain * k * k, 2 * gain * k * k)
        sections.append(((edge, middle, edge), (1.0, 2 * (k * k - 1) * gain, (1 - damping * k + k * k) * gain)))
    return sections


class Cascade:
    """Filters each column. It starts as if its first row had always been the input, so nothing rings."""

    def __init__(self) -> None:
        self._states: list[Floats] = []

    def feed(self, sections: list[Section], values: Floats) -> Floats:
        for number, ((b0, b1, b2), (_, a1, a2)) in enumerate(sections):
            if number == len(self._states):
                steady = values[0] * (b0 + b1 + b2) / (1 + a1 + a2)
                self._states.append(np.array([steady - b0 * values[0], b2 * values[0] - a2 * steady]))
            if len(values) > LIVE_CHUNK:
                from scipy.signal import lfilter

                filtered, state = lfilter(*sections[number], values.T, 1, self._states[number].T)
                values, self._states[number] = filtered.T, state.T
                continue
            columns, state = values.T.tolist(), self._states[number]
            for axis, column in enumerate(columns):
                first, second = state[:, axis].tolist()
                for row, x in enumerate(column):
                    column[row] = y = b0 * x + first
                    first, second = b1 * x - a1 * y + second, b2 * x - a2 * y
                state[:, axis] = first, second
            values = np.array(columns).T
        return values
