"""Recognises which protocol a stream of bytes speaks, by listening alone."""

from collections import deque

from devices.node.decoder import NodeDecoder
from devices.node.frames import FrameParser
from devices.readings import Decoder, Reading
from devices.sensors.text_lines import TextLinesDecoder, looks_like_lines
from devices.sensors.witmotion import WitMotionDecoder, frame_length

LISTENED_BYTES = 2048


class StreamDecoder:
    def __init__(self) -> None:
        self.decoder: Decoder | None = None
        self._heard: deque[tuple[bytes, float]] = deque()
        self._tail = b""
        # Kept through reconnections: it carries the count.
        self._node = NodeDecoder()

    def listen_again(self) -> None:
        """After a reconnection: whatever answers now may be something else."""
        self.decoder, self._tail = None, b""
        self._heard.clear()

    def feed(self, data: bytes, arrival_s: float) -> list[Reading]:
        if self.decoder:
            return self.decoder.feed(data, arrival_s)
        self._heard.append((data, arrival_s))
        self._tail = self._tail[-LISTENED_BYTES:] + data
        while sum(len(piece) for piece, _ in self._heard) - len(self._heard[0][0]) > len(self._tail):
            self._heard.popleft()
        # Two frames, since noise passes a 16-bit checksum now and then.
        if len(FrameParser().feed(self._tail)) >= 2:
            self.decoder = self._node
        elif frame_length(self._tail):
            self.decoder = WitMotionDecoder()
        elif looks_like_lines(self._tail):
            self.decoder = TextLinesDecoder()
        else:
            return []
        return [reading for piece, heard_s in self._heard for reading in self.decoder.feed(piece, heard_s)]
