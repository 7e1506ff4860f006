"""The stroke detectors, by the name that --method takes."""

from collections.abc import Callable

from motion.projection import ProjectionDetector
from motion.strokes import Detector

DETECTORS: dict[str, Callable[[], Detector]] = {"default": ProjectionDetector, "paper": ProjectionDetector}
