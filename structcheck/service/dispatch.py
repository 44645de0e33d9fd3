"""Taking jobs from the store to the worker processes."""

import logging
import threading
from contextlib import closing
from dataclasses import replace

from structcheck.batch.workers import STARTUP, StoppedError, Worker, WorkerError
from structcheck.case.table import printable
from structcheck.errors import CaseError, SetupError
from structcheck.service.schemas import Job, Step
from structcheck.service.settings import MOST_VARIANTS, Settings
from structcheck.service.store import Store
from structcheck.service.tasks import Outcome, Submission, perform

GRACE = 1.0  # seconds

_log = logging.getLogger(__name__)


class Dispatcher:
    """A thread for each worker process. Progress is not stored: a restart begins the job again."""

    def __init__(self, store: Store, settings: Settings) -> None:
        self._store, self._allowance = store, settings.allowance
        self._steps: dict[str, Step] = {}
        self._closing, self._bell = threading.Event(), threading.Semaphore(0)
        self._threads = [
            threading.Thread(target=self._work, daemon=True) for _ in range(settings.workers)
        ]

    def start(self) -> None:
        for thread in self._threads:
            thread.start()

    def close(self) -> None:
        """Jobs that are running stay so in the store, which queues them when it is next opened."""
        self._closing.set()
        self._bell.release(len(self._threads))
        for thread in self._threads:
            thread.join()

    def wake(self) -> None:
        self._bell.release()

    def with_progress(self, job: Job) -> Job:
        step = self._steps.get(job.id) if job.status == "running" else None
        return job.model_copy(update={"progress": step})

    def _work(self) -> None:
        with closing(Worker()) as worker:
            while not self._closing.is_set():
                try:
                    if claimed := self._store.claim():
                        self._run(worker, *claimed)
                    else:
                        self._bell.acquire()
                except Exception:  # a full disk must not cost the service a worker for good
                    _log.exception("The store of jobs cannot be used")
                    self._closing.wait(5)

    def _run(self, worker: Worker, job: Job, submission: Submission) -> None:
        def progress(task: str, done: int, total: int) -> None:
            self._steps[job.id] = Step(task=task, done=done, total=total)

        def unwanted() -> bool:
            now = self._store.get(job.id)
            return self._closing.is_set() or now is None or now.status != "running"

        order, allowance = (submission, self._store.outputs(job), self._allowance), self._allowance
        if job.type == "batch":  # the limit holds for each of its cases
            allowance = replace(allowance, seconds=(allowance.seconds + STARTUP) * MOST_VARIANTS)
        try:
            status, outcome = "done", worker.call(perform, order, allowance, progress, unwanted)
        except StoppedError:
            status, outcome = "canceled", Outcome("")
        except (CaseError, SetupError, WorkerError, OSError) as error:
            status, outcome = "error", Outcome(printable(str(error)))
            if isinstance(error, WorkerError):  # a shutdown may reach the worker before the server
                self._closing.wait(GRACE)
        finally:
            self._steps.pop(job.id, None)
        if status != "done" and self._closing.is_set():
            return
        if not self._store.finish(job, status, outcome) or status != "done":
            self._store.discard_outputs(job)
