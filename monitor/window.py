"""The monitor's window."""

import time

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QScrollArea, QTabWidget, QWidget

from care.safety.alerts import Priority
from monitor import theme
from monitor.alerts.bar import AlertBar
from monitor.live.desk import Desk
from monitor.live.page import LivePage
from monitor.patients.page import PatientsPage
from monitor.teach import TeachPage
from monitor.widgets import Label, button, column, size_to_page

REDRAW_MS = 33


class MonitorWindow(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.setWindowTitle("Liftwell monitor")
        self.resize(1320, 860)
        self._desk = desk
        self.alerts, self.live, self.tabs = AlertBar(desk, self._show_station), LivePage(desk), QTabWidget()
        self.tabs.setCornerWidget(button("Test the sound", lambda: self.alerts.speaker.play(Priority.HIGH)))
        self.trouble = Label("", 14, theme.AMBER, bold=True, wrap=True)
        self.tabs.addTab(self.live, "Live")
        if desk.database:
            self.patients = PatientsPage(desk.database)
            self.tabs.addTab(self.patients, "Patients")
        self.teach = TeachPage(desk)
        self.tabs.addTab(self.teach, "Teach")
        size_to_page(self.tabs)
        # On a small laptop the pages scroll, and the alerts stay in view.
        scroller = QScrollArea(widgetResizable=True)
        scroller.setFrameShape(QScrollArea.Shape.NoFrame)
        scroller.setWidget(self.tabs)
        self.setLayout(column(self.alerts, self.trouble, scroller))
        self._timer = QTimer(self, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self.refresh)
        self._timer.start(REDRAW_MS)

    def refresh(self) -> None:
        now_s = time.monotonic()
        self._desk.refresh(now_s)
        self.alerts.present(now_s)
        self.teach.listen(now_s)
        trouble = " · ".join(filter(None, [self._desk.trouble, self.alerts.speaker.trouble]))
        self.trouble.put(f"▲ {trouble}")
        self.trouble.setVisible(bool(trouble))
        if self.tabs.currentWidget() is self.live and not self.isMinimized():
            self.live.present(now_s)

    def _show_station(self, key: str) -> None:
        self.tabs.setCurrentWidget(self.live)
        self.live.open(key)

    def closeEvent(self, event: QCloseEvent) -> None:  # noqa: N802
        self._timer.stop()
        if self._desk.database:
            self.patients.jobs.close()
