"""An exercise session on the screen."""

from collections.abc import Callable

import pygame

from care.channel import Role
from care.exercise import events
from care.exercise.events import Outcome
from care.exercise.safety import FRESH_S
from care.exercise.scenes import Scene
from care.exercise.session import Session
from care.records import history
from care.station import Station
from game.app import App
from game.art.places import PLACES
from game.buttons import Button, Buttons
from game.flight import BALLOON_X
from game.scenes import parts, session_cards
from game.scenes.summary import draw_summary
from game.stage import PAPER, SOFT_INK, Stage
from game.words import say

STOP = Button("stop_now", "", (1640, 46, 240, 104))
BESIDE_CARD_X = 330
SHOWN_TO_NOBODY_S = 3.0


class SessionScreen:
    def __init__(self, app: App, station: Station, session: Session, on_event: Callable[[events.Event], None]) -> None:
        self._app, self._station, self.session, self._on_event = app, station, session, on_event
        self.buttons = Buttons()
        self._journey = history.sets_flown(station.database, station.patient)
        self._summaries: tuple[history.SessionSummary, history.SessionSummary | None] | None = None
        self._balloon_x = float(BESIDE_CARD_X)
        self._drawn = session.scene

    @property
    def done(self) -> bool:
        session = self.session
        if not (session.ending and self._summaries):
            return False
        nobody_there = self._station.sensors.finished or session.unattended
        finished = nobody_there and session.step_age_s > SHOWN_TO_NOBODY_S
        return session.dismissed or finished or (not self._app.display.visible and session.unattended)

    def handle(self, event: pygame.Event, stage: Stage) -> None:
        parts.press_key_dumbbells(self._station.sensors.channels, event)
        escape = event.type == pygame.KEYDOWN and event.key == pygame.K_ESCAPE
        pressed = STOP.key if escape else self.buttons.handle(event, stage)
        if (
            self.buttons.focus
            and event.type in (pygame.KEYDOWN, pygame.MOUSEMOTION)
            and event.dict.get("key") != pygame.K_SPACE
        ):
            self.session.chooser.step_aside()
        if pressed == STOP.key:
            self.session.answer("finish") if self.session.ending else self.session.stop()
        elif pressed and self._drawn is self.session.scene:
            self._app.chimes.play("choice")
            self.session.answer(pressed)

    def update(self, now_s: float, step_s: float) -> None:
        session = self.session
        for event in self._station.step(now_s):
            self._react(event)
        in_set = session.scene is Scene.SET
        self._app.flight.update(step_s, session.level, session.set.pacer if in_set else None)
        glide = 1.0 if self._app.flight.reduced_motion else min(1.0, 3 * step_s)
        self._balloon_x += ((BALLOON_X if in_set else BESIDE_CARD_X) - self._balloon_x) * glide
        if session.scene is not self._drawn:
            self.buttons.offer(())
        stoppable = session.scene not in (Scene.SUMMARY, Scene.WHY_STOP)
        self.buttons.offer(session_cards.buttons_for(session) + [Button(STOP.key, say("stop"), STOP.box)] * stoppable)
        self._drawn = session.scene

    def draw(self, stage: Stage) -> None:
        session, flight, station = self.session, self._app.flight, self._station
        journey = self._journey + session.sets_done
        flight.draw_landscape(stage, journey)
        if session.scene is Scene.SET:
            flight.draw_course(stage, session.set.pacer, session.set.strokes_begun, session.set.target)
        flight.draw_balloon(stage, self._balloon_x)
        if session.scene is Scene.SET:
            session_cards.draw_set(stage, session)
        elif session.ending and self._summaries:
            draw_summary(stage, session.ending, *self._summaries)
        elif not session.ending:
            controller = station.sensors.controller
            advice = (controller.fault or controller.link.advice) if controller else ""
            place = PLACES[journey % len(PLACES)].key
            session_cards.draw_card(
                stage, session, station.now_s, place=place, advice=advice, still=flight.reduced_motion
            )
        if any(button.key == STOP.key for button in self.buttons.shown):
            stage.card((1630, 36, 260, 124), PAPER)
        self._draw_choosing(stage)
        self._draw_vitals(stage)
        if station.sensors.simulated:
            parts.simulated_mark(stage)

    def _react(self, event: events.Event) -> None:
        self._on_event(event)
        match event:
            case events.Counted():
                self._app.chimes.repetition(event.in_set, self.session.set.target)
            case events.SetEnded() | events.Ended(outcome=Outcome.COMPLETED):
                self._app.chimes.play("arrival")
            case events.Alerted():
                self._app.chimes.play("notice")
        if isinstance(event, events.Ended) and (visit := self._station.visit):
            stored = history.sessions(self._station.database, self._station.patient)
            today = next(summary for summary in stored if summary.uid == visit.journal.uid)
            earlier = [s for s in stored if s is not today and s.reps and s.simulated <= today.simulated]
            self._summaries = today, earlier[-1] if earlier else None

    def _draw_choosing(self, stage: Stage) -> None:
        chooser = self.session.chooser
        self.buttons.draw(stage, chooser.highlighted, chooser.hold_share)
        if chooser.options:
            step = {None: "wait", 1.0: "lower"}.get(chooser.hold_share, "hold")
            stage.text(
                say(f"choose_{step}"), (session_cards.MIDDLE, 916), 38, SOFT_INK, bold=step != "wait", within=1160
            )

    def _draw_vitals(self, stage: Stage) -> None:
        station, right = self._station, 1880.0
        has_oximeter, has_strap = (station.sensors.first(role) is not None for role in (Role.OXIMETER, Role.HEART_RATE))
        for name, reading, expected in (
            ("pulse", station.vitals.pulse_bpm(station.now_s), has_strap),
            ("oxygen", station.vitals.spo2_percent(station.now_s), has_oximeter),
        ):
            if reading or expected:
                fresh = reading is not None and reading.age_s <= FRESH_S
                words = say(name, value=reading.value) if reading and fresh else say(f"{name}_lost")
                parts.pill(stage, words, (right, 990), anchor="right", warning=not fresh)
                right -= 240 if fresh else 380
