"""Runs the monitor's window until it is closed or interrupted."""

import os
import signal
import threading
import time
from contextlib import closing
from pathlib import Path

from PySide6.QtCore import QTimer

from care.link.local import LocalMonitorLink
from devices.errors import LiftwellError
from monitor import theme
from monitor.window import MonitorWindow

PICTURE_PATIENCE_S = 5.0


def run(*, station: str | None, screenshot: Path | None, until_input_ends: bool) -> None:
    app, leaving = theme.application(), threading.Event()
    # An exception raised inside Qt's loop would be printed and ignored, so signals set a flag instead.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: leaving.set())
    if until_input_ends:
        threading.Thread(target=_wait_for_end_of_input, args=(leaving,), daemon=True).start()
    with closing(LocalMonitorLink(station)) as link:
        window = MonitorWindow(link)
        window.show()
        if screenshot:
            _photograph(window, screenshot)
            return
        watchman = QTimer()
        watchman.timeout.connect(lambda: app.exit() if leaving.is_set() else None)
        watchman.start(100)
        app.exec()


def _wait_for_end_of_input(leaving: threading.Event) -> None:
    while os.read(0, 1024):
        pass
    leaving.set()


def _photograph(window: MonitorWindow, path: Path) -> None:
    deadline_s = time.monotonic() + PICTURE_PATIENCE_S
    while time.monotonic() < deadline_s:
        theme.application().processEvents()
        time.sleep(0.01)
        if window.has_data:
            deadline_s = min(deadline_s, time.monotonic() + 0.4)
    if not window.grab().save(str(path)):
        raise LiftwellError(f"Cannot write {path}; choose a .png name in a folder that exists.")
