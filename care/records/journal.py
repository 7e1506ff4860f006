"""Writes a session down as it happens. Each event is committed before it is shown."""

import uuid
from contextlib import suppress
from dataclasses import asdict
from datetime import datetime
from pathlib import Path

import msgspec
import numpy as np
from filelock import FileLock, Timeout

from care.exercise import events
from care.exercise.prescription import Prescription
from care.records.database import Database
from care.records.patients import Patient
from care.records.times import utc_offset_s
from care.safety.typed import TypedReading
from devices.errors import LiftwellError
from devices.readings import Vitals
from motion.samples import Samples, join

SAMPLES_PERIOD_S = 2.0
VITALS_PERIOD_S = 5.0


def _lock_path(database: Database, uid: str) -> Path:
    return database.path.with_name(f"session-{uid}.lock")


def is_running(database: Database, uid: str) -> bool:
    """The system drops a process's locks however it dies, so a free lock means an interrupted session."""
    if not (path := _lock_path(database, uid)).exists():
        return False
    try:
        with FileLock(path, timeout=0, mode=0o600):
            pass
    except Timeout:
        return True
    with suppress(OSError):  # Windows refuses while another process is asking the same.
        path.unlink()
    return False


class Journal:
    def __init__(
        self, database: Database, patient: Patient, plan: Prescription, started: datetime, *, simulated: bool
    ) -> None:
        self._database = database
        self.uid = str(uuid.uuid4())
        self._samples: list[Samples] = []
        self._vitals: dict[str, tuple[Vitals, float]] = {}
        self._lock = FileLock(_lock_path(database, self.uid), mode=0o600)
        try:
            self._lock.acquire()
        except OSError as error:
            raise LiftwellError(
                f"Cannot write in {database.path.parent} ({error.strerror}); free some space."
            ) from None
        row = {"uid": self.uid, "patient": patient.id, "plan": msgspec.json.encode(plan).decode()}
        when = {"started_utc": started.timestamp(), "utc_offset_s": utc_offset_s(started)}
        try:
            self.id = database.insert("sessions", row | when | {"simulated": simulated})
        except LiftwellError:
            self.release()
            raise

    def close(self) -> None:
        try:
            self.write_samples()
        finally:
            self.release()

    def release(self) -> None:
        """From now on the session is not running."""
        self._lock.release()
        is_running(self._database, self.uid)  # Clears the lock's file away.

    def mark_simulated(self) -> None:
        self._update(simulated=True)

    def write(self, event: events.Event, t_s: float) -> None:
        match event:
            case events.SetBegan(number, drill, target, weight_kg, lifted):
                details = {"exercise": drill.exercise, "arm": drill.arm, "weight_kg": weight_kg, "lifted": lifted}
                self._add("sets", t_s, number=number, target=target, **details)
            case events.Counted():
                self._add("repetitions", t_s, number=event.total, set_number=event.set_number)
            case events.Measured():
                figures = {name: round(value, 3) for name, value in asdict(event.repetition).items() if name != "t_s"}
                self._database.update("repetitions", figures, session=self.id, number=event.total)
            case events.Rated():
                self._add("ratings", t_s, **asdict(event))
            case events.Checked():
                self._update(feeling=event.feeling)
            case events.Lightened():
                self._update(lighter=True)
            case events.Ended():
                self._update(outcome=event.outcome, reason=event.reason, duration_s=t_s)

    def note(self, text: str, t_s: float) -> None:
        self._add("notes", t_s, text=text)

    def vitals(self, sensor: str, vitals: Vitals, t_s: float) -> None:
        """Every change is kept, so no extreme is missed; a steady value is repeated now and then."""
        last, written_s = self._vitals.get(sensor, (None, 0.0))
        if vitals != last or t_s - written_s >= VITALS_PERIOD_S:
            self._vitals[sensor] = vitals, t_s
            self._add("vitals", t_s, **asdict(vitals))

    def typed(self, reading: TypedReading, t_s: float) -> None:
        self._add("vitals", t_s, typed=True, **msgspec.structs.asdict(reading))

    def samples(self, samples: Samples) -> None:
        self._samples.append(samples)
        if samples.t_s[-1] - self._samples[0].t_s[0] >= SAMPLES_PERIOD_S:
            self.write_samples()

    def write_samples(self) -> None:
        if not self._samples:
            return
        samples, self._samples = join(self._samples), []
        start_s, gyro = float(samples.t_s[0]), [] if samples.gyro_rads is None else [samples.gyro_rads]
        table = np.column_stack([samples.t_s - start_s, samples.accel_ms2, *gyro]).astype("<f4")
        with self._database.transaction():
            self._add("samples", start_s, rate_hz=samples.rate_hz, width=table.shape[1], data=table.tobytes())
            sql = "UPDATE sessions SET duration_s = ? WHERE id = ? AND outcome IS NULL"
            self._database.rows(sql, [float(samples.t_s[-1]), self.id])

    def _add(self, table: str, t_s: float, **row: object) -> None:
        self._database.insert(table, {"session": self.id, "t_s": round(t_s, 4), **row})

    def _update(self, **row: object) -> None:
        self._database.update("sessions", row, id=self.id)
