"""The command line: gathers each package's commands."""

import argparse
import os
import signal
import sys
from collections.abc import Sequence
from typing import NoReturn

import care.commands
import devices.commands
import game.commands
import monitor.commands
from devices.errors import LiftwellError

__all__ = ["main"]

MISTAKE = 2
INTERRUPTED = 130


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise LiftwellError(f"{message[0].upper()}{message[1:]}; see '{self.prog} --help'.")


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="liftwell",
        description="Dumbbell exercise as a game, with a live monitor. Not a medical device.",
        epilog="With no command, opens the game. LIFTWELL_HOME overrides the data folder.",
    )
    parser.set_defaults(run=game.commands.start)
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for package in (game, monitor, care, devices):
        package.commands.register(commands)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    # Being told to stop tidies up just as Ctrl-C does.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        args = build_parser().parse_args(argv)
        args.run(args)
    except LiftwellError as error:
        print(f"liftwell: {error}", file=sys.stderr)
        return MISTAKE
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        # Whoever read our output, such as `head`, has had enough. Keep Python's last flush quiet.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


if __name__ == "__main__":
    sys.exit(main())
