"""The therapist's end of the live link: every station, its alerts, and the sessions it delivers. No Qt here."""

import time
import uuid
from functools import partial

from msgspec.structs import replace

from care.link.local import LocalMonitorLink
from care.link.messages import Action, AlertView, Command, Delivery, Link, Receipt, Status, Trace
from care.link.mqtt import THERAPIST, MqttLink, saved_login
from care.records import alerts, parcel
from care.records.alerts import Alert
from care.records.database import Database
from care.records.patients import patient_named_by
from care.records.times import offset_here_s
from care.safety.alerts import rank_of
from care.safety.typed import TypedReading
from monitor.alerts.board import Board, Notice
from monitor.live.clerk import Clerk
from monitor.live.watch import Watch

MOST_STATIONS = 200
KEPT_AFTER_CLOSING_S = 120.0


class Desk:
    """It never waits: neither for a station, nor for the records."""

    def __init__(self, database: Database | None) -> None:
        """Without records the live view still works, and deliveries wait at their stations."""
        self.database = database
        self.watches: dict[str, Watch] = {}  # One for each run of a station.
        self.board = Board()
        self.records_trouble = ""
        self._links_of: dict[str, Link] = {}
        self._latest_run: dict[str, str] = {}
        self._unpacking: set[str] = set()
        login = saved_login()
        self._remote = MqttLink(login) if login and login.name == THERAPIST else None
        self._links: list[Link] = [LocalMonitorLink(), *filter(None, [self._remote])]
        self._clerk = Clerk(database.path) if database else None

    @property
    def trouble(self) -> str:
        dropped = sum(link.dropped for link in self._links)
        parts = (
            self._remote.trouble if self._remote else "",
            self._clerk.trouble if self._clerk else self.records_trouble,
            f"{dropped} bad messages dropped" if dropped else "",
        )
        return " · ".join(part for part in parts if part)

    def refresh(self, now_s: float) -> None:
        for link in self._links:
            for message in link.collect():
                if isinstance(message, Delivery):
                    self._accept(message, link)
                elif isinstance(message, Status | Trace):
                    self._follow(message, link, now_s)
        if self._clerk and self._clerk.open_alerts:
            self.board.read(self._clerk.open_alerts.pop())
        for key, watch in self.watches.items():
            self._notice_silence(key, watch, now_s)
        alerted = self.open_kinds()
        for key, watch in list(self.watches.items()):
            if key not in alerted and self._is_over(watch, now_s):
                del self.watches[key], self._links_of[key]
                self.board.forget_watch(key)

    def by_need(self, now_s: float) -> list[str]:
        """The watches, those that need attention first."""
        kinds = self.open_kinds()

        def order(key: str) -> tuple[int, int, str]:
            watch, alerted = self.watches[key], kinds.get(key, [])
            concern = watch.concern(alerted)
            return -watch.need(now_s, alerted), rank_of(concern) if concern else 0, watch.name

        return sorted((key for key, watch in self.watches.items() if watch.status), key=order)

    def open_kinds(self) -> dict[str, list[str]]:
        """The kinds of open alert, for each watch that has any."""
        kinds: dict[str, list[str]] = {}
        for notice in self.board.notices():
            if notice.watch:
                kinds.setdefault(notice.watch, []).append(notice.alert.kind)
        return kinds

    def command(self, key: str, action: Action, text: str = "", reading: TypedReading | None = None) -> str | None:
        """Returns the command's identity, which the station's status repeats once it has obeyed."""
        watch = self.watches.get(key)
        if watch is None or watch.status is None:
            return None
        uid, status = str(uuid.uuid4()), watch.status
        self._links_of[key].send(
            Command(
                station=status.station,
                uid=uid,
                run=status.run,
                seen_t_s=status.t_s,
                action=action,
                text=text[:1000],
                reading=reading,
            )
        )
        return uid

    def acknowledge(self, notice: Notice) -> None:
        self._note_acknowledged(notice.alert.uid)
        self.command(notice.watch or "", "acknowledge", notice.alert.uid)

    def close(self) -> None:
        if self._clerk and not self._clerk.close():
            for notice in self.board.notices():
                alerts.set_aside(notice.alert)
        for link in self._links:
            link.close()

    def _is_over(self, watch: Watch, now_s: float) -> bool:
        """A station that said goodbye, or whose patient has started anew. One that fell silent stays."""
        status = watch.status
        if status is None or not (status.closing or watch.has_gone(now_s)):
            return False
        others = [other for other in self.watches.values() if other.status and other.heard_s > watch.heard_s + 0.5]
        if any(other.name == watch.name for other in others):
            return True
        return status.closing and watch.silent_s(now_s) > KEPT_AFTER_CLOSING_S and len(self.watches) > 1

    def _follow(self, message: Status | Trace, link: Link, now_s: float) -> None:
        remote = link is self._remote
        if isinstance(message, Status) and remote:
            self._latest_run[message.station] = message.run
        # The traces of version 1 name no run.
        run = message.run or self._latest_run.get(message.station)
        key = f"{message.station}/{run}" if remote else message.station
        if key not in self.watches:
            if remote and isinstance(message, Trace):
                return
            if len(self.watches) >= MOST_STATIONS:
                link.dropped += 1
                return
            self.watches[key], self._links_of[key] = Watch(message.station if remote else ""), link
        self.watches[key].take(message, now_s)
        if isinstance(message, Status):
            self._take_alerts(key, message)

    def _take_alerts(self, key: str, status: Status) -> None:
        for uid in status.acknowledged:
            self._note_acknowledged(uid)  # At another therapist's monitor.
        for view in status.alerts:
            if view.uid in self.board.acknowledged:
                self.command(key, "acknowledge", view.uid)  # The first may have been lost.
            elif not self.board.knows(view.uid):
                self._raise(key, status, view)

    def _notice_silence(self, key: str, watch: Watch, now_s: float) -> None:
        """A station cannot report its own death."""
        kind, status = watch.silence_to_report(now_s), watch.status
        if kind and status and kind not in self.open_kinds().get(key, []):
            # Each monitor that notices this silence gives it the same identity, so that it is stored once.
            uid = str(uuid.uuid5(uuid.NAMESPACE_OID, f"{status.station} {status.run} {status.t_s}"))
            self._raise(key, status, AlertView(uid, kind, status.t_s, utc_s=time.time() - watch.silent_s(now_s)))

    def _raise(self, key: str, status: Status, view: AlertView) -> None:
        utc_s = view.utc_s or time.time() - max(0.0, status.t_s - view.t_s)
        alert = Alert(
            uid=view.uid,
            kind=view.kind,
            patient=status.patient_uid or "",
            utc_s=utc_s,
            utc_offset_s=offset_here_s(utc_s),
            simulated=status.simulated,
            value=view.value,
            session=status.session.uid if status.session else None,
            t_s=view.t_s,
        )
        watch = self.watches[key]
        self.board.hear(Notice(alert, watch.name), key)
        if self._clerk:
            self._clerk.add(partial(_store_alert, alert, watch.place, status.patient))

    def _note_acknowledged(self, uid: str) -> None:
        if uid not in self.board.acknowledged:
            self.board.acknowledged.add(uid)
            if self._clerk:
                self._clerk.add(lambda database: alerts.acknowledge(database, uid))

    def _accept(self, delivery: Delivery, link: Link) -> None:
        uid = delivery.parcel.uid

        def unpack(database: Database) -> None:
            self._unpacking.discard(uid)
            parcel.unpack(database, delivery.parcel, delivery.station)
            link.send(Receipt(station=delivery.station, session=uid))

        if self._clerk and uid not in self._unpacking:
            self._unpacking.add(uid)
            self._clerk.add(unpack)


def _store_alert(alert: Alert, place: str, name: str | None, database: Database) -> None:
    """The station stores it too, but may be far away, or dead."""
    if place and name:
        alert = replace(alert, patient=patient_named_by(database, place, name).uid)
    alerts.store(database, alert)
