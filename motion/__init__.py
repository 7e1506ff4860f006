"""The mathematics: streaming units that take chunks of any size, do no I/O and read no clock."""

from motion.ima import ImaEpoch, ImaMeter, ImaSettings
from motion.projection import ProjectionDetector
from motion.samples import Samples
from motion.strokes import Direction, Repetition, Stroke, Vertical

__all__ = [
    "Direction",
    "ImaEpoch",
    "ImaMeter",
    "ImaSettings",
    "ProjectionDetector",
    "Repetition",
    "Samples",
    "Stroke",
    "Vertical",
]
