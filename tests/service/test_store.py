import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from structcheck.errors import CaseError
from structcheck.service.store import FORMAT, Store

RELEASED = Path(__file__).with_name("store_format_1.sql")
CASE = b'kind = "plate"\n'


def test_a_store_of_the_first_release_opens_whole(tmp_path):
    with closing(sqlite3.connect(tmp_path / "jobs.sqlite")) as database:
        database.executescript(RELEASED.read_text(encoding="utf-8"))
    with closing(Store(tmp_path)) as store:
        jobs = store.latest(10, 0)[::-1]
        assert [(job.type, job.name, job.status) for job in jobs] == [
            ("verify", "Träger", "done"),
            ("optimize", "Crashed", "error"),
            ("verify", "Canceled", "canceled"),
            ("batch", "Cut short", "queued"),
            ("verify", "Waiting", "queued"),
        ]
        done = store.get("563fee901466edd0")
        assert (done.verdict, done.mass_kg, done.utilization) == ("pass", 1.25, 0.5)
        assert done.submitted <= done.started <= done.finished
        assert store.outputs(done) == tmp_path / "jobs" / "563fee901466edd0"
        assert "crashed" in jobs[1].message
        assert [store.upload(job, "arm.toml") for job in jobs] == [CASE] * 5
        job, submission = store.claim()
        assert job.name == "Cut short"
        assert submission.uploads == (
            ("case", "arm.toml", CASE),
            ("files", "arm.dxf", b"\x00\xff"),
            ("variants", "v.csv", b"name\n"),
        )


def test_a_store_that_is_in_use_newer_or_damaged_is_left_alone(tmp_path):
    with closing(Store(tmp_path)), pytest.raises(CaseError, match="another structcheck serve"):
        Store(tmp_path)
    with closing(sqlite3.connect(tmp_path / "jobs.sqlite")) as database:
        assert database.execute("PRAGMA user_version").fetchone() == (FORMAT,)
        database.execute(f"PRAGMA user_version = {FORMAT + 1}")
    with pytest.raises(CaseError, match="newer than this structcheck"):
        Store(tmp_path)
    (tmp_path / "jobs.sqlite").write_text("no database" * 100)
    with pytest.raises(CaseError, match="cannot hold the jobs"):
        Store(tmp_path)
    assert (tmp_path / "jobs.sqlite").read_text() == "no database" * 100
