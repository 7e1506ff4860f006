"""Everything about one patient, as files in a new folder."""

import csv
import json
from collections.abc import Iterable, Iterator
from contextlib import closing
from datetime import timedelta
from pathlib import Path

from care.records import history
from care.records.database import Database
from care.records.days import minutes_of
from care.records.patients import Patient
from devices.errors import LiftwellError
from monitor.out.fhir import bundle

Row = dict[str, object]
FIGURES = ("range_m", "up_s", "hold_s", "down_s", "peak_velocity_ms")
REPETITION_COLUMNS = (
    "patient",
    "session",
    "time",
    "utc_offset_h",
    "set",
    "exercise",
    "arm",
    "weight_kg",
    "repetition",
    *FIGURES,
    "simulated",
)
MINUTE_COLUMNS = (
    "patient",
    "time",
    "utc_offset_h",
    "ima_ms",
    "measured_s",
    "intensity",
    "activity",
    "worn",
    "simulated",
)
NOTE_COLUMNS = ("patient", "session", "time", "utc_offset_h", "note", "simulated")
FORMULA_STARTS = tuple("=+-@\t\r")


def export_patient(database: Database, patient: Patient, folder: Path, *, decimal_comma: bool = False) -> None:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        if any(folder.iterdir()):
            raise LiftwellError(f"{folder} is not empty; name a new folder for the export.")
        for name, columns, rows in (
            ("repetitions", REPETITION_COLUMNS, _session_rows(database, patient, "repetitions")),
            ("notes", NOTE_COLUMNS, _session_rows(database, patient, "notes")),
            ("minutes", MINUTE_COLUMNS, _minute_rows(database, patient)),
        ):
            _write_csv(folder / f"{name}.csv", columns, rows, decimal_comma)
        (folder / "fhir.json").write_text(json.dumps(bundle(database, patient), indent=1, ensure_ascii=False), "utf-8")
    except OSError as error:
        raise LiftwellError(f"Cannot write to {folder} ({error.strerror}); choose another folder.") from None
    _copy_records(database, patient, folder / "records.sqlite")


def _copy_records(database: Database, patient: Patient, path: Path) -> None:
    """Built up from nothing, so that no trace of another patient can be in it."""
    with closing(Database(path)) as copy:
        copy.rows("ATTACH ? AS whole", [str(database.path)])
        owned = {"patients": "id = ?"} | dict.fromkeys(
            ("prescriptions", "sessions", "minutes", "episodes"), "patient = ?"
        )
        parts = ("sets", "repetitions", "ratings", "vitals", "alerts", "notes", "samples")
        owned |= dict.fromkeys(parts, "session IN (SELECT id FROM main.sessions WHERE patient = ?)")
        for table, condition in owned.items():
            copy.rows(f"INSERT INTO main.{table} SELECT * FROM whole.{table} WHERE {condition}", [patient.id])


def _session_rows(database: Database, patient: Patient, table: str) -> Iterator[Row]:
    for session in history.sessions(database, patient):
        sets = {row["number"]: row for row in history.part_of(database, session.id, "sets")}
        offset_h = (session.started.utcoffset() or timedelta()) / timedelta(hours=1)
        common = {
            "patient": patient.name,
            "session": session.uid,
            "utc_offset_h": offset_h,
            "simulated": session.simulated,
        }
        for row in history.part_of(database, session.id, table):
            renamed = {"set": row.get("set_number"), "repetition": row.get("number"), "note": row.get("text")}
            time = f"{session.started + timedelta(seconds=row['t_s']):%Y-%m-%d %H:%M:%S}"
            yield sets.get(row.get("set_number"), {}) | row | renamed | common | {"time": time}


def _minute_rows(database: Database, patient: Patient) -> Iterator[Row]:
    for minute in minutes_of(database, patient):
        time = f"{history.local_time(minute.start_utc, minute.utc_offset_s):%Y-%m-%d %H:%M:%S}"
        extra = {
            "patient": patient.name,
            "time": time,
            "utc_offset_h": minute.utc_offset_s / 3600,
            "measured_s": minute.covered_s,
        }
        unworn = {} if minute.worn else {"intensity": None, "activity": None}
        yield vars(minute) | extra | unworn | {"simulated": bool(minute.simulated)}


def _write_csv(path: Path, columns: tuple[str, ...], rows: Iterable[Row], decimal_comma: bool) -> None:
    def cell(value: object) -> object:
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, float):
            return f"{value:g}".replace(".", "," if decimal_comma else ".")
        # A spreadsheet would run such text as a formula; the apostrophe tells it not to.
        return f"'{value}" if isinstance(value, str) and value.lstrip(" ").startswith(FORMULA_STARTS) else value

    # The byte-order mark makes Excel read accents properly.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file, delimiter=";" if decimal_comma else ",", quoting=csv.QUOTE_ALL)
        writer.writerow(columns)
        writer.writerows([cell(row[name]) for name in columns] for row in rows)
