import subprocess
import sys
from contextlib import closing

import psutil
import pytest
from batch.mishaps import eventually, gone, misbehave
from builders import ROOT

from structcheck.batch.workers import Allowance, StoppedError, Worker, WorkerError
from structcheck.errors import CaseError

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the mishaps are those of Linux")
AMPLE = Allowance(120, 2)


@pytest.fixture(scope="module")
def worker():
    with closing(Worker()) as worker:
        yield worker


def test_one_process_serves_many_calls_whatever_they_print_or_refuse(worker):
    steps = []
    first = worker.call(misbehave, "chatter", AMPLE, lambda *step: steps.append(step))
    with pytest.raises(CaseError, match="file: key: is wrong"):
        worker.call(misbehave, "refuse", AMPLE)
    assert worker.call(misbehave, "nothing", AMPLE) == first
    assert steps == [("chatter", 1, 2)]
    assert psutil.Process(first).environ()["OPENBLAS_NUM_THREADS"] == "1"


@pytest.mark.parametrize(
    ("how", "allowance", "cause"),
    [
        ("hang", Allowance(0.3, 2), "time limit of 0.3 s"),
        ("hoard", AMPLE, "memory limit of 2 GB"),
        ("exit", AMPLE, "internal error: SystemExit: 3"),
    ],
)
def test_a_mishap_is_named_and_its_process_ended(worker, how, allowance, cause):
    process = psutil.Process(worker.call(misbehave, "nothing", AMPLE))
    with pytest.raises(WorkerError, match=cause):
        worker.call(misbehave, how, allowance)
    assert gone(process)


def test_a_call_can_be_stopped(worker):
    steps = []
    with pytest.raises(StoppedError):
        worker.call(misbehave, "hang", AMPLE, lambda *step: steps.append(step), lambda: bool(steps))


def test_a_hung_worker_dies_with_its_parent():
    script = (
        "from batch.mishaps import misbehave; from structcheck.batch.workers import *\n"
        "Worker().call(misbehave, 'hang', Allowance(600, 2), lambda *_: print(flush=True))"
    )
    with subprocess.Popen(
        [sys.executable, "-c", script], cwd=ROOT / "tests", stdout=subprocess.PIPE
    ) as parent:
        parent.stdout.readline()
        (child,) = psutil.Process(parent.pid).children()
        parent.kill()
    assert eventually(lambda: gone(child), 30)
