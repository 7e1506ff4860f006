"""Editing a patient and a prescription."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import date
from functools import partial
from itertools import pairwise

import msgspec
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDoubleSpinBox,
    QFormLayout,
    QGridLayout,
    QLineEdit,
    QWidget,
)

from care.exercise.prescription import Arm, Breathing, Drill, Prescription, validated
from care.records.patients import LONGEST_NAME, Patient, save_patient
from devices.arm import Exercise
from devices.errors import LiftwellError
from monitor import theme
from monitor.jobs import Jobs
from monitor.terms import term
from monitor.widgets import Label, Panel, button, column, row


class Number(QDoubleSpinBox):
    """An `optional` one shows a dash, one step below its range, for a value that is not known."""

    def __init__(self, least: float, most: float, unit: str = "", step: float = 1, *, optional: bool = False) -> None:
        super().__init__(minimum=least - step * optional, maximum=most, singleStep=step, suffix=unit and f" {unit}")
        self.setDecimals(0 if step >= 1 else 1 if step >= 0.5 else 2)
        self.setSpecialValueText("–" * optional)

    def get(self) -> float | None:
        if self.specialValueText() and self.value() == self.minimum():
            return None
        return self.value() if self.decimals() else int(self.value())

    def put(self, value: float | None) -> None:
        self.setValue(self.minimum() if value is None else value)


class Choice(QComboBox):
    def __init__(self, keys: Iterable[str]) -> None:
        super().__init__()
        self._keys = list(map(str, keys))
        self.addItems([term(key) for key in self._keys])

    def get(self) -> str:
        return self._keys[self.currentIndex()]

    def put(self, key: str) -> None:
        self.setCurrentIndex(self._keys.index(key))


class Tick(QCheckBox):
    def get(self) -> bool:
        return self.isChecked()

    def put(self, value: bool) -> None:
        self.setChecked(value)


# By the name under which each is stored: its label and its editor.
Fields = dict[str, tuple[str, Number | Choice | Tick]]


def _fill(fields: Fields, source: object) -> None:
    for name, (_, editor) in fields.items():
        editor.put(getattr(source, name))


def _values(fields: Fields) -> dict[str, object]:
    return {name: editor.get() for name, (_, editor) in fields.items()}


def _form(fields: Fields) -> QFormLayout:
    form = QFormLayout()
    for label, editor in fields.values():
        form.addRow(label, editor)
    return form


class PatientDialog(QDialog):
    def __init__(self, parent: QWidget, jobs: Jobs, patient: Patient | None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Edit patient" if patient else "Add patient")
        self._jobs, self.patient = jobs, patient or Patient("")
        self.name = QLineEdit(self.patient.name, maxLength=LONGEST_NAME)
        self.name.setMinimumWidth(280)
        self.note = QLineEdit(self.patient.note, maxLength=1000)
        self.fields: Fields = {
            "birth_year": ("Year of birth", Number(1900, date.today().year, optional=True)),
            "resting_pulse_bpm": ("Resting pulse", Number(30, 150, "a minute", optional=True)),
            "highest_pulse_bpm": ("Maximum pulse, if measured", Number(70, 230, "a minute", optional=True)),
        }
        _fill(self.fields, self.patient)
        form = _form(self.fields)
        form.insertRow(0, "Name", self.name)
        form.addRow("Note", self.note)
        self.problem = Label("", 14, theme.CORAL, wrap=True)
        self.save = button("Save", self._save, "main")
        self.save.setDefault(True)
        self.setLayout(column(form, self.problem, row(None, button("Cancel", self.reject), self.save)))
        for before, after in pairwise((self.name, *(field for _, field in self.fields.values()), self.note, self.save)):
            self.setTabOrder(before, after)
        self.name.setFocus()

    def _save(self) -> None:
        edited = replace(self.patient, name=self.name.text(), note=self.note.text(), **_values(self.fields))  # type: ignore[arg-type]
        self.save.setEnabled(False)
        self._jobs.brief(partial(save_patient, patient=edited), self._saved, self._refused)

    def _saved(self, patient: Patient) -> None:
        self.patient = patient
        self.accept()

    def _refused(self, words: str) -> None:
        self.save.setEnabled(True)
        self.problem.put(f"▲ {words}")


def _drill_fields() -> Fields:
    return {
        "exercise": ("Exercise", Choice(Exercise)),
        "arm": ("Arm", Choice(Arm)),
        "weight_kg": ("Weight", Number(0, 50, "kg", 0.25, optional=True)),
        "sets": ("Sets", Number(1, 10)),
        "reps": ("Repetitions", Number(1, 100)),
        "up_s": ("Up", Number(0.5, 8, "s", 0.5)),
        "down_s": ("Down", Number(0.5, 8, "s", 0.5)),
        "rest_s": ("Rest", Number(0, 900, "s", 15)),
    }


class PrescriptionForm(QWidget):
    MOST_DRILLS = 8

    def __init__(self, save: Callable[[Prescription], None]) -> None:
        super().__init__()
        self._store = save
        self.drills: list[Fields] = []
        self._grid = QGridLayout()
        self.limits: Fields = {
            "spo2_pause_percent": ("Pause when SpO2 is below", Number(70, 97, "%")),
            "spo2_end_percent": ("End when SpO2 is below", Number(60, 96, "%")),
            "pulse_highest_bpm": ("Pause when the pulse is above", Number(70, 220, "a minute")),
            "pulse_lowest_bpm": ("Pause when the pulse is below", Number(25, 90, "a minute")),
            "breathlessness_pause": ("Rest longer at a breathlessness of", Number(1, 10)),
            "breathlessness_end": ("End at a breathlessness of", Number(1, 10)),
            "needs_oximeter": ("Exercise only with an SpO2 reading", Tick("measured or typed")),
        }
        self.general: Fields = {
            "breathing": ("Breathing cue", Choice(Breathing)),
            "sessions_a_week": ("Sessions a week", Number(1, 14)),
            "active_minutes_a_day": ("Active minutes a day", Number(0, 600, step=5)),
        }
        self.message, self.save = Label("", 14, bold=True), button("Save prescription", self._save, "main")
        self.add = button("Add exercise", lambda: self._resize(len(self.drills) + 1))
        exercises = Panel("EXERCISES, IN ORDER", self._grid, row(self.add, None))
        below = row(Panel("LIMITS", _form(self.limits)), Panel("BREATHING AND GOALS", _form(self.general), None))
        self.setLayout(column(exercises, below, row(self.save, self.message, None), None))

    def present(self, prescription: Prescription, message: str = "") -> None:
        self._show_drills(prescription.drills)
        _fill(self.limits, prescription.limits)
        _fill(self.general, prescription)
        self.message.put(message, theme.AMBER)

    def _show_drills(self, drills: Iterable[Drill]) -> None:
        while item := self._grid.takeAt(0):
            if widget := item.widget():
                widget.hide()
                widget.deleteLater()
        self.drills = []
        for place, drill in enumerate(drills):
            self.drills.append(fields := _drill_fields())
            _fill(fields, drill)
            for n, (label, editor) in enumerate(fields.values()):
                self._grid.addWidget(editor, place + 1, n)
                editor.setAccessibleName(label)
                if not place:
                    self._grid.addWidget(Label(label, 13, theme.MUTED), 0, n)
            self._grid.addWidget(button("Remove", partial(self._resize, without=place)), place + 1, len(fields))
        self.add.setEnabled(len(self.drills) < self.MOST_DRILLS)

    def _resize(self, count: int = 0, *, without: int | None = None) -> None:
        drills = [msgspec.convert(_values(fields), Drill) for n, fields in enumerate(self.drills) if n != without]
        self._show_drills(drills + [Drill()] * (max(1, count) - len(drills)))

    def _save(self) -> None:
        plan = _values(self.general) | {"limits": _values(self.limits), "drills": [_values(d) for d in self.drills]}
        try:
            prescription = validated(plan)
        except LiftwellError as error:
            self.refused(str(error))
        else:
            self.message.put("Saving…", theme.MUTED)
            self._store(prescription)

    def saved(self) -> None:
        self.message.put("✓ Saved. It applies from the next session.", theme.GREEN)

    def refused(self, words: str) -> None:
        self.message.put(f"▲ {words}", theme.CORAL)
