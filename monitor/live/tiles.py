"""A class at a glance: a tile for each station, those that need attention first."""

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPen
from PySide6.QtWidgets import QListView, QListWidget, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from care.exercise.safety import FRESH_S
from care.link.messages import Aged
from monitor import theme
from monitor.live.desk import Alert, Desk
from monitor.live.view import describe
from monitor.live.watch import Need, Watch
from monitor.terms import term
from monitor.widgets import age

TILE = QSize(246, 118)
LARGEST_ZOOM = 1.8  # A small class gets large tiles, to be read from across the room.
COLOURS = {Need.ALERT: theme.CORAL, Need.SILENT: theme.CORAL, Need.LOOK: theme.AMBER, Need.NONE: theme.TEAL}
SHAPES = {Need.ALERT: "▲", Need.SILENT: "▲", Need.LOOK: "◆", Need.NONE: "●", Need.FINISHED: "■"}
Index = QModelIndex | QPersistentModelIndex
# Name, state, its colour, and then each figure with its caption and colour.
Face = tuple[str, str, str, tuple[tuple[str, str, str], ...]]


class Tiles(QListWidget):
    def __init__(self) -> None:
        super().__init__()
        self.stations: list[str] = []
        self.faces: list[Face] = []
        self.zoom = 1.0
        self.setViewMode(QListView.ViewMode.IconMode)
        self.setMovement(QListView.Movement.Static)
        self.setResizeMode(QListView.ResizeMode.Adjust)
        self.setUniformItemSizes(True)
        self.setStyleSheet("background: transparent")
        self.setItemDelegate(_Painter(self))

    def present(self, desk: Desk, now_s: float) -> None:
        self.stations, alerts = desk.by_need(now_s), desk.gravest_alerts()
        before, self.faces = self.faces, [_face(desk.watches[name], alerts.get(name), now_s) for name in self.stations]
        while self.count() != len(self.faces):
            self.addItem("") if self.count() < len(self.faces) else self.takeItem(0)
        if (zoom := self._fitting_zoom()) != self.zoom:
            self.zoom = zoom
            self.reset()
        for place, face in enumerate(self.faces):
            if place >= len(before) or face != before[place]:
                self.viewport().update(self.visualRect(self.model().index(place, 0)))

    def _fitting_zoom(self) -> float:
        """The largest that fills the width and shows every tile."""
        width = self.width() - self.verticalScrollBar().sizeHint().width() - 12
        for columns in range(1, width // TILE.width() + 1):
            zoom = width / columns / TILE.width()
            if zoom <= LARGEST_ZOOM and columns * (self.height() // (zoom * TILE.height())) >= len(self.faces):
                return zoom
        return 1.0


def _face(watch: Watch, alert: Alert | None, now_s: float) -> Face:
    status, need, silent_s = watch.status, watch.need(now_s, alerted=alert is not None), watch.silent_s(now_s)
    assert status is not None

    def vital(reading: Aged | None, caption: str) -> tuple[str, str, str]:
        if reading and reading.age_s + silent_s > FRESH_S:
            return f"{reading.value:.0f}", f"{age(reading.age_s + silent_s)} ago", theme.STALE
        return (f"{reading.value:.0f}", caption, theme.TEXT) if reading else ("–", caption, theme.STALE)

    silence = f"Silent for {age(silent_s)}" if watch.is_silent(now_s) and not status.closing else ""
    state = " · ".join(filter(None, [silence, term(alert.kind) if alert else ""])) or describe(status)
    session = status.session
    reps = (
        (str(session.total), f"of {session.target}", theme.STALE if silence else theme.TEXT)
        if session
        else ("–", "reps", theme.STALE)
    )
    figures = (reps, vital(status.spo2_percent, "SpO2"), vital(status.pulse_bpm, "pulse"))
    return (
        "(simulated) " * status.simulated + watch.name,
        f"{SHAPES[need]} {state}",
        COLOURS.get(need, theme.STALE),
        figures,
    )


class _Painter(QStyledItemDelegate):
    def __init__(self, tiles: Tiles) -> None:
        super().__init__(tiles)
        self._tiles = tiles
        self._fonts = theme.font(15, bold=True), theme.font(13), theme.font(28, bold=True)

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:  # noqa: N802
        return TILE * self._tiles.zoom

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        name, state, colour, figures = self._tiles.faces[index.row()]
        box, (bold, small, large) = QRectF(4, 4, TILE.width() - 8, TILE.height() - 8), self._fonts
        painter.save()
        painter.translate(option.rect.topLeft())
        painter.scale(self._tiles.zoom, self._tiles.zoom)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setBrush(QColor(theme.RAISED if option.state & QStyle.StateFlag.State_HasFocus else theme.PANEL))
        painter.setPen(QPen(QColor(colour), 2) if colour in (theme.CORAL, theme.AMBER) else QPen(Qt.PenStyle.NoPen))
        painter.drawRoundedRect(box, 10, 10)
        texts = [(12, 22, name, bold, theme.TEXT), (12, 42, state, small, colour)]
        for place, (value, caption, shade) in enumerate(figures):
            texts += [(12 + 76 * place, 80, value, large, shade), (12 + 76 * place, 98, caption, small, theme.MUTED)]
        for x, y, words, font, shade in texts:
            painter.setFont(font)
            painter.setPen(QColor(shade))
            fitted = painter.fontMetrics().elidedText(words, Qt.TextElideMode.ElideRight, int(box.width()) - x - 8)
            painter.drawText(int(box.left()) + x, int(box.top()) + y, fitted)
        painter.restore()
