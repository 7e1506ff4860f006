"""Tells SisFall's movements D01 to D11 from twelve seconds at the waist, with a small neural network."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from motion.activity.features import turn_free_features
from motion.filters import Cascade, butterworth
from motion.gait.kga import Kalman
from motion.gait.meter import HOP_STEPS, WINDOW_STEPS, Smoothing, four_features
from motion.resample import RATE_HZ, Resampler, Slider
from motion.samples import GRAVITY_MS2, Floats, Samples

SPAN_STEPS = 288  # 11.5 s, just within SisFall's shortest trials.
SPAN_HOP_STEPS = 72
STILL_G = 0.01


def paper_features(span_g: Floats) -> Floats:
    """The four features each second, and over the span their lowest, middle, highest and spread."""
    windows = Slider(WINDOW_STEPS, HOP_STEPS).feed(np.zeros(len(span_g)), span_g, True)[1]
    found = [four_features(0, window) for window in windows]
    table = np.log(0.01 + np.array([(abs(f.sacc_g - 1), f.sd_g, f.iop_s or 3.0, f.dapt_g or 0.0) for f in found]))
    return np.concatenate([*np.quantile(table, [0, 0.5, 1], axis=0), table.std(axis=0)])


def further_features(span_g: Floats) -> Floats:
    """Ours: the activity features, and the shape of the deepest descent and the highest rise."""
    general = turn_free_features(GRAVITY_MS2 * span_g[None])[0]
    length = np.linalg.norm(span_g, axis=1)
    vertical_ms2 = GRAVITY_MS2 * (length - np.median(length))
    speed_ms = np.cumsum(vertical_ms2) / RATE_HZ
    speed_ms -= _zero_phase(speed_ms[:, None], 0.1)[:, 0]
    up = _zero_phase(span_g, 1.2)
    up /= np.linalg.norm(up, axis=1, keepdims=True) + 1e-9
    lean = np.arccos(np.clip(up @ up[:12].mean(axis=0), -1, 1))
    turn = RATE_HZ * np.linalg.norm(np.gradient(up, axis=0), axis=1)
    shapes = [
        np.quantile(lean, [0.25, 0.5, 0.75, 0.9, 1]),
        np.quantile(turn, [0.5, 0.75, 0.9, 1]),
        lean[[len(lean) // 2, -1]],
    ]
    for sign in (-1, 1):
        peak = int((sign * speed_ms).argmax())
        near = np.clip(peak + np.arange(-40, 41), 0, len(length) - 1)
        travel = [speed_ms[near[40 - half : 41 + half]].sum() / RATE_HZ for half in (8, 16, 28)]
        widths = [np.mean(sign * speed_ms[near] > share * sign * speed_ms[peak]) for share in (0.25, 0.5)]
        extremes = [vertical_ms2[near].max(), vertical_ms2[near].min(), turn[near].max(), turn[near].sum() / RATE_HZ]
        shapes += [
            np.array([*travel, *widths, *extremes, np.ptp(lean[near])]),
            speed_ms[near[16:65:6]],
            lean[near[::10]] - lean[near[0]],
        ]
    return np.concatenate([general, *shapes])


def _zero_phase(values: Floats, cut_off_hz: float) -> Floats:
    for _ in range(2):
        values = Cascade().feed(butterworth(2, cut_off_hz, RATE_HZ), values)[::-1]
    return values


def all_features(span_g: Floats) -> Floats:
    features = np.concatenate([paper_features(span_g), further_features(span_g)])
    return np.arcsinh(5 * features)  # Sizes span decades; a network wants them not to.


@dataclass(frozen=True)
class Movement:
    t_s: float
    name: str
    chance: float


class GaitClassifier:
    """It knows only these eleven movements, and calls anything else that moves by the nearest."""

    def __init__(self, model: Mapping[str, Any]) -> None:
        self._names = model["classes"]
        self._centre, self._scale = np.array(model["centre"]), np.array(model["scale"])
        self._layers = [(np.array(weights), np.array(bias)) for weights, bias in model["layers"]]
        self._smoothing = Smoothing(Kalman(*model["kalman"]) if model["kalman"] else None)
        self._resampler, self._slider = Resampler(), Slider(SPAN_STEPS, SPAN_HOP_STEPS)

    def feed(self, samples: Samples) -> list[Movement]:
        found = []
        for ends_s, steps, afresh in self._resampler.feed(samples):
            for t_s, span in zip(*self._slider.feed(ends_s, self._smoothing.feed(steps, afresh), afresh), strict=True):
                if span.std(axis=0).max() > STILL_G:
                    found.append(self._classify(float(t_s), span))
        return found

    def _classify(self, t_s: float, span_g: Floats) -> Movement:
        values = (all_features(span_g) - self._centre) / self._scale
        for number, (weights, bias) in enumerate(self._layers):
            values = (np.maximum(values, 0) if number else values) @ weights + bias
        return Movement(t_s, self._names[values.argmax()], float(np.exp(values.max() - np.logaddexp.reduce(values))))
