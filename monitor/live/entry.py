"""Typing in a reading from a clip with no radio, for the station in view."""

from collections.abc import Callable

from PySide6.QtWidgets import QLineEdit, QWidget

from care.safety.typed import TypedReading, TypingError, parse_reading
from monitor import theme
from monitor.widgets import Label, button, row

LABELS = {"spo2_percent": "SpO2, %", "pulse_bpm": "Pulse", "oxygen_lpm": "Oxygen, L/min"}


class ReadingEntry(QWidget):
    def __init__(self, send: Callable[[TypedReading], None], refuse: Callable[[str], None]) -> None:
        super().__init__()
        self._send, self._refuse = send, refuse
        self.fields = {key: QLineEdit(maxLength=5) for key in LABELS}
        self.record = button("Record the reading", self._record)
        parts: list[QWidget] = []
        for key, field in self.fields.items():
            field.setFixedWidth(52)
            field.setAccessibleName(LABELS[key])
            field.returnPressed.connect(self._record)
            parts += [Label(LABELS[key], 14, theme.MUTED), field]
        self.setLayout(layout := row(*parts, self.record))
        layout.setContentsMargins(0, 0, 0, 0)

    @property
    def in_use(self) -> bool:
        return any(field.text() for field in self.fields.values())

    def clear(self) -> None:
        for field in self.fields.values():
            field.clear()

    def _record(self) -> None:
        """What was typed stays until the station has confirmed it."""
        try:
            self._send(parse_reading({key: field.text() for key, field in self.fields.items()}))
        except TypingError as error:
            self._refuse(str(error))
            if error.key:
                self.fields[error.key].setFocus()
                self.fields[error.key].selectAll()
