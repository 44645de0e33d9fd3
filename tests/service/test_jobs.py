import shutil
from contextlib import suppress

import psutil
import pytest
from batch.mishaps import STRIP, eventually, gone
from builders import CASES, ROOT
from service.running import serving

from structcheck.machines.kinds import KINDS
from structcheck.service.settings import LARGEST_BODY, MOST_VARIANTS

DRAWN = (CASES / "servo_arm_drawing.toml").read_text(encoding="utf-8")
DRAWING = ROOT / "meshes" / "servo_arm.dxf"
SIZED = (
    STRIP + '[optimize]\npopulation = 5\niterations = 2\nvary."plate.thickness" = ["5 mm", "10 mm"]'
)


def table(count):
    rows = (f"t{k},{k % 50 + 1}" for k in range(count))
    return "v.csv", "\n".join(["name,plate.thickness [mm]", *rows])


def begun(job):
    return job["finished"] or (job["progress"] and job["progress"]["done"] >= 2)


def test_a_case_sent_as_text_gets_its_result_report_and_files(served):
    job = served.post("/v1/jobs", data={"case": STRIP}).headers["Location"]
    found = served.wait(job)
    assert (found["status"], found["verdict"], found["name"]) == ("done", "pass", "Strip")
    result = served.get(f"{job}/result").json()
    assert result["members"]["plate"]["plane_stress"]["peak_MPa"] == pytest.approx(20e3 / 200)
    assert "PASS" in served.get(f"{job}/report").text
    assert served.get(f"{job}/files").json()["outputs"] == ["report.html", "result.json"]
    assert served.get(f"{job}/inputs/case.toml").text == STRIP
    assert served.get("/v1/jobs").json()[0] == found
    assert served.post(f"{job}/cancel").status_code == 409
    for outside in (
        "..%2F..%2Fjobs.sqlite",
        f"{served.folder}/structcheck-jobs/jobs.sqlite",
        "%00",
    ):
        assert served.get(f"{job}/files/{outside}").status_code == 404
    assert served.delete(job).status_code == 204
    assert served.get(job).status_code == 404
    assert not [*served.folder.glob(f"*/jobs/{found['id']}")]


def test_an_optimization_gives_the_thickness_of_the_closed_form(served):
    job = served.accepted(SIZED, "optimize")
    assert served.wait(job)["verdict"] == "pass"
    # 1000 / t = 150 MPa at t = 6.67 mm, and lengths are rounded up to 0.1 mm.
    assert '"6.7 mm"' in served.get(f"{job}/files/optimized.toml").text


def test_a_case_can_refer_only_to_what_was_uploaded_with_it(served):
    own = shutil.copy(DRAWING, served.folder / "own.dxf")
    for name in ("own.dxf", own.as_posix(), f"../../../../../..{own}"):
        case = DRAWN.replace("../meshes/servo_arm.dxf", name)
        for response in (
            served.submit(case),
            served.submit(case, "batch", variants=table(1)),
        ):
            assert response.status_code == 422
            (fault,) = response.json()["errors"]
            assert (fault["key"], "was not uploaded" in fault["message"]) == (
                "plate.outline.dxf",
                True,
            )
            assert name in case.split("\n")[fault["line"] - 1]
    job = served.accepted(case, files=("own.dxf", DRAWING.read_bytes()))
    assert served.wait(job)["status"] == "done"


@pytest.mark.parametrize(
    ("arguments", "uploads", "words"),
    [
        ([STRIP.replace('"10 mm"', '"10 kg"')], {}, "case.toml: plate.thickness: "),
        ([STRIP.replace('"100 mm"', '"900 m"')], {}, "case.toml: the part needs a mesh beyond"),
        ([STRIP, "optimize"], {}, "optimize: is missing"),
        ([STRIP, "bake"], {}, "type: "),
        ([STRIP], {"variants": table(1)}, "only for a batch"),
        ([STRIP, "batch"], {"variants": ("v.csv", "name,plate.thick\na,1")}, "did you mean"),
        ([STRIP, "batch"], {"variants": table(MOST_VARIANTS + 1)}, "limit of 10,000 variants"),
        ([STRIP], {"files": ("case.toml", "twice")}, "a name of its own"),
    ],
    ids=range(8),
)
def test_bad_input_is_refused_and_not_queued(served, arguments, uploads, words):
    before = served.get("/v1/jobs").json()
    response = served.submit(*arguments, **uploads)
    assert response.status_code == 422
    assert words in response.json()["detail"]
    assert len(served.get("/v1/jobs").json()) == len(before)


def test_a_large_body_is_refused_with_or_without_its_length(served):
    assert served.submit(b" " * LARGEST_BODY).status_code == 413
    start = b'--x\r\nContent-Disposition: form-data; name="case"; filename="a"\r\n\r\n'
    chunks = iter([start, *[b" " * (LARGEST_BODY // 32)] * 33])
    headers = {"Content-Type": "multipart/form-data; boundary=x"}
    assert served.post("/v1/jobs", content=chunks, headers=headers).status_code == 413


def test_a_full_queue_refuses_and_canceling_or_a_crash_frees_the_worker(served):
    def workers():
        """The one that runs a batch has a worker of its own. Others may run a short command."""
        for child in psutil.Process(served.process.pid).children():
            with suppress(psutil.NoSuchProcess):
                if own := [
                    p for p in child.children() if "structcheck" in " ".join(p.cmdline()[1:])
                ]:
                    return [child, *own]
        return None

    long = served.accepted(STRIP, "batch", variants=table(5000))
    served.wait(long, lambda job: job["progress"])
    queued = [served.accepted(STRIP, "batch", variants=table(5000)) for _ in range(2)]
    full = served.submit(STRIP)
    assert (full.status_code, "Retry-After" in full.headers) == (429, True)
    assert served.get(f"{long}/result").status_code == 409

    busy = eventually(workers)
    assert served.post(f"{queued[0]}/cancel").json()["status"] == "canceled"
    assert served.post(f"{long}/cancel").json()["status"] == "canceled"
    assert eventually(lambda: all(map(gone, busy)))
    served.wait(queued[1], lambda job: job["progress"])
    eventually(workers)[0].kill()
    crashed = served.wait(queued[1])
    assert (crashed["status"], "crashed" in crashed["message"]) == ("error", True)
    assert served.get(queued[0]).json()["started"] is None


def test_accepted_jobs_survive_a_kill(tmp_path):
    with serving(tmp_path) as (process, client):
        running = client.accepted(STRIP, "batch", variants=table(16))
        queued = client.accepted(STRIP, "batch", variants=("v.csv", "name,material\nbad,wood"))
        client.wait(running, begun)
        workers = psutil.Process(process.pid).children(recursive=True)
        process.kill()
    assert eventually(lambda: all(map(gone, workers)))
    with serving(tmp_path) as (_, client):
        assert client.wait(queued)["message"] == "1 case: 1 error."
        rows = client.get(f"{running}/result").json()["rows"]
    assert [row["verdict"] for row in rows] == ["fail"] * 6 + ["pass"] * 10


def test_the_api_describes_itself(served):
    api = served.get("/v1/openapi.json").json()
    assert all(path.startswith("/v1/") for path in api["paths"])
    answers = api["paths"]["/v1/jobs"]["post"]["responses"]
    assert {*answers} == {"202", "413", "422", "429"}
    assert answers["202"]["content"]["application/json"]["schema"]["$ref"].endswith("/Job")
    assert "POST /v1/jobs/{id}/cancel" in served.get("/docs").text
    branches = served.get("/v1/schema").json()["oneOf"]
    assert [branch["properties"]["kind"]["const"] for branch in branches] == [*KINDS]
    assert served.get("/v1/limits").json()["queued_jobs"] == 2


def test_an_example_of_each_kind_passes_the_preview(served):
    for example in {each["kind"]: each for each in served.get("/v1/examples").json()}.values():
        case, *others = (
            (name, served.get(f"/v1/examples/{example['name']}/{name}").content)
            for name in example["files"]
        )
        files = [("case", case), *(("files", other) for other in others)]
        preview = served.post("/v1/preview", files=files).json()
        assert (preview["errors"], bool(preview["caption"])) == ([], True)
