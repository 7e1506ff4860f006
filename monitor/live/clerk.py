"""Does the live view's work on the records, on a thread of its own: they may be slow, or locked."""

import queue
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path

from care.records import alerts
from care.records.database import Database, LockedError
from care.records.patients import all_patients
from devices.errors import LiftwellError
from monitor.alerts.board import Notice

READ_PERIOD_S = 1.0
PATIENCE_S = 0.5
Task = Callable[[Database], object]


class Clerk:
    """Tasks are done in order. One that meets a lock is tried again; one that is refused is reported."""

    def __init__(self, records: Path) -> None:
        self.trouble = ""
        self.open_alerts: deque[list[Notice]] = deque(maxlen=1)
        self._tasks: queue.SimpleQueue[Task | None] = queue.SimpleQueue()
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._work, args=(records,), daemon=True)
        self._thread.start()

    def add(self, task: Task) -> None:
        self._tasks.put(task)

    def close(self) -> bool:
        """True if every task was done."""
        self._closing.set()
        self._tasks.put(None)
        self._thread.join()
        return not self.trouble

    def _work(self, records: Path) -> None:
        try:
            with closing(Database(records)) as database, database.patience(PATIENCE_S):
                self._serve(database)
        except LiftwellError as error:
            self.trouble = str(error)

    def _serve(self, database: Database) -> None:
        read_s = -READ_PERIOD_S
        while True:
            if time.monotonic() - read_s >= READ_PERIOD_S:
                read_s = time.monotonic()
                self._read_alerts(database)
            with suppress(queue.Empty):
                task = self._tasks.get(timeout=READ_PERIOD_S)
                if task is None or not self._do(database, task):
                    return

    def _do(self, database: Database, task: Task) -> bool:
        """False if it was given up, because the monitor is closing."""
        while True:
            try:
                task(database)
            except LockedError as error:
                self.trouble = str(error)
                if self._closing.is_set():
                    return False
                self._read_alerts(database)
                continue
            except LiftwellError as error:
                self.trouble = str(error)
            else:
                self.trouble = ""
            return True

    def _read_alerts(self, database: Database) -> None:
        """Alerts outlive their session, and this window."""
        try:
            with suppress(LockedError):
                alerts.store_those_set_aside(database)
            found = alerts.unacknowledged(database)
            names = {patient.uid: patient.name for patient in all_patients(database)} if found else {}
        except LiftwellError as error:
            self.trouble = str(error)
        else:
            self.open_alerts.append([Notice(alert, names[alert.patient]) for alert in found if alert.patient in names])
