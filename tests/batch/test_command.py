import json
import shutil
import socket
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import psutil
import pytest
from batch.mishaps import STRIP, Inline, eventually, gone, summary
from builders import CASES, ROOT, run_cli, shipped

from structcheck.batch import cluster
from structcheck.batch.entries import Source, of_files, of_variants
from structcheck.batch.run import run_batch
from structcheck.batch.workers import Allowance
from structcheck.errors import CaseError, SetupError

SUMMARIES = ("summary.csv", "junit.xml")
COMMAND = ("batch", "strip.toml", "--variants", "v.csv")


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """A folder with a case, 24 variants, and their summaries from an undisturbed run."""
    folder = tmp_path_factory.mktemp("study")
    table = "name;plate.thickness [mm]\nbad;-1\n" + "".join(f"t{k};{k},5\n" for k in range(1, 24))
    (folder / "strip.toml").write_text(STRIP)
    (folder / "v.csv").write_text(table)
    batch = of_variants(Source.read(folder / "strip.toml"), table.encode(), "v.csv")
    run_batch(batch, folder / "plain", Inline())
    return folder


def test_a_killed_run_is_finished_by_the_next(study):
    out, arguments = study / "killed", (*COMMAND, "--out", "killed", "--jobs", "1")
    out.mkdir()
    (out / "junit.xml").write_text("from an earlier run")
    with subprocess.Popen([sys.executable, "-m", "structcheck", *arguments], cwd=study) as first:
        eventually(lambda: len([*out.glob("*/.stamp")]) >= 2)
        workers = psutil.Process(first.pid).children()
        first.kill()
    assert eventually(lambda: all(map(gone, workers)))
    finished = {path: path.stat().st_mtime_ns for path in out.glob("t[1-6]/.stamp")}
    assert not (out / "junit.xml").exists()

    second = run_cli(*arguments, "--json", cwd=study)
    assert second.returncode == 2, second.stderr
    # 1000 / t MPa is under 150 MPa from t = 6.67 mm.
    assert [row["name"] for row in json.loads(second.stdout) if row["lightest"]] == ["t7"]
    assert finished == {path: path.stat().st_mtime_ns for path in finished}
    for name in SUMMARIES:
        assert (out / name).read_bytes() == (study / "plain" / name).read_bytes()


def test_a_cluster_gives_the_same_summary(study, tmp_path, monkeypatch):
    def start(*arguments):
        """In a folder of its own, where none of the client's relative paths leads anywhere."""
        folder = tmp_path / str(len(started))
        folder.mkdir()
        quiet = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
        command = [sys.executable, "-m", "dask", *arguments, *quiet]
        started.append(subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL))
        stack.callback(started[-1].wait)
        stack.callback(started[-1].kill)

    def address():
        text = card.read_text() if card.exists() else ""
        return text.endswith("}") and json.loads(text)["address"]

    from distributed import Client

    monkeypatch.chdir(shutil.copytree(ROOT / "meshes", tmp_path / "client" / "meshes").parent)
    Path("cases").mkdir()
    shutil.copy(CASES / "servo_arm_drawing.toml", Path("cases", "drawn.toml"))
    started, card = [], tmp_path / "scheduler.json"
    with ExitStack() as stack:
        start("scheduler", "--port", "0", "--scheduler-file", str(card))
        for _ in range(2):
            start("worker", eventually(address), "--nthreads", "1", "--no-nanny")
        with Client(address(), timeout=120) as client:
            client.wait_for_workers(2, timeout=120)
            done = run_cli(*COMMAND, "--out", "dask", "--scheduler", address(), cwd=study)
            with cluster.connect(address(), Allowance(240, 4)) as runner:
                run_batch(of_files({Path("cases", "drawn.toml"): "drawn"}, {}), Path(), runner)
            counts = client.run(lambda dask_worker: dask_worker.state.executed_count)
        assert not any(psutil.Process(process.pid).children() for process in started)
    assert done.returncode == 2, done.stderr
    drawn = json.loads(Path("drawn", "result.json").read_text())
    assert drawn["verdict"] == "pass"  # which includes the values that the case expects
    assert drawn["provenance"]["case_sha256"] == shipped("servo_arm_drawing").digest
    assert min(counts.values()) > 0
    assert summary(study / "dask") == summary(study / "plain")
    assert (study / "dask" / "t7" / "report.html").exists()


def test_a_scheduler_that_does_not_answer_is_named(monkeypatch):
    monkeypatch.setattr(cluster, "PATIENCE", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(CaseError, match="no Dask scheduler answers"):
            cluster.connect(address, Allowance(1, 1)).__enter__()


def test_a_missing_extra_gives_the_command_that_installs_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(SetupError, match=r'pip install "structcheck\[dask\]"'):
        cluster.connect("", Allowance(1, 1)).__enter__()
