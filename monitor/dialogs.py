"""Questions and messages, always in plain text."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from devices.errors import LiftwellError


def _box(parent: QWidget, words: str) -> QMessageBox:
    box = QMessageBox(parent)
    box.setWindowTitle("Liftwell")
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(words)
    return box


def tell(parent: QWidget, words: str) -> None:
    box = _box(parent, words)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def confirmed(parent: QWidget, words: str, action: str) -> bool:
    box = _box(parent, words)
    go_ahead = box.addButton(action, QMessageBox.ButtonRole.DestructiveRole)
    box.setDefaultButton(box.addButton(QMessageBox.StandardButton.Cancel))
    box.exec()
    box.deleteLater()
    return box.clickedButton() is go_ahead


def attempt(parent: QWidget, action: Callable[[], str | None]) -> None:
    """Run something that may be refused, and show the refusal or whatever it has to say."""
    try:
        said = action()
    except LiftwellError as error:
        said = str(error)
    if said:
        tell(parent, said)


def file_to_save(parent: QWidget, title: str, suggestion: str) -> Path | None:
    name, _ = QFileDialog.getSaveFileName(parent, title, str(Path.home() / suggestion))
    return Path(name) if name else None


def file_to_open(parent: QWidget, title: str) -> Path | None:
    name, _ = QFileDialog.getOpenFileName(parent, title, str(Path.home()))
    return Path(name) if name else None
