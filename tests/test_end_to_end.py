"""The main job, in real windows."""

import json
import os
import signal
from contextlib import closing

import pytest

from monitor.live.desk import Desk
from tests.support import wait_for, window_id, x_tool


def test_a_real_set_through_the_serial_node_moves_the_game_and_the_monitor(shared, desktop, programs, qt):
    from monitor.window import MonitorWindow

    port = programs.node(shared / "lifts/rpe_curls/A321_10_1.csv.gz", "--speed", 2)
    options = ("--sets", 1, "--reps", 20, "--no-questions", "--json")
    game = programs.start("play", "--sensor", f"serial:{port}", *options, env=desktop)
    killed = programs.start("monitor", env=desktop)
    assert window_id(desktop, "Liftwell") != window_id(desktop, "Liftwell monitor")
    killed.kill()
    # A second monitor, in this process, whose labels can be read.
    with closing(Desk(None)) as desk:
        window, shown = MonitorWindow(desk), set()
        view = window.live.view
        wait_for(lambda: window.refresh() or shown.add(view.figures.reps.value.text()) or game.poll() is not None, 60)
        window.close()
    assert json.loads(game.stdout.readlines()[-1]) == {"event": "summary", "reps": 14}
    assert shown >= {"9 of 20", "12 of 20", "14 of 20"}
    assert len(view.plots.marks["up"].data) > 0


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
