"""Opens the source that a SPEC on the command line names."""

from pathlib import Path

from devices.errors import LiftwellError
from devices.files.recording import read_recording
from devices.keyboard import KeyboardSource
from devices.readings import Source
from devices.replay import ReplaySource
from devices.serial_source import SerialSource
from devices.simulator import SimulatedPerson, SimulatedSensor


def open_source(spec: str) -> Source:
    match spec.split(":", 1):
        case ["sim"]:
            return SimulatedSensor(SimulatedPerson())
        case ["keyboard"]:
            return KeyboardSource()
        case ["file", path] if path:
            return ReplaySource(read_recording(Path(path)))
        case ["serial", port] if port:
            return SerialSource(port)
    raise LiftwellError(f"{spec!r} names no sensor; use serial:PORT, ble:ADDRESS, file:PATH, sim or keyboard.")
