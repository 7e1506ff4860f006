"""The Patients tab."""

import re
from collections.abc import Callable
from datetime import date
from functools import partial
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QLocale, QUrl
from PySide6.QtGui import QDesktopServices, QShowEvent
from PySide6.QtWidgets import QLineEdit, QListWidget, QTabWidget, QWidget

from care.exercise.prescription import Prescription
from care.outcomes.progression import suggest
from care.records import history, patients
from care.records.database import Database
from care.records.patients import Patient
from monitor import dialogs, theme
from monitor.jobs import Jobs
from monitor.patients import chores
from monitor.patients.daily import Daily
from monitor.patients.events import Events
from monitor.patients.forms import PatientDialog, PrescriptionForm
from monitor.patients.overview import Overview
from monitor.patients.sessions import Sessions
from monitor.widgets import Label, button, column, row

Result = TypeVar("Result")


class PatientsPage(QWidget):
    def __init__(self, database: Database) -> None:
        super().__init__()
        self._database, self.jobs = database, Jobs(database.path)
        self._patients: list[Patient] = []
        self._form_for: int | None = None
        self.search = QLineEdit(placeholderText="Search")
        self.search.textChanged.connect(lambda: self.reload())
        self.names = QListWidget()
        self.names.currentRowChanged.connect(self._show)
        self.title, self.details = Label("", 24, bold=True), Label("", 14, theme.MUTED)
        self.overview, self.sessions, self.daily = Overview(self._review), Sessions(database), Daily(database)
        self.form, self.events = PrescriptionForm(self._prescribe), Events(database)
        self.working = Label("", 14, theme.AMBER, bold=True)
        self.daily.header.addWidget(self._action("Import a recording…", self._import))
        self.tabs = QTabWidget()
        for page, name in (
            (self.overview, "Overview"),
            (self.sessions, "Sessions"),
            (self.events, "Alerts"),
            (self.daily, "Days"),
            (self.form, "Prescription"),
        ):
            self.tabs.addTab(page, name)
        self.tabs.currentChanged.connect(self._show)
        (policy := self.tabs.sizePolicy()).setRetainSizeWhenHidden(True)
        self.tabs.setSizePolicy(policy)
        actions = (("Edit", self._edit), ("Report", self._report), ("Export", self._export), ("Erase", self._erase))
        self._buttons = [self._action(text, action) for text, action in actions]
        back_up = button("Back up", lambda: dialogs.attempt(self, self._back_up))
        bring_back = button("Restore", lambda: dialogs.attempt(self, self._restore))
        self._slow_buttons = [*self._buttons[1:], back_up, bring_back]
        side = QWidget(maximumWidth=220, minimumWidth=220)
        side.setLayout(
            column(
                self.search,
                self.names,
                button("Add patient", lambda: self._edit(None), "main"),
                row(back_up, bring_back),
            )
        )
        self.setLayout(row(side, column(row(self.title, None, self.working, *self._buttons), self.details, self.tabs)))

    @property
    def patient(self) -> Patient | None:
        return self._patients[self.names.currentRow()] if 0 <= self.names.currentRow() < len(self._patients) else None

    def showEvent(self, event: QShowEvent) -> None:  # noqa: N802
        dialogs.attempt(self, self.reload)

    def reload(self, choose: Patient | None = None) -> None:
        chosen, wanted = choose or self.patient, self.search.text().casefold()
        self._patients = [p for p in patients.all_patients(self._database) if wanted in p.name.casefold()]
        self.names.blockSignals(True)
        self.names.clear()
        self.names.addItems([patient.name for patient in self._patients])
        self.names.setCurrentRow(next((n for n, p in enumerate(self._patients) if chosen and p.id == chosen.id), 0))
        self.names.blockSignals(False)
        self._show()

    def _show(self) -> None:
        """Only the tab in view is filled."""
        patient, page = self.patient, self.tabs.currentWidget()
        for part in (self.tabs, *self._buttons):
            part.setVisible(patient is not None)
        nobody = "No patient has such a name" if self.search.text() else "Add a patient to begin"
        self.title.put(patient.name if patient else nobody)
        self.details.put("")
        if patient is None:
            return
        prescription, sessions = (
            patients.prescription_of(self._database, patient),
            history.sessions(self._database, patient),
        )
        evidence = history.evidence(sessions)
        simulated = bool(evidence and evidence[0].simulated)
        details = [f"Born {patient.birth_year}" * bool(patient.birth_year), patient.note, "SIMULATED DATA" * simulated]
        self.details.put("  ·  ".join(filter(None, details)), theme.AMBER if simulated else theme.MUTED)
        if page is self.overview:
            self.overview.present(evidence, prescription, suggest(self._database, patient, prescription))
        elif page is self.sessions:
            self.sessions.present(sessions)
        elif page is self.events:
            self.events.present(patient)
        elif page is self.daily:
            self.daily.present(patient, prescription.active_minutes_a_day)
        elif self._form_for != patient.id:  # Looking at another tab does not undo edits.
            self._form_for = patient.id
            self.form.present(prescription)

    def _action(self, text: str, action: Callable[[Patient], str | None]) -> QWidget:
        return button(text, lambda: dialogs.attempt(self, lambda: action(self.patient) if self.patient else None))

    def _review(self, proposal: Prescription) -> None:
        self.tabs.setCurrentWidget(self.form)
        self.form.present(proposal, "This is the suggestion. Nothing changes until you save it.")

    def _prescribe(self, prescription: Prescription) -> None:
        if self.patient:
            store = partial(patients.prescribe, patient=self.patient, prescription=prescription)
            self.jobs.brief(store, lambda _: self.form.saved(), self.form.refused)

    def _edit(self, patient: Patient | None) -> None:
        dialog = PatientDialog(self, self.jobs, patient)

        def saved() -> None:
            self.search.clear()
            self.reload(dialog.patient)
            if patient is None:
                self.tabs.setCurrentWidget(self.form)

        dialog.accepted.connect(saved)
        dialog.open()

    def _start(self, words: str, job: Callable[[Database], Result], done: Callable[[Result], str | None]) -> None:
        """One slow job at a time, while the window goes on."""

        def finish(say: Callable[[], str | None]) -> None:
            self._show_work("")
            dialogs.attempt(self, say)

        self._show_work(words)
        self.jobs.long(job, lambda result: finish(lambda: done(result)), lambda refusal: finish(lambda: refusal))

    def _show_work(self, words: str) -> None:
        self.working.put(words)
        for each in self._slow_buttons:
            each.setEnabled(not words)

    def _report(self, patient: Patient) -> None:
        def show(path: Path) -> str | None:
            return None if QDesktopServices.openUrl(QUrl.fromLocalFile(path)) else f"The report is in {path}."

        if path := dialogs.file_to_save(self, "Save the report", f"{_file_name(patient)}.pdf"):
            self._start("Writing the report…", partial(chores.report, patient, path), show)

    def _export(self, patient: Patient) -> None:
        if folder := dialogs.file_to_save(self, "Name a new folder for the export", _file_name(patient)):
            job = partial(chores.export, patient, folder, QLocale().decimalPoint() == ",")
            self._start("Exporting…", job, lambda _: f"The export is in {folder}.")

    def _import(self, patient: Patient) -> None:
        from devices.files.recording import Recording
        from monitor.patients.importer import ImportDialog

        def ask(recording: Recording) -> None:
            dialog = ImportDialog(self, self._database.path, patient, recording)
            dialog.finished.connect(lambda: self._show())
            dialog.show()  # Not modal: an import takes minutes, and alerts must stay within reach.

        if path := dialogs.file_to_open(self, "Choose a recording from a worn sensor"):
            self.jobs.brief(lambda _: Recording(path), ask, partial(dialogs.tell, self))

    def _erase(self, patient: Patient) -> None:
        question = f"Erase {patient.name} and everything stored about them? This cannot be undone."
        if dialogs.confirmed(self, question, "Erase"):
            self._start("Erasing…", partial(patients.erase_patient, patient=patient), lambda _: self.reload())

    def _back_up(self) -> None:
        if path := dialogs.file_to_save(self, "Save a back-up", f"liftwell-{date.today()}.sqlite"):
            self._start("Backing up…", partial(Database.back_up, path=path), lambda _: f"The back-up is in {path}.")

    def _restore(self) -> None:
        def restored(kept: Path | None) -> str:
            self._form_for = None
            self.reload()
            return f"Restored. The records that were there are kept as {kept}."

        path = dialogs.file_to_open(self, "Choose a back-up")
        question = "Put this back-up in place of the records? They are kept aside."
        if path and dialogs.confirmed(self, question, "Restore"):
            self._start("Restoring…", partial(chores.bring_back, path), restored)


def _file_name(patient: Patient) -> str:
    return re.sub(r"\W+", "-", f"{patient.name} {date.today()}").strip("-")
