"""Streaming second-order filters."""

import math
from functools import lru_cache

import numpy as np

from motion.samples import Floats

# Long chunks are filtered in blocks, as matrix products: faster than sample by sample in C.
BLOCK = 32
Section = tuple[tuple[float, float, float], tuple[float, float, float]]


def butterworth(order: int, cut_off_hz: float, rate_hz: float, *, high_pass: bool = False) -> list[Section]:
    """An even order, in closed form: importing scipy.signal would freeze the game for a second."""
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
        rows = values.T
        for number, section in enumerate(sections):
            (b0, b1, b2), (_, a1, a2) = section
            if number == len(self._states):
                steady = rows[:, 0] * (b0 + b1 + b2) / (1 + a1 + a2)
                self._states.append(np.column_stack([steady - b0 * rows[:, 0], b2 * rows[:, 0] - a2 * steady]))
            state, whole = self._states[number], rows.shape[1] // BLOCK * BLOCK * (rows.shape[1] > 8 * BLOCK)
            parts = [_in_blocks(section, rows[:, :whole], state)] if whole else []
            parts += [_one_by_one(section, rows[:, whole:], state)] if whole < rows.shape[1] else []
            rows = parts[0] if len(parts) == 1 else np.hstack(parts)
        return rows.T


def _one_by_one(section: Section, rows: Floats, state: Floats) -> Floats:
    """Transposed direct form II. Moves `state`, two numbers for each row, on."""
    (b0, b1, b2), (_, a1, a2) = section
    signals = rows.tolist()
    for row, signal in enumerate(signals):
        first, second = state[row].tolist()
        for place, x in enumerate(signal):
            signal[place] = y = b0 * x + first
            first, second = b1 * x - a1 * y + second, b2 * x - a2 * y
        state[row] = first, second
    return np.array(signals)


@lru_cache(16)
def _responses(section: Section) -> tuple[Floats, Floats]:
    """A block's output and its end state, for a 1 in each of its inputs and then in each part of its start state."""
    state = np.eye(BLOCK + 2)[:, BLOCK:].copy()
    return _one_by_one(section, np.eye(BLOCK + 2)[:, :BLOCK], state), state


def _in_blocks(section: Section, rows: Floats, state: Floats) -> Floats:
    output, end_state = _responses(section)
    blocks = np.empty((len(rows), rows.shape[1] // BLOCK, BLOCK + 2))
    blocks[..., :BLOCK] = rows.reshape(len(rows), -1, BLOCK)
    # Each block's own effect on the state, and then all earlier ones carried forward, doubling the reach each time.
    states = np.concatenate([state[:, None], _product(blocks[..., :BLOCK], end_state[:BLOCK])], axis=1)
    carry, reach = end_state[BLOCK:], 1
    while reach < states.shape[1] and np.abs(carry).max() > 1e-18:
        states[:, reach:] += states[:, :-reach] @ carry
        carry, reach = carry @ carry, 2 * reach
    blocks[..., BLOCK:], state[:] = states[:, :-1], states[:, -1]
    return _product(blocks, output).reshape(len(rows), -1)


def _product(blocks: Floats, matrix: Floats) -> Floats:
    """In pieces too small for BLAS to start threads for: they would spin, and starve the file's reader."""
    product = np.empty((*blocks.shape[:2], matrix.shape[1]))
    for at in range(0, blocks.shape[1], 208):
        np.matmul(blocks[:, at : at + 208], matrix, out=product[:, at : at + 208])
    return product
