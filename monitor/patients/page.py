"""The Patients tab."""

import re
from collections.abc import Callable
from contextlib import closing
from datetime import date

from PySide6.QtCore import QLocale, QUrl
from PySide6.QtGui import QDesktopServices, QShowEvent
from PySide6.QtWidgets import QLineEdit, QListWidget, QTabWidget, QWidget

from care.exercise.prescription import Prescription
from care.progression import suggest
from care.records import history, patients
from care.records.database import Database, restore
from care.records.patients import Patient
from monitor import dialogs, theme
from monitor.patients.daily import Daily
from monitor.patients.forms import PatientDialog, PrescriptionForm
from monitor.patients.overview import Overview
from monitor.patients.sessions import Sessions
from monitor.widgets import Label, button, column, row


class PatientsPage(QWidget):
    def __init__(self, database: Database) -> None:
        super().__init__()
        self._database = database
        self._patients: list[Patient] = []
        self._form_for: int | None = None
        self.search = QLineEdit(placeholderText="Search")
        self.search.textChanged.connect(lambda: self.reload())
        self.names = QListWidget()
        self.names.currentRowChanged.connect(self._show)
        self.title, self.details = Label("", 24, bold=True), Label("", 14, theme.MUTED)
        self.overview, self.sessions, self.daily = Overview(self._review), Sessions(database), Daily(database)
        self.form = PrescriptionForm(self._prescribe)
        self.daily.header.addWidget(self._action("Import a recording…", self._import))
        self.tabs = QTabWidget()
        for page, name in (
            (self.overview, "Overview"),
            (self.sessions, "Sessions"),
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
        side = QWidget(maximumWidth=220, minimumWidth=220)
        side.setLayout(
            column(
                self.search,
                self.names,
                button("Add patient", lambda: self._edit(None), "main"),
                row(back_up, bring_back),
            )
        )
        self.setLayout(row(side, column(row(self.title, None, *self._buttons), self.details, self.tabs)))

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
            self.overview.present(evidence, prescription, suggest(self._database, prescription, sessions))
        elif page is self.sessions:
            self.sessions.present(sessions)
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
            patients.prescribe(self._database, self.patient, prescription)

    def _edit(self, patient: Patient | None) -> None:
        dialog = PatientDialog(self, self._database, patient)

        def saved() -> None:
            self.search.clear()
            self.reload(dialog.patient)
            if patient is None:
                self.tabs.setCurrentWidget(self.form)

        dialog.accepted.connect(saved)
        dialog.open()

    def _report(self, patient: Patient) -> str | None:
        from monitor.out.report import write_report

        if path := dialogs.file_to_save(self, "Save the report", f"{_file_name(patient)}.pdf"):
            write_report(self._database, patient, path)
            if not QDesktopServices.openUrl(QUrl.fromLocalFile(path)):
                return f"The report is in {path}."
        return None

    def _export(self, patient: Patient) -> str | None:
        from monitor.out.export import export_patient

        if folder := dialogs.file_to_save(self, "Name a new folder for the export", _file_name(patient)):
            export_patient(self._database, patient, folder, decimal_comma=QLocale().decimalPoint() == ",")
            return f"The export is in {folder}."
        return None

    def _import(self, patient: Patient) -> None:
        from devices.files.recording import Recording
        from monitor.patients.importer import ImportDialog

        if path := dialogs.file_to_open(self, "Choose a recording from a worn sensor"):
            with closing(Recording(path)) as recording:
                ImportDialog(self, self._database.path, patient, recording).exec()
            self._show()

    def _erase(self, patient: Patient) -> None:
        if dialogs.confirmed(
            self, f"Erase {patient.name} and everything stored about them? This cannot be undone.", "Erase"
        ):
            patients.erase_patient(self._database, patient)
            self.reload()

    def _back_up(self) -> str | None:
        if path := dialogs.file_to_save(self, "Save a back-up", f"liftwell-{date.today()}.sqlite"):
            self._database.back_up(path)
            return f"The back-up is in {path}."
        return None

    def _restore(self) -> str | None:
        path = dialogs.file_to_open(self, "Choose a back-up")
        if path and dialogs.confirmed(
            self, "Put this back-up in place of the records? They are kept aside.", "Restore"
        ):
            kept, self._form_for = restore(path), None
            self.reload()
            return f"Restored. The records that were there are kept as {kept}."
        return None


def _file_name(patient: Patient) -> str:
    return re.sub(r"\W+", "-", f"{patient.name} {date.today()}").strip("-")
