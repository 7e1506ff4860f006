"""The command line: gathers each package's commands."""

import argparse
import io
import os
import signal
import sys
import threading
from collections.abc import Sequence
from typing import NoReturn

import care.commands
import devices.commands
import game.commands
import monitor.commands
from care.log import FAULT, log_error, start_log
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


def _prepare_process() -> None:
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:  # Started from a desktop icon on Windows.
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # A Windows code page lacks many letters.
    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGTERM, signal.default_int_handler)  # Being told to stop tidies up as Ctrl-C does.
    start_log()


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    _prepare_process()
    try:
        args = build_parser().parse_args(argv)
        args.run(args)
    except LiftwellError as error:
        if error.__context__:  # The system refused something; a mere slip of the pen is not worth logging.
            log_error(error)
        print("liftwell:", " ".join(str(error).splitlines()), file=sys.stderr)
        return MISTAKE
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        # Whoever read our output, such as `head`, has had enough. Keep Python's last flush quiet.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except Exception as error:
        log_error(error)
        print(f"liftwell: {FAULT.format(repr(error))}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
