"""Adherence, trends and the suggestion for one patient."""

from collections.abc import Callable
from datetime import date, timedelta

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QGridLayout, QSizePolicy, QWidget

from care.exercise.prescription import Prescription
from care.outcomes.progression import Suggestion
from care.records.history import SessionSummary
from monitor import theme
from monitor.terms import trends
from monitor.widgets import Label, Panel, button, column, plain_plot, row

WEEKS = 8
TREND_SESSIONS = 120


def shares_done(sessions: list[SessionSummary]) -> dict[date, float]:
    """The share of a day's prescription that was done, for each day with any exercise."""
    shares: dict[date, float] = {}
    for session in (session for session in sessions if session.reps):
        shares[session.started.date()] = shares.get(session.started.date(), 0) + session.reps / session.prescribed
    return shares


class Calendar(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setMinimumSize(250, 150)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.shares: dict[date, float] = {}
        self.sessions_a_week = 3

    def paintEvent(self, event: QPaintEvent) -> None:  # noqa: N802
        today = date.today()
        monday = today - timedelta(days=today.weekday() + 7 * (WEEKS - 1))
        width, height, centred = (self.width() - 96) / 7, self.height() / (WEEKS + 1), Qt.AlignmentFlag.AlignCenter
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setFont(theme.font(12))
            for week in range(WEEKS):
                days = [monday + timedelta(days=7 * week + n) for n in range(7)]
                top = (week + 1) * height
                for n, day in enumerate(day for day in days if day <= today):
                    share, box = self.shares.get(day, 0), QRectF(50 + n * width + 1, top + 1, width - 2, height - 2)
                    painter.setPen(Qt.PenStyle.NoPen)
                    painter.setBrush(QColor(theme.TEAL if share >= 1 else theme.AMBER if share else theme.RAISED))
                    painter.drawRoundedRect(box, 4, 4)
                    painter.setPen(QColor(theme.NIGHT))
                    painter.drawText(box, centred, "✓" if share >= 1 else f"{share:.0%}" if share else "")
                painter.setPen(QColor(theme.MUTED))
                painter.drawText(QRectF(0, top, 48, height), Qt.AlignmentFlag.AlignVCenter, f"{days[0]:%d %b}")
                done = sum(day in self.shares for day in days)
                painter.drawText(
                    QRectF(self.width() - 46, top, 46, height), centred, f"{done} of {self.sessions_a_week}"
                )
            for n, letter in enumerate("MTWTFSS"):
                painter.drawText(QRectF(50 + n * width, 0, width, height), centred, letter)


class Overview(QWidget):
    def __init__(self, review: Callable[[Prescription], None]) -> None:
        super().__init__()
        self._proposal: Prescription | None = None
        self.calendar, self.suggestion = Calendar(), Label("", 16, wrap=True)
        self.review = button("Review this change", lambda: review(self._proposal) if self._proposal else None, "main")
        grid = QGridLayout()
        grid.addWidget(Panel("ADHERENCE, LAST EIGHT WEEKS", self.calendar), 0, 0)
        self.trends: list[tuple[Label, pg.PlotWidget]] = []
        for place in range(1, 6):
            title, plot = (
                Label("", 13, theme.MUTED, bold=True),
                plain_plot(""),
            )
            plot.getAxis("left").setWidth(36)
            grid.addWidget(Panel("", title, plot), place // 3, place % 3)
            self.trends.append((title, plot))
        for n in range(3):
            grid.setColumnStretch(n, 1)
            grid.setRowStretch(n // 2, 1)
        advice = row(self.suggestion, self.review)
        advice.setStretch(0, 1)
        self.setLayout(column(Panel("PROGRESSION: A SUGGESTION, NEVER APPLIED BY ITSELF", advice), grid))

    def present(self, sessions: list[SessionSummary], prescription: Prescription, suggestion: Suggestion) -> None:
        self._proposal = suggestion.proposal
        self.suggestion.put(suggestion.text)
        self.review.setVisible(suggestion.proposal is not None)
        self.calendar.shares, self.calendar.sessions_a_week = shares_done(sessions), prescription.sessions_a_week
        self.calendar.update()
        sessions = sessions[-TREND_SESSIONS:]
        wall_s = np.array([session.started.timestamp() for session in sessions])
        ends = {f"{session.started:%d %b %y}": session.started.timestamp() for session in sessions[:1] + sessions[-1:]}
        colours = (theme.TEAL, theme.TEAL, theme.VIOLET, theme.AMBER, theme.BLUE)
        for (title, plot), (name, found), colour in zip(self.trends, trends(sessions).items(), colours, strict=True):
            values = np.array(found, dtype=float)
            known = np.isfinite(values)
            title.put(name.upper().replace("SPO2", "SpO2") + ("" if known.any() else ": NO DATA"))
            plot.clear()
            plot.showAxes((bool(known.any()), False, False, bool(known.any())))
            if known.any():
                plot.plot(
                    wall_s[known],
                    values[known],
                    pen=colour,
                    symbol="o",
                    symbolSize=7,
                    symbolBrush=colour,
                    symbolPen=None,
                    antialias=True,
                )
                low, high = (
                    (min(85, values[known].min()), 100) if "SpO2" in name else (0, 1.2 * values[known].max() or 1)
                )
                margin_s = max(86400, 0.16 * np.ptp(wall_s))
                plot.setRange(xRange=(wall_s[0] - margin_s, wall_s[-1] + margin_s), yRange=(low, high))
                plot.getAxis("bottom").setTicks([[(at_s, words) for words, at_s in ends.items()]])
