"""Whatever yields readings: our node, bought sensors, files, the keyboard and the simulator."""

from importlib import import_module
from typing import TYPE_CHECKING

from devices.errors import LiftwellError
from devices.files.options import ReadOptions

if TYPE_CHECKING:
    from devices.detectors import make_detector
    from devices.files.recording import read_recording

__all__ = ["LiftwellError", "ReadOptions", "make_detector", "read_recording"]

_HEAVY = {"make_detector": "devices.detectors", "read_recording": "devices.files.recording"}


def __getattr__(name: str) -> object:
    """These bring in numpy and Polars, which `liftwell --help` should not wait for."""
    if name not in _HEAVY:
        raise AttributeError(name)
    return getattr(import_module(_HEAVY[name]), name)
