"""Owns the sensors, applies the rules and publishes."""

import secrets

from care.link.broadcast import Broadcast
from care.link.local import LocalStationLink
from care.link.messages import SessionView
from care.sensors import Sensors
from care.session import Session
from devices.readings import LinkState
from motion.strokes import Stroke, Vertical

PUBLISH_PERIOD_S = 0.033


class Station:
    def __init__(self, sensors: Sensors, session: Session) -> None:
        self.name = secrets.token_hex(4)
        self.sensors, self.session = sensors, session
        self.vertical: Vertical | None = None
        self.now_s = self._published_s = 0.0
        self._broadcast = Broadcast(self.name, sensors)
        self._link = LocalStationLink(self.name)

    def step(self, now_s: float) -> None:
        self.now_s, controller = now_s, self.sensors.controller
        for channel, finding in self.sensors.poll(now_s):
            self._broadcast.note(channel, finding)
            if channel is controller and isinstance(finding, Stroke):
                self.session.stroke(finding.direction, now_s)
            elif channel is controller and isinstance(finding, Vertical):
                self.vertical = finding
        self.session.tick(now_s)
        if controller and controller.link.state is LinkState.FINISHED:
            self.session.finished = True
        if now_s - self._published_s >= PUBLISH_PERIOD_S:
            self._publish()

    def close(self) -> None:
        self._publish(closing=True)
        self._link.close()
        self.sensors.close()

    def _publish(self, *, closing: bool = False) -> None:
        self._published_s = self.now_s
        status, session = self._broadcast.status(self.now_s), self.session
        status.session = SessionView(session.patient, session.total, session.sets * session.reps)
        status.closing = closing
        self._link.send(self._broadcast.take_trace())
        self._link.send(status)
