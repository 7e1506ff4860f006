"""The therapist's end of the live link: every station, its alerts, and the sessions it delivers. No Qt here."""

import time
import uuid
from dataclasses import dataclass

from care.link.local import LocalMonitorLink
from care.link.messages import Action, Command, Delivery, Link, Receipt, Status, Trace
from care.link.mqtt import THERAPIST, MqttLink, saved_login
from care.records import history, parcel
from care.records.database import Database
from devices.errors import LiftwellError
from monitor.live.watch import Watch

MOST_STATIONS = 200
KEPT_AFTER_CLOSING_S = 120.0
RECORDS_PERIOD_S = 2.0


@dataclass(frozen=True)
class Alert:
    uid: str
    kind: str
    patient: str
    when: str
    simulated: bool
    station: str | None = None

    @property
    def rank(self) -> tuple[bool, bool]:
        """Lower is graver: a live patient comes before a past session, and a patient before a sensor."""
        return self.station is None, self.kind.endswith("lost")


class Desk:
    def __init__(self, database: Database | None) -> None:
        """Without records the live view still works, and deliveries wait at their stations."""
        self.database = database
        self.watches: dict[str, Watch] = {}
        self.alerts: dict[str, Alert] = {}
        self.records_trouble = ""
        self._acknowledged: set[str] = set()
        self._links_of: dict[str, Link] = {}
        self._records_read_s = -RECORDS_PERIOD_S
        login = saved_login()
        self._remote = MqttLink(login) if login and login.name == THERAPIST else None
        self._links: list[Link] = [LocalMonitorLink(), *filter(None, [self._remote])]

    @property
    def trouble(self) -> str:
        dropped = sum(link.dropped for link in self._links)
        parts = (
            self._remote and self._remote.trouble,
            self.records_trouble,
            dropped and f"{dropped} bad messages dropped",
        )
        return " · ".join(part for part in parts if part)

    def refresh(self, now_s: float) -> None:
        for link in self._links:
            for message in link.collect():
                if isinstance(message, Delivery):
                    self._accept(message, link)
                elif isinstance(message, Status | Trace):
                    self._follow(message, link, now_s)
        for station, watch in list(self.watches.items()):
            if self._is_over(watch, now_s):
                del self.watches[station], self._links_of[station]
        if now_s - self._records_read_s >= RECORDS_PERIOD_S:
            self._records_read_s = now_s
            self._read_alerts()

    def by_need(self, now_s: float) -> list[str]:
        """Stations, those that need attention first."""
        alerts = self.gravest_alerts()

        def order(station: str) -> tuple[int, tuple[bool, ...], str]:
            watch, alert = self.watches[station], alerts.get(station)
            return -watch.need(now_s, alerted=alert is not None), alert.rank if alert else (), watch.name

        return sorted((station for station, watch in self.watches.items() if watch.status), key=order)

    def gravest_alerts(self) -> dict[str | None, Alert]:
        """One for each station that has any."""
        return {alert.station: alert for alert in sorted(self.alerts.values(), key=lambda a: a.rank, reverse=True)}

    def command(self, station: str, action: Action, text: str = "") -> str | None:
        """Returns the command's identity, which the station's status repeats once it has obeyed."""
        watch = self.watches.get(station)
        if watch is None or watch.status is None:
            return None
        uid, status = str(uuid.uuid4()), watch.status
        command = Command(
            station=station, uid=uid, run=status.run, seen_t_s=status.t_s, action=action, text=text[:1000]
        )
        self._links_of[station].send(command)
        return uid

    def acknowledge(self, uid: str) -> None:
        if alert := self.alerts.pop(uid, None):
            self._acknowledged.add(uid)
            self.command(alert.station or "", "acknowledge", uid)
            self._read_alerts()

    def close(self) -> None:
        for link in self._links:
            link.close()

    def _is_over(self, watch: Watch, now_s: float) -> bool:
        """A station that said goodbye, or whose patient has started anew. One that fell silent stays."""
        status = watch.status
        if status is None or not (status.closing or watch.is_silent(now_s)):
            return False
        others = [other for other in self.watches.values() if other.status and other.heard_s > watch.heard_s + 0.5]
        if any(other.name == watch.name for other in others):
            return True
        return status.closing and watch.silent_s(now_s) > KEPT_AFTER_CLOSING_S and len(self.watches) > 1

    def _follow(self, message: Status | Trace, link: Link, now_s: float) -> None:
        station = message.station
        if station not in self.watches and len(self.watches) >= MOST_STATIONS:
            link.dropped += 1
            return
        self._links_of[station] = link
        if station not in self.watches:
            self.watches[station] = Watch(station if link is self._remote else "")
        self.watches[station].take(message, now_s)
        if isinstance(message, Trace):
            return
        for alert in message.alerts:
            if alert.uid in self._acknowledged:
                self.command(station, "acknowledge", alert.uid)  # The first may have been lost.
            else:
                when = time.strftime("%H:%M", time.localtime(time.time() - max(0, min(1e8, message.t_s - alert.t_s))))
                self.alerts[alert.uid] = Alert(
                    alert.uid, alert.kind, message.patient or "", when, message.simulated, station
                )

    def _accept(self, delivery: Delivery, link: Link) -> None:
        if self.database:
            try:
                parcel.unpack(self.database, delivery.parcel, delivery.station)
            except LiftwellError as error:
                self.records_trouble = str(error)
                return
            self.records_trouble = ""
            link.send(Receipt(station=delivery.station, session=delivery.parcel.uid))

    def _read_alerts(self) -> None:
        """Alerts outlive their session, and this window."""
        try:
            for row in history.open_alerts(self.database) if self.database else ():
                if row["uid"] in self._acknowledged and self.database:
                    history.acknowledge(self.database, row["uid"])
                elif row["uid"] not in self.alerts:
                    when = f"{history.local_time(row['utc_s'], row['utc_offset_s']):%Y-%m-%d %H:%M}"
                    self.alerts[row["uid"]] = Alert(
                        row["uid"], row["kind"], row["patient"], when, bool(row["simulated"])
                    )
        except LiftwellError as error:
            self.records_trouble = str(error)
