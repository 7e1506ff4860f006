"""The commands that open the game. Each imports what it needs when it runs."""

import argparse
import os
import sys
from pathlib import Path

from devices.cli import SPEC_HELP, Commands, add_command, emit, whole_number

os.environ.setdefault("PYGAME_HIDE_SUPPORT_PROMPT", "1")  # Its greeting would spoil --json.


def register(commands: Commands) -> None:
    demo = add_command(commands, "demo", _demo, "Show the game and the monitor, with simulated data.", json_lines=True)
    play = add_command(commands, "play", _play, "Run an exercise session.", json_lines=True)
    play.add_argument("--sensor", required=True, metavar="SPEC", help=SPEC_HELP)
    play.add_argument("--patient", metavar="NAME")
    for parser in (demo, play):
        parser.add_argument("--sets", type=whole_number(1, 100), default=3, metavar="N")
        parser.add_argument("--reps", type=whole_number(1, 10000), default=10, metavar="N")
        parser.add_argument("--headless", action="store_true", help="open no window")
        parser.add_argument("--fast", action="store_true", help="replay without waiting")
        parser.add_argument("--screenshots", type=Path, metavar="DIR")


def start(args: argparse.Namespace) -> None:
    _demo(argparse.Namespace(sets=3, reps=10, headless=False, fast=False, screenshots=None, json=False))


def _demo(args: argparse.Namespace) -> None:
    import tempfile
    from contextlib import closing, nullcontext

    from care.channel import Channel, Role
    from care.sensors import Sensors
    from care.session import Session
    from care.station import Station
    from devices.simulator import SimulatedPerson, SimulatedSensor
    from game.display import has_screen
    from game.monitor_process import monitor_beside, photograph_monitor
    from game.play import play

    person, headless = SimulatedPerson(), args.headless or not has_screen()
    nodes = {"wrist": Role.WRIST, "dumbbell": Role.DUMBBELL, "bottle": Role.OBJECT}
    channels = [
        Channel(name, role, SimulatedSensor(person, on_object=None if role is Role.WRIST else name, seed=seed))
        for seed, (name, role) in enumerate(nodes.items())
    ]
    pictures = (args.screenshots or Path(tempfile.mkdtemp(prefix="liftwell-demo-"))) if headless else None
    if pictures:
        pictures.mkdir(parents=True, exist_ok=True)
    with closing(Station(Sensors(channels), Session(None, sets=args.sets, reps=args.reps))) as station:
        with nullcontext() if headless else monitor_beside(station.name):
            play(station, lambda n: _report(args, n), headless=headless, fast=headless, pictures=pictures)
        if pictures:
            photograph_monitor(station.name, pictures / "monitor.png")
            print(f"Pictures are in {pictures}", file=sys.stderr)
    emit(args, {"event": "summary", "reps": station.session.total}, f"{station.session.total} repetitions")


def _play(args: argparse.Namespace) -> None:
    from contextlib import closing

    from care.channel import Channel, Role
    from care.sensors import Sensors
    from care.session import Session
    from care.station import Station
    from devices.spec import open_source
    from game.play import play

    sensors = Sensors([Channel("dumbbell", Role.DUMBBELL, open_source(args.sensor))])
    with closing(Station(sensors, Session(args.patient, sets=args.sets, reps=args.reps))) as station:
        play(
            station,
            lambda n: _report(args, n),
            headless=args.headless,
            fast=args.fast,
            pictures=args.screenshots,
        )
    emit(args, {"event": "summary", "reps": station.session.total}, f"{station.session.total} repetitions")


def _report(args: argparse.Namespace, count: int) -> None:
    emit(args, {"event": "rep", "count": count}, f"Repetition {count}")
