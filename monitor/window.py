"""The monitor's window."""

import time

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QMainWindow

from care.link.broadcast import Link
from monitor.live.view import LiveView
from monitor.live.watch import Watch


class MonitorWindow(QMainWindow):
    def __init__(self, link: Link) -> None:
        super().__init__()
        self.setWindowTitle("Liftwell monitor")
        self.resize(1280, 800)
        self._link, self.watch, self.live = link, Watch(), LiveView()
        self.setCentralWidget(self.live)
        self._timer = QTimer(self)
        self._timer.timeout.connect(self.refresh)
        self._timer.start(33)

    @property
    def has_data(self) -> bool:
        return self.watch.status is not None

    def refresh(self) -> None:
        for message in self._link.collect():
            self.watch.take(message, time.monotonic())
        self.live.present(self.watch, time.monotonic())
