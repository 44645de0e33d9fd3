"""The jobs and their uploads in SQLite, with a folder of outputs for each."""

import secrets
import shutil
import sqlite3
import threading
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from structcheck.errors import CaseError
from structcheck.service.schemas import Input, Job
from structcheck.service.tasks import Outcome, Submission, Upload

FORMAT = 1
TABLES = f"""
BEGIN;
CREATE TABLE jobs (
    number INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, type TEXT NOT NULL, name TEXT NOT NULL,
    status TEXT NOT NULL, verdict TEXT, mass_kg REAL, utilization REAL,
    message TEXT NOT NULL DEFAULT '', submitted TEXT NOT NULL, started TEXT, finished TEXT
);
CREATE INDEX jobs_by_status ON jobs (status, number);
CREATE TABLE uploads (
    job TEXT NOT NULL REFERENCES jobs (id) ON DELETE CASCADE,
    field TEXT NOT NULL, name TEXT NOT NULL, content BLOB NOT NULL, UNIQUE (job, name)
);
PRAGMA user_version = {FORMAT};
COMMIT;
"""


class Store:
    """Any thread may use it. Reading has a connection of its own, and never waits for the disk."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._stack = folder.absolute(), ExitStack()
        self._writing, self._reading = threading.Lock(), threading.Lock()
        try:
            self._open()
        except (OSError, sqlite3.Error, CaseError) as error:
            self.close()
            if isinstance(error, CaseError):
                reason = error.message
            elif getattr(error, "sqlite_errorname", "") == "SQLITE_BUSY":
                reason = (
                    "another structcheck serve is using it; stop that, or choose another --data"
                )
            else:
                reason = f"cannot hold the jobs ({error}); choose another --data"
            raise CaseError(reason, file=str(folder)) from None

    def _open(self) -> None:
        self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        # A lock that every system has, and that ends with the process.
        self._connect("lock", timeout=1).execute("BEGIN EXCLUSIVE")
        self._writer = self._connect("jobs.sqlite")
        version = self._writer.execute("PRAGMA user_version").fetchone()[0]
        if version > FORMAT:
            raise CaseError(
                f"its jobs have format {version}, newer than this structcheck reads ({FORMAT});"
                " upgrade it, or choose another --data"
            )
        for pragma in ("journal_mode = WAL", "synchronous = FULL", "foreign_keys = ON"):
            self._writer.execute(f"PRAGMA {pragma}")
        if version == 0:
            self._writer.executescript(TABLES)
        with self._transaction() as jobs:  # whatever ran when the service ended starts again
            jobs.execute(
                "UPDATE jobs SET status = 'queued', started = NULL WHERE status = 'running'"
            )
        self._reader = self._connect("jobs.sqlite")

    def _connect(self, name: str, timeout: float = 30) -> sqlite3.Connection:
        connection = sqlite3.connect(self._folder / name, timeout, check_same_thread=False)
        connection.row_factory = sqlite3.Row
        return self._stack.enter_context(closing(connection))

    def close(self) -> None:
        self._stack.close()

    @contextmanager
    def _transaction(self) -> Iterator[sqlite3.Connection]:
        with self._writing, self._writer:
            yield self._writer

    def _read(self, query: str, *values: Any) -> list[sqlite3.Row]:
        with self._reading:
            return self._reader.execute(query, values).fetchall()

    def outputs(self, job: Job) -> Path:
        return self._folder / "jobs" / job.id

    def queued(self) -> int:
        return self._read("SELECT count(*) FROM jobs WHERE status = 'queued'")[0][0]

    def add(self, submission: Submission, name: str, most: int) -> Job | None:
        """The job, once it is on the disk; or None if `most` are queued already."""
        job_id = secrets.token_hex(8)
        with self._transaction() as jobs:
            if self.queued() >= most:
                return None
            (row,) = jobs.execute(
                "INSERT INTO jobs (id, type, name, status, submitted)"
                " VALUES (?, ?, ?, 'queued', ?) RETURNING *",
                (job_id, submission.type, name, _now()),
            )
            jobs.executemany(
                "INSERT INTO uploads VALUES (?, ?, ?, ?)",
                [(job_id, *upload) for upload in submission.uploads],
            )
        return Job(**row)

    def get(self, job_id: str) -> Job | None:
        return next(iter(_jobs(self._read("SELECT * FROM jobs WHERE id = ?", job_id))), None)

    def latest(self, limit: int, offset: int) -> list[Job]:
        query = "SELECT * FROM jobs ORDER BY number DESC LIMIT ? OFFSET ?"
        return _jobs(self._read(query, limit, offset))

    def inputs(self, job: Job) -> list[Input]:
        query = "SELECT field, name FROM uploads WHERE job = ? ORDER BY rowid"
        return [Input(**row) for row in self._read(query, job.id)]

    def upload(self, job: Job, name: str) -> bytes | None:
        rows = self._read("SELECT content FROM uploads WHERE job = ? AND name = ?", job.id, name)
        return rows[0][0] if rows else None

    def claim(self) -> tuple[Job, Submission] | None:
        """The job that has waited longest, which now counts as running."""
        with self._transaction() as jobs:
            rows = jobs.execute(
                "UPDATE jobs SET status = 'running', started = ? WHERE number ="
                " (SELECT min(number) FROM jobs WHERE status = 'queued') RETURNING *",
                (_now(),),
            ).fetchall()
            if not rows:
                return None
            job = Job(**rows[0])
            uploads = jobs.execute(
                "SELECT field, name, content FROM uploads WHERE job = ? ORDER BY rowid", (job.id,)
            )
            return job, Submission(job.type, tuple(Upload(*row) for row in uploads))

    def finish(self, job: Job, status: str, outcome: Outcome) -> bool:
        """False if the job has ended already, as when it was canceled."""
        with self._transaction() as jobs:
            changed = jobs.execute(
                "UPDATE jobs SET message = ?, verdict = ?, mass_kg = ?, utilization = ?,"
                " status = ?, finished = ? WHERE id = ? AND status IN ('queued', 'running')",
                (*outcome, status, _now(), job.id),
            )
            return changed.rowcount > 0

    def delete(self, job: Job) -> None:
        with self._transaction() as jobs:
            jobs.execute("DELETE FROM jobs WHERE id = ?", (job.id,))
        self.discard_outputs(job)

    def discard_outputs(self, job: Job) -> None:
        shutil.rmtree(self.outputs(job), ignore_errors=True)


def _jobs(rows: Sequence[sqlite3.Row]) -> list[Job]:
    return [Job(**row) for row in rows]


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="milliseconds")
