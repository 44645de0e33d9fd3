"""The same worker processes, on the workers of a Dask cluster."""

from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from typing import Any

from structcheck.batch.workers import A, Allowance, Crew, R, Task
from structcheck.errors import CaseError, SetupError
from structcheck.version import VERSION

PATIENCE = 30  # seconds to wait for the scheduler, and then for its first worker

_crew = Crew()  # of the Dask worker that has imported this module


class Cluster:
    def __init__(self, client: Any, allowance: Allowance) -> None:
        self.size = max(sum(client.nthreads().values()), 1)
        self._executor, self._allowance = client.get_executor(pure=False), allowance

    def submit(self, task: Task[A, R], argument: A) -> Future[R]:
        return self._executor.submit(_call, task, argument, self._allowance, VERSION)


@contextmanager
def connect(address: str, allowance: Allowance) -> Iterator[Cluster]:
    try:
        import distributed
    except ImportError:
        raise SetupError(
            '--scheduler needs Dask. Install it with: pip install "structcheck[dask]"'
        ) from None
    dask: Any = distributed
    try:
        client = dask.Client(address, timeout=PATIENCE, set_as_default=False)
    except (OSError, ValueError) as error:
        raise CaseError(
            f"no Dask scheduler answers at {address} ({error}); give the address that"
            " `dask scheduler` prints",
            "--scheduler",
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=PATIENCE)
        except TimeoutError:
            raise SetupError(
                f"The scheduler has no workers. Start one with: dask worker {address}"
            ) from None
        _check_installation(client)
        try:
            yield Cluster(client, allowance)
        finally:
            with suppress(Exception):  # the cluster may be gone, and its processes with it
                client.run(_dismiss)


def _check_installation(client: Any) -> None:
    def installed() -> str:  # nested, so that it travels whole to a worker without structcheck
        try:
            import structcheck
        except ImportError:
            return "missing"
        return structcheck.__version__

    for worker, version in client.run(installed).items():
        if version != VERSION:
            raise _mismatch(worker, version, VERSION)


def _call(task: Task[A, R], argument: A, allowance: Allowance, version: str) -> R:
    if version != VERSION:  # this worker joined after the check
        raise _mismatch("that joined last", VERSION, version)
    return _crew.call(task, argument, allowance)


def _dismiss() -> None:
    _crew.dismiss()


def _mismatch(worker: str, found: str, wanted: str) -> SetupError:
    return SetupError(
        f"On the Dask worker {worker}, structcheck is {found}. Install version {wanted} there, from"
        ' its clone: pip install ".[dask]"'
    )
