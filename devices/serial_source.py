"""A sensor on a serial port."""

import threading
import time

import serial

from devices.background import Mailbox
from devices.errors import LiftwellError
from devices.node.decoder import NodeDecoder
from devices.node.frames import BAUD
from devices.readings import Reading


class SerialSource:
    def __init__(self, port: str) -> None:
        try:
            self._port = serial.Serial(port, BAUD, timeout=0.05, exclusive=True)
        except (OSError, ValueError) as error:
            raise LiftwellError(f"Cannot open {port} ({error}); check the cable and the name.") from None
        self._mailbox = Mailbox()
        self._worker = threading.Thread(target=self._run, daemon=True)
        self._worker.start()

    def poll(self, now_s: float) -> list[Reading]:
        return self._mailbox.collect()

    def close(self) -> None:
        self._mailbox.closing.set()
        self._worker.join(2)

    def _run(self) -> None:
        decoder = NodeDecoder()
        with self._port:
            try:
                while not self._mailbox.closing.is_set():
                    data = self._port.read(self._port.in_waiting or 1)
                    self._mailbox.deliver(decoder.feed(data, time.monotonic()))
            except OSError:
                self._mailbox.trouble("The sensor was unplugged; plug it in again.")
