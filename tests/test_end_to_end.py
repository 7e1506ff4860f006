"""The main job, in real windows."""

import json
import os
import signal
from contextlib import closing

import pytest

from care.link.local import LocalMonitorLink
from tests.support import wait_for, window_id, x_tool


def test_a_real_set_through_the_serial_node_moves_the_game_and_the_monitor(shared, desktop, programs, qt):
    from monitor.window import MonitorWindow

    port = programs.node(shared / "lifts/rpe_curls/A321_10_1.csv.gz", "--speed", 3)
    game = programs.start("play", "--sensor", f"serial:{port}", "--sets", 1, "--reps", 20, "--json", env=desktop)
    programs.start("monitor", env=desktop)
    assert window_id(desktop, "Liftwell") != window_id(desktop, "Liftwell monitor")
    # A second monitor, in this process, whose labels can be read.
    with closing(LocalMonitorLink()) as link:
        window, shown = MonitorWindow(link), set()
        wait_for(lambda: window.refresh() or shown.add(window.live.reps.value.text()) or game.poll() is not None, 60)
        window.close()
    lines = [json.loads(line) for line in game.stdout]
    assert abs(lines[-1]["reps"] - 14) <= 1
    assert shown >= {"3", "8", "12"}
    assert len(window.live.plots.marks["up"].data) > 0


@pytest.mark.parametrize("ending", ["close", signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_the_demo_ends_cleanly_and_leaves_no_process(desktop, programs, ending):
    demo = programs.start("demo", env=desktop)
    game, _ = window_id(desktop, "Liftwell"), window_id(desktop, "Liftwell monitor")
    if ending == "close":
        x_tool(desktop, "wmctrl", "-i", "-c", game)
    else:
        (os.killpg if ending is signal.SIGINT else os.kill)(demo.pid, ending)
    # The monitor shares the demo's standard error, so this returns only once both have gone.
    _, errors = demo.communicate(timeout=20)
    assert "Traceback" not in errors
    assert demo.returncode == {"close": 0, signal.SIGKILL: -9}.get(ending, 130)
