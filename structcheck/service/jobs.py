"""The routes under /v1/jobs."""

import base64
import hashlib
import os
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Annotated, Any

from fastapi import APIRouter, Depends, File, Form, HTTPException, Query, Request, UploadFile
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import FileResponse, HTMLResponse, RedirectResponse, Response

from structcheck.batch.folders import REPORT, RESULT
from structcheck.report.html import environment
from structcheck.service import tasks
from structcheck.service.dispatch import Dispatcher
from structcheck.service.intake import BadInputError, Desk, busy, read_submission
from structcheck.service.schemas import BatchResult, CaseResult, Files, Job, JobType, Refusal
from structcheck.service.settings import Settings
from structcheck.service.store import Store

INDEX, BYTES = "index.html", "application/octet-stream"
MEANINGS = {
    404: "There is no such job or file.",
    409: "The job is not in a state for this.",
    413: "The request is too large.",
    422: "The input is wrong, or beyond a limit.",
    429: "The queue is full.",
}


def refusals(*statuses: int) -> dict[int | str, dict[str, Any]]:
    return {status: {"model": Refusal, "description": MEANINGS[status]} for status in statuses}


@dataclass(frozen=True)
class Service:
    settings: Settings
    store: Store
    dispatcher: Dispatcher
    checks: Desk
    drawings: Desk


async def _service(request: Request) -> Service:
    return request.app.state.service


Here = Annotated[Service, Depends(_service)]
References = Annotated[
    list[UploadFile] | None, File(description="The drawings and meshes that the case refers to.")
]


def _job(service: Here, id: str) -> Job:
    job = service.store.get(id)
    if job is None:
        raise HTTPException(404, "There is no such job.")
    return service.dispatcher.with_progress(job)


Known = Annotated[Job, Depends(_job)]


def _outputs(service: Here, job: Known) -> Path:
    if job.status != "done":
        raise HTTPException(409, f"The job has no outputs: its status is {job.status}.")
    return service.store.outputs(job)


Outputs = Annotated[Path, Depends(_outputs)]
router = APIRouter(prefix="/v1/jobs", responses=refusals(422))


@router.post("", status_code=202, responses=refusals(413, 429))
async def submit_job(
    service: Here,
    response: Response,
    case: Annotated[
        list[UploadFile | str],
        File(description="TOML or JSON, as a file or as text. A batch may have several."),
    ],
    type: Annotated[JobType, Form(description="What to do; verify unless given.")] = "verify",
    files: References = None,
    variants: Annotated[
        UploadFile | str | None, File(description="For a batch: a CSV or XLSX table.")
    ] = None,
) -> Job:
    """Check a case and queue it. Once this has answered, the job survives a crash."""
    most = service.settings.queue
    full = busy(f"The queue holds its limit of {most} jobs")
    if await run_in_threadpool(service.store.queued) >= most:
        raise full
    fields: dict[str, Any] = {"case": case, "files": files or [], "variants": [variants]}
    submission = await read_submission(type, fields)
    checked = await service.checks.ask(tasks.check, submission)
    if not isinstance(checked, str):
        raise BadInputError(*checked)
    job = await run_in_threadpool(service.store.add, submission, checked, most)
    if job is None:
        raise full
    service.dispatcher.wake()
    response.headers["Location"] = f"/v1/jobs/{job.id}"
    return job


@router.get("")
def list_jobs(
    service: Here,
    limit: Annotated[int, Query(ge=1, le=1000, description="How many, up to 1000.")] = 50,
    offset: Annotated[int, Query(ge=0, le=10**12, description="How many to skip.")] = 0,
) -> list[Job]:
    """The jobs, newest first."""
    return [*map(service.dispatcher.with_progress, service.store.latest(limit, offset))]


@router.get("/{id}", responses=refusals(404))
async def get_job(job: Known) -> Job:
    """The status, progress and verdict of a job."""
    return job


@router.post("/{id}/cancel", responses=refusals(404, 409))
def cancel_job(service: Here, job: Known) -> Job:
    """Take a job from the queue, or stop its worker."""
    service.store.finish(job, "canceled", tasks.Outcome(""))
    job = _job(service, job.id)
    if job.status != "canceled":
        raise HTTPException(409, f"The job has ended already: its status is {job.status}.")
    return job


@router.delete("/{id}", status_code=204, responses=refusals(404))
def delete_job(service: Here, job: Known) -> None:
    """Remove a job and its files, stopping it if it runs."""
    service.store.delete(job)


@router.get("/{id}/result", response_model=CaseResult | BatchResult, responses=refusals(404, 409))
def get_result(folder: Outputs) -> Response:
    """result.json, or for a batch its summary."""
    return _file(folder, RESULT)


@router.get("/{id}/report", response_class=HTMLResponse, responses=refusals(404, 409))
def get_report(job: Known, folder: Outputs) -> Response:
    """report.html. For a batch, this redirects to index.html among its files."""
    return RedirectResponse(f"files/{INDEX}") if job.type == "batch" else _file(folder, REPORT)


@router.get("/{id}/files", responses=refusals(404))
def list_files(service: Here, job: Known) -> Files:
    """What was submitted, and what was written."""
    folder = service.store.outputs(job)
    outputs = [
        Path(parent, name).relative_to(folder).as_posix()
        for parent, _, names in (os.walk(folder) if job.status == "done" else ())
        for name in names
        if not name.startswith(".")
    ]
    return Files(inputs=service.store.inputs(job), outputs=sorted(outputs))


@router.get("/{id}/files/{path:path}", response_class=Response, responses=refusals(404, 409))
def get_file(folder: Outputs, path: str) -> Response:
    """A file that the job wrote."""
    return _file(folder, path)


@router.get("/{id}/inputs/{name}", response_class=Response, responses=refusals(404))
def get_input(service: Here, job: Known, name: str) -> Response:
    """A file that was submitted with the job."""
    content = service.store.upload(job, name)
    if content is None:
        raise HTTPException(404, "The job has no such input.")
    return Response(content, media_type=BYTES)


def _file(folder: Path, name: str) -> Response:
    """Only our own pages are shown by a browser: another output may be the copy of an upload."""
    path = folder / name
    plain = name.isprintable() and not any(sign in name for sign in "\\:")
    inside = all(part and not part.startswith(".") for part in name.split("/"))
    if not (plain and inside and os.access(path, os.R_OK) and path.is_file()):
        raise HTTPException(404, "The job has no such file.")
    if path.name in (REPORT, INDEX):
        return FileResponse(path, headers={"Content-Security-Policy": _report_policy()})
    if path.name == RESULT:
        return FileResponse(path)
    return FileResponse(path, media_type=BYTES, filename=path.name)


@cache
def _report_policy() -> str:
    script = environment().get_template("sort.js").render()
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    return (
        "default-src 'none'; img-src data:; style-src 'unsafe-inline';"
        f" script-src 'sha256-{digest}'; frame-ancestors 'self'"
    )
