"""The game's loop."""

import time
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

import pygame

from care.pacer import Pacer
from care.station import Station
from devices.keyboard import KeyboardSource
from devices.readings import LinkState
from game.display import FRAMES_PER_S, open_display
from game.flight import Flight
from game.sound import Chimes
from game.stage import AMBER, SOFT_INK, Stage
from game.words import say


def play(station: Station, on_rep: Callable[[int], None], *, headless: bool, fast: bool, pictures: Path | None) -> None:
    session, pacer = station.session, Pacer(2, 2)
    with open_display(offscreen=headless) as display, closing(Flight()) as flight:
        chimes, clock, started_s, counted = Chimes(0.7), pygame.Clock(), time.monotonic(), 0
        while not session.finished:
            for event in pygame.event.get():
                if event.type in (pygame.QUIT, pygame.WINDOWCLOSE):
                    return
                source = station.sensors.channels[0].source
                if event.type in (pygame.KEYDOWN, pygame.KEYUP) and isinstance(source, KeyboardSource):
                    source.press(event.type == pygame.KEYDOWN)
            before_s = station.now_s
            station.step(before_s + 0.1 if fast else time.monotonic() - started_s)
            strokes = 2 * session.total - session.raised
            pacer.advance(station.now_s - before_s, strokes)
            flight.update(station.now_s - before_s, float(session.raised), pacer)
            while counted < session.total:
                counted += 1
                on_rep(counted)
                chimes.repetition(counted, session.reps)
            if not headless or (pictures and session.finished):
                stage = display.stage
                flight.draw_landscape(stage, max(0, counted - 1) // session.reps)
                flight.draw_course(stage, pacer, strokes, session.sets * session.reps)
                flight.draw_balloon(stage)
                _draw_count(stage, station)
                display.show()
            clock.tick(0 if fast else FRAMES_PER_S)
        if pictures:
            pygame.image.save(display.stage.screen, pictures / "game.png")


def _draw_count(stage: Stage, station: Station) -> None:
    session, controller = station.session, station.sensors.controller
    stage.card((40, 36, 320, 160))
    stage.text(str(session.total), (130, 116), 120)
    stage.text(say("of", target=session.sets * session.reps), (280, 135), 44, SOFT_INK)
    stage.card((560, 36, 800, 120))
    connected = controller and controller.state(station.now_s) is LinkState.CONNECTED
    stage.text(say(("lower" if session.raised else "lift") if connected else "waiting"), (960, 96), 60)
    if station.sensors.simulated:
        stage.card((40, 990, 300, 56), AMBER)
        stage.text(say("simulated"), (190, 1018), 32)
