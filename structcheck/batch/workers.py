"""Running a function in a process of its own, so that a crash or a hang costs that call alone.

The processes come from `subprocess`, since a Dask worker may not use `multiprocessing`.
"""

import os
import pickle
import queue
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol, TypeAlias, TypeVar

from structcheck.studies.findings import Progress, silent

STARTUP = 300.0  # seconds for a process to import its code, which the time limit leaves out
MOST_CALLS = 2000  # then the process is replaced, and with it whatever a library has leaked
ONE_THREAD = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS")

A = TypeVar("A")
R = TypeVar("R")
Task: TypeAlias = Callable[[A, Progress], R]


@dataclass(frozen=True)
class Allowance:
    """What one call may use. Only Linux enforces the memory."""

    seconds: float
    gigabytes: float


class WorkerError(RuntimeError):
    """A call crashed, or ran out of time or memory. The text gives the cause."""


class StoppedError(Exception):
    """The caller no longer wanted the answer."""


class Runner(Protocol):
    """Worker processes, here or on a cluster."""

    @property
    def size(self) -> int: ...

    def submit(self, task: Task[A, R], argument: A) -> Future[R]: ...


class Worker:
    """One process, which is started when it is needed and replaced when it is lost."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._calls = 0

    def call(
        self,
        task: Task[A, R],
        argument: A,
        allowance: Allowance,
        progress: Progress = silent,
        stop: Callable[[], bool] = lambda: False,
    ) -> R:
        """`task(argument, progress)`. A CaseError or a SetupError in it is raised here."""
        if self._process is None or self._process.poll() is not None or self._calls >= MOST_CALLS:
            self._start()
        self._calls += 1
        replies: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        request = pickle.dumps((task, argument, allowance.gigabytes))
        threading.Thread(
            target=_converse, args=(self._process, request, replies), daemon=True
        ).start()
        try:
            word, value = self._await(replies, allowance, progress, stop)
        except BaseException:
            self.close()
            raise
        if word == "raised":
            raise value
        return value

    def close(self) -> None:
        if self._process is not None:
            process, self._process = self._process, None
            process.kill()
            process.wait()
            for pipe in filter(None, (process.stdin, process.stdout)):
                with suppress(OSError):
                    pipe.close()
            self._scratch.cleanup()

    def _start(self) -> None:
        self.close()
        # Its temporary files go here, so that they can be removed after a crash.
        self._scratch = tempfile.TemporaryDirectory(
            prefix="structcheck-", ignore_cleanup_errors=True
        )
        environment = os.environ | dict.fromkeys(ONE_THREAD, "1")
        environment["PYTHONPATH"] = os.pathsep.join(str(Path(path).absolute()) for path in sys.path)
        environment["TMPDIR"] = self._scratch.name
        with Path(self._scratch.name, "log").open("wb") as log:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", f"{__package__}.worker_process"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                env=environment,
            )
        self._calls = 0

    def _await(
        self,
        replies: queue.SimpleQueue[tuple[str, Any]],
        allowance: Allowance,
        progress: Progress,
        stop: Callable[[], bool],
    ) -> tuple[str, Any]:
        deadline = time.monotonic() + STARTUP
        while not stop():
            if time.monotonic() > deadline and replies.empty():
                raise WorkerError(f"stopped at the time limit of {allowance.seconds:g} s")
            try:
                word, value = replies.get(timeout=0.1)
            except queue.Empty:
                continue
            if word == "started":
                deadline = time.monotonic() + allowance.seconds
            elif word == "progress":
                progress(*value)
            elif word == "failed":
                raise WorkerError(
                    value or f"stopped at the memory limit of {allowance.gigabytes:g} GB"
                )
            elif word == "died":
                raise WorkerError(self._cause_of_death())
            else:
                return word, value
        raise StoppedError

    def _cause_of_death(self) -> str:
        assert self._process is not None
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(5)
        code = self._process.returncode or 0
        cause = signal.strsignal(-code) if code < 0 else f"exit status {code}"
        log = Path(self._scratch.name, "log").read_bytes()[-200:].decode(errors="replace")
        last_words = log.strip().splitlines()[-1:]
        return ": ".join([f"the worker process crashed ({cause})", *last_words])


def _converse(process: Any, request: bytes, replies: queue.SimpleQueue[tuple[str, Any]]) -> None:
    """In a thread, since a pipe to a hung process blocks in both directions."""
    try:
        pickle.dump(request, process.stdin)
        process.stdin.flush()
        word = "started"
        while word in ("started", "progress"):
            word, value = pickle.load(process.stdout)
            replies.put((word, value))
    except (OSError, EOFError, ValueError, pickle.UnpicklingError):
        replies.put(("died", None))


class Crew:
    """Idle workers, for any number of threads to share."""

    def __init__(self) -> None:
        self._idle: queue.LifoQueue[Worker] = queue.LifoQueue()

    def call(
        self,
        task: Task[A, R],
        argument: A,
        allowance: Allowance,
        stop: Callable[[], bool] = lambda: False,
    ) -> R:
        try:
            worker = self._idle.get_nowait()
        except queue.Empty:
            worker = Worker()
        try:
            return worker.call(task, argument, allowance, stop=stop)
        finally:
            self._idle.put(worker)

    def dismiss(self) -> None:
        with suppress(queue.Empty):
            while True:
                self._idle.get_nowait().close()


class Pool:
    """Up to `size` workers on this computer. Closing it stops what they are doing."""

    def __init__(self, size: int, allowance: Allowance) -> None:
        self.size, self._allowance = size, allowance
        self._threads = ThreadPoolExecutor(size)
        self._crew, self._closing = Crew(), threading.Event()

    def submit(self, task: Task[A, R], argument: A) -> Future[R]:
        return self._threads.submit(
            self._crew.call, task, argument, self._allowance, self._closing.is_set
        )

    def close(self) -> None:
        self._closing.set()
        self._threads.shutdown(cancel_futures=True)
        self._crew.dismiss()


def processors() -> int:
    """Those that this process may use, which in a container can be few of the computer's."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
