"""The commands that deal with sensors and files. Each imports what it needs when it runs."""

import argparse
import sys
from pathlib import Path

from devices.cli import SPEC_HELP, Commands, add_command, positive_number, whole_number
from devices.errors import LiftwellError


def register(commands: Commands) -> None:
    record = add_command(commands, "record", _record, "Save a sensor's samples as plain CSV.")
    record.add_argument("--sensor", required=True, metavar="SPEC", help=SPEC_HELP)
    record.add_argument("--seconds", required=True, type=positive_number, metavar="N")
    _add_output(record)

    node = add_command(commands, "simulate-node", _simulate_node, "Act as a node on a pseudo-terminal.")
    node.add_argument("file", nargs="?", type=Path, metavar="FILE", help="a recording; default: the simulator")
    node.add_argument("--exercise", choices=["curl", "lateral_raise", "front_raise", "press"], default="curl")
    node.add_argument("--speed", type=positive_number, default=1.0, help="times real time (default 1)")
    node.add_argument("--seed", type=whole_number(0, 2**32), default=0, help="chooses mounting and noise")


def _add_output(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("out", type=Path, metavar="OUT.csv")
    parser.add_argument("--overwrite", action="store_true", help="replace OUT.csv if it exists")


def _check_output(args: argparse.Namespace) -> None:
    if not args.out.parent.is_dir():
        raise LiftwellError(f"There is no folder {args.out.parent}; create it or choose another place.")
    if args.out.is_file() and args.out.stat().st_size and not args.overwrite:
        raise LiftwellError(f"{args.out} already exists; choose another name or add --overwrite.")


def _record(args: argparse.Namespace) -> None:
    from devices.recorder import record

    _check_output(args)
    print(f"Saved {record(args.sensor, args.seconds, args.out)} samples to {args.out}.")


def _simulate_node(args: argparse.Namespace) -> None:
    from contextlib import closing

    from devices.arm import Exercise
    from devices.files.recording import read_recording
    from devices.node.terminal import NodeTerminal, serve
    from devices.replay import ReplaySource
    from devices.simulator import LiftStyle, SimulatedPerson, SimulatedSensor

    person = SimulatedPerson(LiftStyle(Exercise(args.exercise)), seed=args.seed)
    source = ReplaySource(read_recording(args.file)) if args.file else SimulatedSensor(person, seed=args.seed)
    with closing(source), NodeTerminal() as terminal:
        print(terminal.port, flush=True)
        print(f"Starts when the port is opened: liftwell play --sensor serial:{terminal.port}", file=sys.stderr)
        serve(source, terminal, speed=args.speed)
