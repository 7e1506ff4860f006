"""Runs the monitor beside the demo, in a process of its own."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


def monitor_command(station: str) -> list[str]:
    # By path: with -m, another main.py in the working folder would be run instead.
    return [sys.executable, str(Path(__file__).parents[1] / "main.py"), "monitor", "--station", station]


@contextmanager
def monitor_beside(station: str) -> Iterator[None]:
    """The monitor leaves when its standard input closes, so it cannot outlive even a killed game."""
    command = [*monitor_command(station), "--until-input-ends"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL) as monitor:
        try:
            yield
        finally:
            try:
                monitor.communicate(timeout=3)
            except subprocess.TimeoutExpired:
                monitor.kill()


def photograph_monitor(station: str, path: Path) -> None:
    """If Qt cannot start, the monitor says why on standard error and the demo goes on without it."""
    command = [*monitor_command(station), "--screenshot", str(path)]
    environment = {**os.environ, "QT_QPA_PLATFORM": "offscreen", "QT_LOGGING_RULES": "default.warning=false"}
    subprocess.run(command, env=environment, stdout=subprocess.DEVNULL, check=False)
