"""Does the live view's work on the records, on a thread of its own: they may be slow, or locked."""

import queue
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path

from care.records import alerts, outbox
from care.records.database import Database, LockedError
from care.records.patients import all_patients, full_labels, present_uid
from devices.errors import LiftwellError
from monitor.alerts.board import Notice

READ_PERIOD_S = 1.0
PATIENCE_S = 0.5
SILENCES_WITHIN_S, LIVE_FIRST_S = 86400.0, 10.0
Task = Callable[[Database], object]


@dataclass(frozen=True)
class News:
    """What the records say now."""

    open_alerts: list[Notice]
    labels: dict[str, str | None]  # By identifier, present or former. None for a patient who was erased.
    refused_utc: float  # When something from another computer last could not be taken in.


class Clerk:
    """Tasks are done in order. One that meets a lock is tried again; one that is refused is reported."""

    def __init__(self, records: Path) -> None:
        self.trouble = ""
        self.news: deque[News] = deque(maxlen=1)
        self._silences: dict[str, float] | None = None  # When each was first seen.
        self._labelled: object = None
        self._labels: dict[str, str | None] = {}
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
                self._report_silences(database)
            found = [*alerts.those_set_aside(database).values(), *alerts.unacknowledged(database)]
            labels = self._read_labels(database)
            (refusal,) = database.rows("SELECT coalesce(max(utc_s), 0) AS utc_s FROM refusals")
            refused_utc = refusal["utc_s"] if refusal["utc_s"] > (outbox.fact(database, "refusals_seen") or 0) else 0
        except LiftwellError as error:
            self.trouble = str(error)
        else:
            notices = [Notice(alert, label) for alert in found if (label := labels.get(alert.patient))]
            self.news.append(News(notices, labels, refused_utc))

    def _report_silences(self, database: Database) -> None:
        """Those from before the monitor opened at once; later ones only if the live view has not raised them."""
        now_s, found = time.monotonic(), alerts.unreported_silences(database, time.time() - SILENCES_WITHIN_S)
        first_seen_s = now_s - LIVE_FIRST_S if self._silences is None else now_s
        self._silences = {alert.uid: (self._silences or {}).get(alert.uid, first_seen_s) for alert in found}
        for alert in found:
            if now_s - self._silences[alert.uid] >= LIVE_FIRST_S:
                alerts.store(database, alert)

    def _read_labels(self, database: Database) -> dict[str, str | None]:
        state = outbox.fact(database, "outbox"), outbox.head(database)
        if state != self._labelled:
            labels = full_labels(all_patients(database))
            former = {row["uid"]: present_uid(database, row["uid"]) for row in database.rows("SELECT uid FROM former")}
            self._labelled = state
            self._labels = {
                uid: labels[now] if now else None for uid, now in former.items() if not now or now in labels
            }
            self._labels |= labels
        return self._labels
