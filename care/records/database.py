"""Opens, migrates, backs up and restores the records. A file that cannot be used is never written to."""

import os
import sqlite3
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from care.home import data_folder
from care.records.schema import APPLICATION_ID, MIGRATIONS
from devices.errors import LiftwellError

FILE = "records.sqlite"
PATIENCE_S = 5.0
ADVICE = {
    sqlite3.SQLITE_FULL: "cannot grow, because the disk is full; free some space (nothing stored was lost)",
    sqlite3.SQLITE_BUSY: "are locked by another program; close it and try again",
    sqlite3.SQLITE_READONLY: "are read-only; give yourself the right to write to them",
    sqlite3.SQLITE_CANTOPEN: "cannot be opened; check the file's name and permissions",
    sqlite3.SQLITE_IOERR: "cannot be read or written; check that the disk is neither full nor failing",
}
DAMAGED = "are damaged, and were left as they are; bring back a back-up with 'liftwell restore FILE'"


class Database:
    def __init__(self, path: Path | None = None) -> None:
        self.path = path or data_folder() / FILE
        with _explained(self.path):
            _create_private(self.path)
            self._connection = sqlite3.connect(self.path, timeout=PATIENCE_S, isolation_level=None)
            try:
                self._prepare()
            except BaseException:
                self._connection.close()
                raise

    def close(self) -> None:
        self._connection.close()

    def rows(self, sql: str, values: Sequence[object] = ()) -> list[dict[str, Any]]:
        with _explained(self.path):
            cursor = self._connection.execute(sql, values)
            names = [column[0] for column in cursor.description or ()]
            return [dict(zip(names, row, strict=True)) for row in cursor]

    def insert(self, table: str, row: Mapping[str, object], *, or_replace: bool = False) -> int:
        """The table and the keys are the program's own; values are always bound."""
        sql = f"INSERT {'OR REPLACE' * or_replace} INTO {table} ({', '.join(row)}) VALUES ({', '.join('?' * len(row))})"
        with _explained(self.path):
            return self._connection.execute(sql, list(row.values())).lastrowid or 0

    def update(self, table: str, row: Mapping[str, object], **where: object) -> None:
        """As in `insert`, the names are the program's own."""
        sql = f"UPDATE {table} SET {' = ?, '.join(row)} = ? WHERE {' = ? AND '.join(where)} = ?"
        self.rows(sql, [*row.values(), *where.values()])

    @contextmanager
    def transaction(self) -> Iterator[None]:
        if self._connection.in_transaction:
            yield
            return
        self.rows("BEGIN IMMEDIATE")
        try:
            yield
            self.rows("COMMIT")
        finally:
            self._connection.rollback()

    @contextmanager
    def patience(self, seconds: float) -> Iterator[None]:
        """Wait this long for a lock, instead of `PATIENCE_S`."""
        self.rows(f"PRAGMA busy_timeout = {round(1000 * seconds)}")
        try:
            yield
        finally:
            self.rows(f"PRAGMA busy_timeout = {round(1000 * PATIENCE_S)}")

    def secure(self) -> None:
        """A commit survives the program being killed. After this it survives a power cut too."""
        self.rows("PRAGMA wal_checkpoint(PASSIVE)")

    def back_up(self, path: Path) -> None:
        if path.exists():
            raise LiftwellError(f"{path} already exists; choose another name for the back-up.")
        with _explained(path):
            _create_private(path)
            try:
                self._connection.execute("VACUUM INTO ?", [str(path)])
            except BaseException:
                path.unlink()
                raise

    def _prepare(self) -> None:
        version = _version(self._connection, self.path)
        if version == 0:
            self._switch_to_wal()
        for setting in ("synchronous = NORMAL", "foreign_keys = ON", "secure_delete = ON", "trusted_schema = OFF"):
            self._connection.execute(f"PRAGMA {setting}")
        if version < len(MIGRATIONS):
            if version:
                self.back_up(_spare_name(self.path, f"version-{version}"))
            with self.transaction():
                # Asked again: another process may have got there first.
                for step in MIGRATIONS[_version(self._connection, self.path) :]:
                    for statement in step.split(";\n"):
                        self._connection.execute(statement)
                self._connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
                self._connection.execute(f"PRAGMA user_version = {len(MIGRATIONS)}")
        self._switch_to_wal()

    def _switch_to_wal(self) -> None:
        """So that the monitor can read while the game writes. This one statement does not wait for a lock."""
        deadline_s = time.monotonic() + PATIENCE_S
        while True:
            try:
                self._connection.execute("PRAGMA journal_mode = WAL")
                return
            except sqlite3.OperationalError:
                if time.monotonic() > deadline_s:
                    raise
                time.sleep(0.02)


def restore(back_up: Path) -> Path | None:
    """Put a back-up in place of the records. Returns where the records that were there have been kept."""
    path, kept = data_folder() / FILE, None
    if not back_up.is_file():
        raise LiftwellError(f"There is no back-up {back_up}; check its name.")
    with _explained(back_up), closing(sqlite3.connect(f"{back_up.resolve().as_uri()}?mode=ro", uri=True)) as source:
        if not _version(source, back_up) or source.execute("PRAGMA integrity_check").fetchone() != ("ok",):
            raise LiftwellError(f"{back_up} is no sound back-up of Liftwell's records; choose another.")
        if path.exists():
            _keep_aside(path, kept := _spare_name(path, "before-restore"))
        with closing(Database(path)) as target:
            target.rows("BEGIN IMMEDIATE")  # Refuses in good time if they are locked; the copy would wait for ever.
            target.rows("COMMIT")
            source.backup(target._connection)
    Database(path).close()
    return kept


def _keep_aside(path: Path, kept: Path) -> None:
    try:
        with closing(Database(path)) as present:
            present.back_up(kept)
    except UnusableRecordsError:
        for suffix in ("", "-wal", "-shm"):
            if (part := Path(f"{path}{suffix}")).exists():
                part.rename(f"{kept}{suffix}")


class UnusableRecordsError(LiftwellError):
    """Damaged, newer, or not ours."""


class LockedError(LiftwellError):
    """Trying again later may work."""


def _version(connection: sqlite3.Connection, path: Path) -> int:
    owner, version, tables = connection.execute(
        "SELECT *, (SELECT count(*) FROM sqlite_master) FROM pragma_application_id, pragma_user_version"
    ).fetchone()
    if version > len(MIGRATIONS):
        raise UnusableRecordsError(f"The records in {path} are from a newer Liftwell; update Liftwell to open them.")
    if tables and owner != APPLICATION_ID:
        raise UnusableRecordsError(f"{path} is another program's database; move it away or choose another file.")
    return int(version)


def _create_private(path: Path) -> None:
    # Only if it is missing: closing a file drops the locks that this process's other connections hold on it.
    if not path.exists():
        os.close(os.open(path, os.O_CREAT, 0o600))


def _spare_name(path: Path, label: str) -> Path:
    return path.with_name(f"records-{label}-{time.strftime('%Y%m%d-%H%M%S')}-{os.urandom(2).hex()}.sqlite")


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except sqlite3.IntegrityError:
        raise LiftwellError("The patient was changed or erased meanwhile; choose the patient again.") from None
    except sqlite3.DatabaseError as error:
        code = getattr(error, "sqlite_errorcode", 0) & 0xFF
        if code not in ADVICE:
            raise UnusableRecordsError(f"The records in {path} {DAMAGED}.") from None
        kind = LockedError if code == sqlite3.SQLITE_BUSY else LiftwellError
        raise kind(f"The records in {path} {ADVICE[code]}.") from None
    except OSError as error:
        raise LiftwellError(f"Cannot use {path} ({error.strerror}); check the folder and its permissions.") from None
