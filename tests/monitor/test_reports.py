import csv
import json
import shutil
import subprocess
from contextlib import closing
from dataclasses import replace

import pytest

from care import demo
from care.exercise.prescription import Drill, Prescription
from care.records import history, patients
from care.records.database import Database
from tests.support import liftwell, need, refusal

NAMES = ["=1+1", "<b>x</b>", 'Zoë O\'Brien, "Zo"']


@pytest.fixture(params=NAMES)
def patient(request, database):
    patients.find_or_add_patient(database, "Unmistakable Other")
    made = demo.add_sample_patient(database, Prescription((Drill(weight_kg=1.5, sets=2, reps=6),) * 8))
    for session in history.sessions(database):
        database.insert("notes", {"session": session.id, "t_s": 1, "text": request.param})
    return patients.save_patient(database, replace(made, name=request.param))


def test_the_export(patient, tmp_path):
    from fhir.resources.R4B.bundle import Bundle

    out = tmp_path / "out"
    assert liftwell("export", f"--patient={patient.name}", out).returncode == 0
    tables = {}
    for name in ("repetitions", "minutes", "notes"):
        with (out / f"{name}.csv").open(encoding="utf-8-sig", newline="") as file:
            tables[name] = list(csv.DictReader(file))
    as_text = "'" * patient.name.startswith("=") + patient.name
    assert {row["patient"] for rows in tables.values() for row in rows} == {as_text} == {tables["notes"][0]["note"]}
    assert (len(tables["repetitions"]), tables["repetitions"][0]["weight_kg"]) == (8 * 12, "1.5")
    assert {row["simulated"] for row in tables["minutes"]} == {"yes"}

    person, *observations = (
        entry.resource for entry in Bundle.model_validate(json.loads((out / "fhir.json").read_bytes())).entry
    )
    assert person.name[0].text == patient.name
    codes = {coding.code for observation in observations for coding in observation.code.coding}
    assert codes >= {"8867-4", "2708-6", "59408-5", "55411-3", "73985-4", "55426-1", "77592-4", "77593-2", "397702004"}
    assert len({observation.id for observation in observations}) == len(observations)
    assert {observation.meta.security[0].code for observation in observations} == {"HTEST"}

    with closing(Database(out / "records.sqlite")) as copy:
        assert len(history.sessions(copy)) == 8
    assert b"Unmistakable" not in (out / "records.sqlite").read_bytes()
    assert "not empty" in refusal("export", f"--patient={patient.name}", out)


def test_the_report_is_one_page_and_keeps_names_as_text(patient, tmp_path, qt):
    need(shutil.which("pdftotext"), "pdftotext")
    assert liftwell("report", f"--patient={patient.name}", tmp_path / "report.pdf").returncode == 0
    text = subprocess.run(
        ["pdftotext", tmp_path / "report.pdf", "-"], capture_output=True, text=True, check=True
    ).stdout
    assert (text.splitlines()[0], text.count("\f")) == (patient.name, 1)
    assert all(words in text for words in ("SIMULATED", f"Note: {patient.name}", "Hours worn", "not a medical device"))


def test_a_report_for_a_new_patient(database, tmp_path, qt):
    patients.find_or_add_patient(database, "Sample")
    assert liftwell("report", "--patient", "Sample", tmp_path / "report.pdf").returncode == 0
    assert "no patient" in refusal("report", "--patient", "Nobody", tmp_path / "report.pdf")
