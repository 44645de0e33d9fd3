"""From the fields of a request to a submission that a worker process has looked at."""

import asyncio
from collections.abc import Mapping, Sequence

from fastapi import HTTPException
from starlette.datastructures import UploadFile

from structcheck.batch.parcel import base_name
from structcheck.batch.workers import Allowance, Pool, R, Task, WorkerError
from structcheck.case.table import printable
from structcheck.service.schemas import Fault
from structcheck.service.settings import CHECK_SECONDS, MOST_FILES, MOST_WAITING, Settings
from structcheck.service.tasks import Submission, Upload, warm_up

UNNAMED = {"case": "case.toml", "variants": "variants.csv", "files": ""}


class BadInputError(Exception):
    def __init__(self, *faults: Fault) -> None:
        self.faults = [*faults]


def busy(words: str) -> HTTPException:
    return HTTPException(429, f"{words}; try again later.", {"Retry-After": "5"})


async def read_submission(
    job_type: str, fields: Mapping[str, Sequence[UploadFile | str | None]]
) -> Submission:
    """A case or a table may be a file, or else its text."""
    uploads: dict[str, Upload] = {}
    for field, values in fields.items():
        for value in filter(None, values):
            given = "" if isinstance(value, str) else base_name(value.filename or "")
            content = (
                value.encode(errors="replace") if isinstance(value, str) else await value.read()
            )
            if not given and not content:  # a form's file field in which nothing was chosen
                continue
            name = printable(given) or UNNAMED[field]
            if not name.strip(".") or len(name) > 200 or name.casefold() in uploads:
                raise _bad(field, "each file needs a name of its own, of up to 200 characters")
            uploads[name.casefold()] = Upload(field, name, content)
    submission = Submission(job_type, tuple(uploads.values()))
    cases, variants = len(submission.of("case")), submission.of("variants")
    if len(uploads) > MOST_FILES:
        raise _bad("files", f"the limit is {MOST_FILES} files in one job")
    if variants and job_type != "batch":
        raise _bad("variants", "is only for a batch; set type to batch")
    if cases != 1 and (not cases or variants or job_type != "batch"):
        raise _bad("case", "send one case; only a batch without variants takes several")
    return submission


def _bad(key: str, message: str) -> BadInputError:
    return BadInputError(Fault(key=key, message=message))


class Desk:
    """One process for what a client waits for, so that it need not queue behind the solves."""

    def __init__(self, settings: Settings) -> None:
        self._pool = Pool(1, Allowance(CHECK_SECONDS, settings.allowance.gigabytes))
        self._waiting = 0  # only the event loop's thread touches it

    def open(self) -> None:
        self._pool.submit(warm_up, None)

    async def ask(self, task: Task[Submission, R], submission: Submission) -> R:
        if self._waiting >= MOST_WAITING:
            raise busy(f"{MOST_WAITING} requests are waiting already")
        self._waiting += 1
        try:
            return await asyncio.wrap_future(self._pool.submit(task, submission))
        except WorkerError as error:
            raise _bad("", f"the case could not be read: {error}") from None
        finally:
            self._waiting -= 1

    def close(self) -> None:
        self._pool.close()
