"""Everything that crosses the live link: versioned JSON, never pickle. See docs/live-link.md."""

from typing import Annotated, Literal

import msgspec
from msgspec import Meta, Struct

from care.channel import Role
from devices.readings import LinkState
from motion.strokes import Direction

LARGEST_MESSAGE = 256 * 1024

Text = Annotated[str, Meta(max_length=1000)]
Number = Annotated[float, Meta(ge=-1e12, le=1e12)]
Count = Annotated[int, Meta(ge=0, le=1_000_000)]


class Aged(Struct):
    """A value, and how long before its message it was measured."""

    value: Number
    age_s: Number


class SensorView(Struct):
    name: Text
    role: Role
    model: Text
    state: LinkState
    advice: Text = ""
    loss_share: Number | None = None
    battery_percent: Count | None = None


class IntensityView(Struct):
    name: Text
    source: Text
    age_s: Number


class HandlingView(Struct):
    handled: Text | None
    correlations: dict[Text, Number | None]
    age_s: Number


class SessionView(Struct):
    patient: Text | None
    total: Count
    target: Count


class Envelope(Struct, kw_only=True, tag_field="type"):
    v: Literal[1] = 1
    station: Text


class Status(Envelope, tag="status", kw_only=True):
    """The whole present state, so that any one of these is enough to catch up."""

    t_s: Number
    simulated: bool
    closing: bool = False
    sensors: Annotated[list[SensorView], Meta(max_length=64)] = []
    controller: Text | None = None
    ima_ms: Aged | None = None
    intensity: IntensityView | None = None
    handling: HandlingView | None = None
    session: SessionView | None = None


class Trace(Envelope, tag="trace", kw_only=True):
    """Points to plot since the last trace. Each row starts with the station's time."""

    accel_ms2: dict[Text, list[tuple[Number, Number, Number, Number]]] = {}
    vertical: list[tuple[Number, Number | None, Number]] = []  # Height in m, velocity in m/s.
    strokes: list[tuple[Number, Direction]] = []
    ima_ms: list[tuple[Number, Number]] = []  # Scaled to a minute.


Message = Status | Trace
_decoder = msgspec.json.Decoder(Message)


def encode(message: Message) -> bytes:
    return msgspec.json.encode(message)


def decode(data: bytes) -> Message | None:
    """None for anything oversized, malformed or of another version."""
    if len(data) > LARGEST_MESSAGE:
        return None
    try:
        message: Message = _decoder.decode(data)
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError):
        return None
    return message
