"""Fields that cannot change by accident: none heeds the wheel, and none corrects what was typed without a word."""

import re
from collections.abc import Iterable

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QDateEdit, QDateTimeEdit, QFormLayout, QLineEdit, QWidget

from devices.errors import LiftwellError
from monitor import theme
from monitor.terms import term
from monitor.widgets import Label, row


class Picker(QComboBox):
    def __init__(self) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def wheelEvent(self, event: QWheelEvent) -> None:  # noqa: N802
        event.ignore()  # The page scrolls instead.


class DatePicker(QDateEdit):
    def wheelEvent(self, event: QWheelEvent) -> None:  # noqa: N802
        event.ignore()


class TimePicker(QDateTimeEdit):
    def wheelEvent(self, event: QWheelEvent) -> None:  # noqa: N802
        event.ignore()


class Number(QWidget):
    """A number and its unit. An `optional` one may be left empty."""

    edited = Signal()

    def __init__(
        self, least: float, most: float, unit: str = "", *, whole: bool = True, optional: bool = False
    ) -> None:
        super().__init__()
        self._least, self._most, self._whole, self._optional = least, most, whole, optional
        self.line = QLineEdit(maxLength=8, placeholderText="–" if optional else "")
        self.line.setFixedWidth(56)
        self.line.textEdited.connect(self.edited)
        self.setFocusProxy(self.line)
        self.setLayout(layout := row(self.line, Label(unit, 13, theme.MUTED), None, spacing=5))
        layout.setContentsMargins(0, 0, 0, 0)

    def get(self) -> float | None:
        text = self.line.text().strip().replace(",", ".")
        if not text and self._optional:
            return None
        # Three decimals are refused: 1,000 may be meant as a thousand.
        if (
            re.fullmatch(r"\d+" if self._whole else r"\d+|\d*\.\d\d?", text)
            and self._least <= float(text) <= self._most
        ):
            return int(text) if self._whole else float(text)
        self.line.setFocus()
        self.line.selectAll()
        kind = "a whole number" if self._whole else "a number"
        raise LiftwellError(f"“{self.accessibleName()}” must be {kind} from {self._least:g} to {self._most:g}.")

    def put(self, value: float | None) -> None:
        self.line.setText("" if value is None else f"{value:g}")


class Choice(Picker):
    edited = Signal()

    def __init__(self, keys: Iterable[str]) -> None:
        super().__init__()
        self._keys = list(map(str, keys))
        self.addItems([term(key) for key in self._keys])
        self.activated.connect(self.edited)

    def get(self) -> str:
        return self._keys[self.currentIndex()]

    def put(self, key: str) -> None:
        self.setCurrentIndex(self._keys.index(key))


class Tick(QCheckBox):
    edited = Signal()

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self.clicked.connect(self.edited)

    def get(self) -> bool:
        return self.isChecked()

    def put(self, value: bool) -> None:
        self.setChecked(value)


# By the name under which each is stored: its label and its editor.
Fields = dict[str, tuple[str, Number | Choice | Tick]]


def fill(fields: Fields, source: object) -> None:
    for name, (label, editor) in fields.items():
        editor.setAccessibleName(label)
        editor.put(getattr(source, name))


def values(fields: Fields) -> dict[str, object]:
    return {name: editor.get() for name, (_, editor) in fields.items()}


def form_of(fields: Fields) -> QFormLayout:
    form = QFormLayout()
    for label, editor in fields.values():
        form.addRow(label, editor)
    return form
