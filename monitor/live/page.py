"""The Live tab, and the alerts that stand above every tab."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QFrame, QStackedWidget

from monitor import theme
from monitor.live.desk import Alert, Desk
from monitor.live.tiles import Tiles
from monitor.live.view import LiveView
from monitor.terms import term
from monitor.widgets import Label, button, row

TILES_PERIOD_S = 0.06
WAITING = "Nobody is exercising.\nA session appears here as soon as it starts."


class LivePage(QStackedWidget):
    """A lone station opens by itself; with several, the tiles come first."""

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self._opened: str | None = None
        self._shown = ""
        self._tiled_s = 0.0
        self._waiting = Label(WAITING, 20, theme.MUTED)
        self._waiting.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.tiles = Tiles()
        self.view = LiveView(lambda action, text: desk.command(self._shown, action, text), lambda: self.open(None))
        for signal in (self.tiles.clicked, self.tiles.activated):
            signal.connect(lambda index: self.open(self.tiles.stations[index.row()]))
        for page in (self._waiting, self.tiles, self.view):
            self.addWidget(page)

    def open(self, station: str | None) -> None:
        self._opened = station

    def present(self, now_s: float) -> None:
        stations = [station for station, watch in self._desk.watches.items() if watch.status]
        self._shown = stations[0] if len(stations) == 1 else self._opened if self._opened in stations else ""
        self.setCurrentWidget(self.view if self._shown else self.tiles if stations else self._waiting)
        if self._shown:
            self.view.back.setVisible(len(stations) > 1)
            self.view.present(self._desk.watches[self._shown], now_s)
        elif now_s - self._tiled_s >= TILES_PERIOD_S:
            self._tiled_s = now_s
            self.tiles.present(self._desk, now_s)


class AlertBar(QFrame):
    """Shows the gravest alert until it is acknowledged, and then the next."""

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self._alert: Alert | None = None
        self._known: set[str] = set()
        self.words = Label("", 17, theme.NIGHT, bold=True)
        self.acknowledge = button("Acknowledge", lambda: desk.acknowledge(self._alert.uid) if self._alert else None)
        self.setObjectName("alert")
        self.setLayout(row(self.words, None, self.acknowledge))
        self.hide()

    def present(self) -> None:
        alerts = self._desk.alerts
        if alerts.keys() - self._known:
            QApplication.beep()
            QApplication.alert(self.window())
        self._known = set(alerts)
        self._alert = alert = min(alerts.values(), key=lambda a: a.rank, default=None)
        self.setVisible(alert is not None)
        if alert:
            more = f"     and {len(alerts) - 1} more" if len(alerts) > 1 else ""
            self.words.put(
                f"▲ ALERT   {alert.patient}: {term(alert.kind)}, {alert.when}{' (simulated)' * alert.simulated}{more}"
            )
