"""Intensity classes from published cut-points on ENMO, the length of acceleration minus one g."""

from bisect import bisect_right
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from motion.epochs import EpochMeans
from motion.samples import GRAVITY_MS2, GapFinder, Samples

EPOCH_S = 5.0  # Ours. The cut-points are means, so they hold for any epoch.


class Intensity(StrEnum):
    SEDENTARY = "sedentary"
    LIGHT = "light"
    MODERATE = "moderate"
    VIGOROUS = "vigorous"


@dataclass(frozen=True)
class CutPoints:
    """Lower edges of light, moderate and vigorous, as listed in GGIR's cut-points vignette."""

    source: str
    edges_mg: tuple[float, float, float]


WRIST_CUT_POINTS = CutPoints("Hildebrand 2014/16, wrist, ages 21–61", (44.8, 100.6, 428.8))
HIP_CUT_POINTS = CutPoints("Hildebrand 2014/16, hip, ages 21–61", (47.4, 69.1, 258.7))


@dataclass(frozen=True)
class IntensityEpoch:
    t_s: float
    intensity: str
    source: str
    confidence: float | None = None
    activity: str | None = None


class IntensityMeter:
    """Classes each finished epoch, and names the cut-points it used."""

    def __init__(self, cut_points: CutPoints = WRIST_CUT_POINTS) -> None:
        self._cut_points = cut_points
        self._gaps = GapFinder()
        self._means = EpochMeans(EPOCH_S)

    def feed(self, samples: Samples) -> list[IntensityEpoch]:
        finished = []
        for run, steps_s, _ in self._gaps.runs(samples):
            x, y, z = run.accel_ms2.T
            length_ms2 = x * x + y * y + z * z
            np.sqrt(length_ms2, out=length_ms2)
            finished += self._means.feed(run.t_s, steps_s, length_ms2.clip(GRAVITY_MS2, out=length_ms2))
        classes, cut_points = list(Intensity), self._cut_points
        edges_ms2 = [GRAVITY_MS2 * (1 + edge_mg / 1000) for edge_mg in cut_points.edges_mg]
        return [
            IntensityEpoch(
                epoch.end_s,
                classes[bisect_right(edges_ms2, epoch.mean)],
                cut_points.source,
            )
            for epoch in finished
        ]
