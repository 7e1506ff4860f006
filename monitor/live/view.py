"""One station, live."""

from PySide6.QtWidgets import QWidget

from monitor import theme
from monitor.live.panels import HandlingPanel, SensorsPanel
from monitor.live.plots import LivePlots
from monitor.live.watch import SILENT_S, Watch
from monitor.widgets import Figure, Label, age, column, row


class LiveView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.title = Label("Waiting for a station", 24, bold=True)
        self.notice = Label("", 16, theme.AMBER, bold=True)
        self.plots, self.handling, self.sensors = LivePlots(), HandlingPanel(), SensorsPanel()
        self.reps = Figure("REPETITIONS", theme.TEAL)
        self.ima = Figure("ACTIVITY LEVEL (IMA)", theme.BLUE, stale_after_s=12)
        self.intensity = Figure("INTENSITY", theme.GREEN, stale_after_s=12)
        body = row(self.plots, column(self.reps, self.ima, self.intensity, self.handling, self.sensors))
        body.setStretch(0, 5)
        body.setStretch(1, 2)
        self.setLayout(column(row(self.title, None, self.notice), body))

    def present(self, watch: Watch, now_s: float) -> None:
        if (status := watch.status) is None:
            return
        silent_s = watch.silent_s(now_s)
        silence = f"Station silent for {age(silent_s)}" if silent_s > SILENT_S else ""
        self.notice.put("   ".join([silence, "SIMULATED DATA" * status.simulated]))
        self.plots.redraw(watch, status.t_s + silent_s)
        if session := status.session:
            self.title.put(session.patient or "Guest")
            self.reps.put(str(session.total), f"of {session.target}", silent_s)
        if ima := status.ima_ms:
            self.ima.put(f"{ima.value:.0f}", "m/s a minute", ima.age_s + silent_s)
        if intensity := status.intensity:
            self.intensity.put(intensity.name.capitalize(), intensity.source, intensity.age_s + silent_s)
        self.handling.present(status.handling, silent_s)
        self.sensors.present(status.sensors, stale=silent_s > SILENT_S)
