"""What the routes answer with. The descriptions become part of the OpenAPI document."""

from datetime import datetime
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field

JobType = Literal["verify", "optimize", "batch"]
Status = Literal["queued", "running", "done", "error", "canceled"]
Verdict = Literal["pass", "fail", "inconclusive", "error"]


class Fault(BaseModel):
    """One thing that is wrong with the input."""

    message: str = Field(description="What is wrong, and the cure.")
    file: str = ""
    key: str = Field("", description="The dotted path in the case, or the field of the request.")
    line: int | None = Field(None, description="The key's line in the case, counted from 1.")


class Refusal(BaseModel):
    """Why a request was not carried out."""

    detail: str
    errors: list[Fault] = []


class Step(BaseModel):
    """How far a running job is with its present task."""

    task: str
    done: int
    total: int


class Job(BaseModel):
    """A job that was accepted."""

    id: str
    type: JobType
    name: str
    status: Status = Field(description="A job that is done has a verdict, which may be fail.")
    progress: Step | None = None
    verdict: Verdict | None = Field(None, description="Of a batch, that of its worst row.")
    mass_kg: float | None = Field(None, description="Of a batch, that of its lightest pass.")
    utilization: float | None = None
    message: str = Field("", description="The outcome in words, or the cause of an error.")
    submitted: datetime
    started: datetime | None = None
    finished: datetime | None = None


class Input(BaseModel):
    """A file that was submitted."""

    field: Literal["case", "files", "variants"]
    name: str


class Files(BaseModel):
    """The files of a job."""

    inputs: list[Input]
    outputs: list[str] = Field(description="Paths below files/. Empty until the job is done.")


class CaseResult(BaseModel):
    """result.json of a verify or optimize job. It has more keys, which depend on the kind."""

    model_config = ConfigDict(extra="allow")

    format: int
    kind: str
    name: str
    verdict: Verdict
    reasons: list[str]
    mass_kg: float
    utilization: float
    checks: list[dict[str, Any]]
    comparisons: list[dict[str, Any]]
    not_checked: list[dict[str, Any]]
    provenance: dict[str, Any]


class BatchResult(BaseModel):
    """The outcome of a batch job."""

    verdict: Verdict
    rows: list[dict[str, Any]] = Field(description="The rows of summary.csv.")


class Preview(BaseModel):
    """A case that was checked and drawn, but not solved."""

    errors: list[Fault] = []
    warnings: list[str] = []
    drawing: str | None = Field(None, description="SVG, unless the case has errors.")
    caption: str = ""


class Example(BaseModel):
    """A shipped case."""

    name: str
    kind: str
    title: str
    files: list[str] = Field(description="The case, and then the files that it refers to.")


class Limits(BaseModel):
    """What this service accepts, and what it grants one case."""

    body_bytes: int
    files: int
    variants: int
    queued_jobs: int
    seconds: float
    memory_GB: float
    workers: int
