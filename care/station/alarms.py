"""The alerts that a station has raised and nobody has acknowledged."""

from collections import deque

from care.link.messages import AlertView
from care.records.alerts import Alert
from care.safety.alerts import TABLE, About, Kind, rank_of

MOST_SENT = 50


class Alarms:
    def __init__(self) -> None:
        self.acknowledged: deque[str] = deque(maxlen=MOST_SENT)
        self._open: list[Alert] = []

    def is_repeat(self, kind: Kind) -> bool:
        """A flickering link must not bury the other alerts. Each episode of the patient's is news."""
        return TABLE[kind].about is About.EQUIPMENT and any(alert.kind == kind for alert in self._open)

    def add(self, alert: Alert) -> None:
        self._open.append(alert)
        self._open.sort(key=lambda each: (rank_of(each.kind), -each.t_s))

    def acknowledge(self, uid: str) -> None:
        self._open = [alert for alert in self._open if alert.uid != uid]
        if uid not in self.acknowledged:
            self.acknowledged.append(uid)

    def views(self) -> list[AlertView]:
        """The gravest, if there are too many for a message. The rest follow as those are acknowledged."""
        return [
            AlertView(alert.uid, alert.kind, alert.t_s, alert.value, alert.utc_s) for alert in self._open[:MOST_SENT]
        ]
