"""A station's side of the live link: publishes, takes fresh commands, and delivers finished sessions."""

import math
import secrets
import time
from collections import deque
from collections.abc import Callable
from functools import partial

from care.link.local import LocalStationLink
from care.link.messages import Command, Delivery, Link, Message, Obeyed, Receipt
from care.link.mqtt import THERAPIST, MqttLink, saved_login
from care.records import parcel
from care.records.database import Database

FRESH_S = 10.0
DELIVERY_PERIOD_S = 3.0
PARCELS_AT_ONCE = 3
PARTING_S = 1.5


class Post:
    def __init__(self, database: Database, write: Callable[[Callable[[], None]], None]) -> None:
        """Whatever is to be stored is handed to `write`."""
        self.run = secrets.token_hex(4)
        self.obeyed: deque[Obeyed] = deque(maxlen=10)
        self._database, self._write = database, write
        login = saved_login()
        self._remote = MqttLink(login) if login and login.name != THERAPIST else None
        self._links: list[Link] = [LocalStationLink(self.run), *filter(None, [self._remote])]
        self._seen: dict[str, float] = {}
        self._delivered_s = -math.inf

    def send(self, message: Message) -> None:
        for link in self._links:
            link.send(message)

    def commands(self, now_s: float) -> list[Command]:
        """Each at most once, and none that is old or was meant for an earlier run."""
        fresh = []
        for message in [message for link in self._links for message in link.collect()]:
            if isinstance(message, Receipt):
                self._write(partial(self._mark_delivered, message.session))
            elif isinstance(message, Command) and self._is_fresh(message, now_s):
                self._seen = {uid: t_s for uid, t_s in self._seen.items() if now_s - t_s <= FRESH_S}
                self._seen[message.uid] = now_s
                fresh.append(message)
        return fresh

    def _mark_delivered(self, session: str) -> None:
        parcel.mark_delivered(self._database, session)
        self._delivered_s = -math.inf

    def _is_fresh(self, command: Command, now_s: float) -> bool:
        return command.run == self.run and command.uid not in self._seen and 0 <= now_s - command.seen_t_s <= FRESH_S

    def deliver(self, now_s: float) -> bool:
        """True while there is a broker within reach and something to send to it."""
        if self._remote is None or self._remote.trouble:
            return False
        if now_s - self._delivered_s < DELIVERY_PERIOD_S:
            return True
        parcels = parcel.undelivered(self._database, PARCELS_AT_ONCE)
        self._delivered_s = now_s
        for waiting in parcels:
            self._remote.send(Delivery(station=self.run, parcel=waiting))
        return bool(parcels)

    def close(self, now_s: float) -> None:
        """Waits a moment for the last receipt. What is left goes out when a station next runs."""
        self._delivered_s, deadline_s = -math.inf, time.monotonic() + PARTING_S
        self._write = lambda write: write()
        try:
            while self.deliver(now_s) and time.monotonic() < deadline_s:
                time.sleep(0.02)
                self.commands(now_s)
        finally:
            for link in self._links:
                link.close()
