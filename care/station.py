"""Owns the sensors, applies the rules, stores and publishes. With no session it monitors a day."""

import math
import time
import uuid
from collections.abc import Callable
from contextlib import ExitStack
from datetime import datetime

from care.channel import Channel, Finding
from care.exercise import events
from care.exercise.safety import FRESH_S, Guard
from care.exercise.session import Session
from care.link.broadcast import Broadcast
from care.link.messages import AlertView, Command, Obeyed
from care.link.post import Post
from care.records import history
from care.records.database import Database
from care.records.days import Diary
from care.records.journal import Journal
from care.records.patients import Patient, prescription_of
from care.sensors import Sensors
from care.visit import Visit
from care.vitals import LatestVitals
from devices.readings import Vitals
from motion.episodes import Episode
from motion.ima import ImaEpoch
from motion.intensity import EPOCH_S, IntensityEpoch

PUBLISH_PERIOD_S = 0.1
LATE_EPOCH_S = 15.0
OXIMETER_LOST_S = 2 * FRESH_S
MOST_ALERTS = 50


class Station:
    """Times are seconds since it started."""

    def __init__(
        self,
        sensors: Sensors,
        database: Database,
        patient: Patient,
        session: Session | None = None,
        *,
        wall_clock: Callable[[], float] | None = time.time,
    ) -> None:
        """With no `wall_clock`, as in a fast replay, the date follows the station's own time."""
        self.sensors, self.database, self.patient = sensors, database, patient
        self.vitals = LatestVitals(patient.pulse_range_bpm)
        sensors.reserve_share = self.vitals.reserve_share
        self.now_s = 0.0
        self._published_s = -math.inf
        self._wall_clock, self._started_utc = wall_clock, (wall_clock or time.time)()
        self._alerts: list[AlertView] = []
        self._oximeter_lost = False
        self._diary = Diary(database, patient)
        with ExitStack() as parts:
            self._guard = Guard(prescription_of(database, patient).limits)
            self._post = Post(database)
            parts.callback(lambda: self._post.close(self.now_s))
            self._broadcast = Broadcast(self._post.run, sensors)
            self.visit: Visit | None = None
            if session:
                started = datetime.fromtimestamp(self._started_utc).astimezone()
                journal = Journal(database, patient, session.prescription, started, simulated=sensors.simulated)
                parts.callback(journal.close)
                self.visit = Visit(session, journal, sensors)
            self._parts = parts.pop_all()

    def step(self, now_s: float) -> list[events.Event]:
        """Returns the session's events. Each is stored by then, so what is shown cannot be lost."""
        self.now_s = now_s
        found = self.sensors.poll(now_s)
        self._diary.simulated = self.sensors.simulated
        for channel, finding in found:
            self._note(channel, finding)
        commands = self._post.commands(now_s)
        self._post.obeyed.extend(Obeyed(command.uid, self._obey(command)) for command in commands)
        news = self.visit.advance(found, now_s) if self.visit else []
        for event in news:
            if isinstance(event, events.Alerted):
                self._alert(event.kind)
        if news or commands or now_s - self._published_s >= PUBLISH_PERIOD_S:
            self._keep_house()
            self._publish()
        return news

    def close(self) -> None:
        with self._parts:
            if self.visit:
                self.visit.store(self.now_s)
            self._publish(closing=True)
            for episode in self.sensors.episodes.finish():
                self._store_episode(episode)
            self._diary.flush(math.inf)

    def _utc(self, t_s: float) -> float:
        # Asked anew each time: a computer that sleeps stops the station's clock, but not the wall's.
        return self._wall_clock() - (self.now_s - t_s) if self._wall_clock else self._started_utc + t_s

    def _note(self, channel: Channel, finding: Finding) -> None:
        self._broadcast.note(channel, finding)
        # Outside a session, a dumbbell's movement is not the patient's.
        worn = channel is self.sensors.body and bool(self.visit or channel not in self.sensors.objects)
        match finding:
            case Vitals():
                self.vitals.take(finding, self.now_s)
                if not self.visit:
                    for danger in self._guard.take(channel.name, finding, self.now_s):
                        self._alert(danger)
            case Episode():
                self._store_episode(finding)
            case ImaEpoch() if worn:
                self._diary.ima(self._utc(finding.t_s), finding)
            case IntensityEpoch() if worn:
                self._diary.classed(self._utc(finding.t_s - EPOCH_S / 2), finding.intensity, finding.activity)

    def _keep_house(self) -> None:
        self._diary.flush(self._utc(self.now_s - LATE_EPOCH_S))
        self._post.deliver(self.now_s)
        spo2 = self.vitals.spo2_percent(self.now_s)
        lost, self._oximeter_lost = self._oximeter_lost, bool(spo2 and spo2.age_s > OXIMETER_LOST_S)
        if self._oximeter_lost and not lost and not (self.visit and self.visit.session.ending):
            self._alert("oximeter_lost")

    def _store_episode(self, episode: Episode) -> None:
        exercise_utc = None if episode.exercise_s is None else self._utc(episode.exercise_s)
        self._diary.episode(self._utc(episode.start_s), self._utc(episode.end_s), episode.name, exercise_utc)

    def _alert(self, kind: str) -> None:
        if kind.endswith("lost") and any(alert.kind == kind for alert in self._alerts):
            return  # A flickering link must not bury the other alerts.
        alert = AlertView(str(uuid.uuid4()), kind, self.now_s)
        if self.visit:
            self.visit.journal.alert(alert.uid, kind, self.now_s)
        self._alerts = [*self._alerts, alert][-MOST_ALERTS:]

    def _obey(self, command: Command) -> str:
        if command.action == "acknowledge":
            self._alerts = [alert for alert in self._alerts if alert.uid != command.text]
            history.acknowledge(self.database, command.text)
            return "Alert acknowledged"
        if self.visit is None:
            return "There is no exercise session"
        if command.action == "note":
            self.visit.journal.note(command.text, self.now_s)
            self._broadcast.mark(command.text, self.now_s)
            return "Marker stored"
        return self.visit.obey(command)

    def _publish(self, *, closing: bool = False) -> None:
        self._published_s = now_s = self.now_s
        status = self._broadcast.status(now_s)
        status.run, status.patient, status.closing = self._post.run, self.patient.name, closing
        status.session = self.visit.view(now_s) if self.visit else None
        status.spo2_percent, status.pulse_bpm = self.vitals.spo2_percent(now_s), self.vitals.pulse_bpm(now_s)
        status.pulse_zones_s = self.vitals.zones.seconds if self.vitals.zones else {}
        status.alerts, status.obeyed = self._alerts, list(self._post.obeyed)
        self._post.send(self._broadcast.take_trace())
        self._post.send(status)
