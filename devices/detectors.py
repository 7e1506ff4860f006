"""The stroke detectors, by the name that --method takes."""

from assets import read_model
from motion.lift.detector import LiftDetector
from motion.projection import ProjectionDetector
from motion.strokes import Detector


def make_detector(method: str = "default") -> Detector:
    """A fresh detector: "default", or "paper" for the projection method as published."""
    if method not in ("default", "paper"):
        raise ValueError(f"the method is 'default' or 'paper', not {method!r}")
    return ProjectionDetector() if method == "paper" else LiftDetector(read_model("lift"))
