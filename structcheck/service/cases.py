"""The routes that help to write a case: examples, the schema, a preview and the limits."""

from functools import cache
from typing import Annotated, Any

from fastapi import APIRouter, File, HTTPException, Response, UploadFile
from pydantic.json_schema import GenerateJsonSchema, models_json_schema

from structcheck.examples import list_examples
from structcheck.machines.kinds import KINDS, table_of
from structcheck.service import tasks
from structcheck.service.intake import read_submission
from structcheck.service.jobs import BYTES, Here, References, refusals
from structcheck.service.schemas import Example, Limits, Preview
from structcheck.service.settings import LARGEST_BODY, MOST_FILES, MOST_VARIANTS

router = APIRouter(prefix="/v1")


@router.get("/examples")
def get_examples() -> list[Example]:
    """The shipped cases."""
    return [
        Example(name=each.name, kind=each.kind, title=each.title, files=[*each.files()])
        for each in list_examples().values()
    ]


@router.get("/examples/{name}/{file}", response_class=Response, responses=refusals(404, 422))
def get_example_file(name: str, file: str) -> Response:
    """One file of a shipped case."""
    example = list_examples().get(name)
    files = example.files() if example else {}
    if file not in files:
        raise HTTPException(404, "There is no such example or file.")
    return Response(files[file], media_type=BYTES)


@router.get("/schema")
def get_schema() -> dict[str, Any]:
    """The JSON Schema of a case, with one branch for each kind."""
    return _case_schema()


@router.post("/preview", responses=refusals(413, 422, 429))
async def preview_case(
    service: Here,
    case: Annotated[UploadFile | str, File(description="TOML or JSON, as a file or as text.")],
    files: References = None,
) -> Preview:
    """Check a case and draw it, without solving. What is wrong with it is part of the answer."""
    submission = await read_submission("verify", {"case": [case], "files": files or []})
    return await service.drawings.ask(tasks.preview, submission)


@router.get("/limits")
async def get_limits(service: Here) -> Limits:
    """The limits in force."""
    settings = service.settings
    return Limits(
        body_bytes=LARGEST_BODY,
        files=MOST_FILES,
        variants=MOST_VARIANTS,
        queued_jobs=settings.queue,
        seconds=settings.allowance.seconds,
        memory_GB=settings.allowance.gigabytes,
        workers=settings.workers,
    )


class _WithoutDefaults(GenerateJsonSchema):
    """A table's defaults are in the model's units, and not as a case would write them."""

    def default_schema(self, schema: Any) -> dict[str, Any]:
        return self.generate_inner(schema["schema"])


@cache
def _case_schema() -> dict[str, Any]:
    references, definitions = models_json_schema(
        [(table_of(kind), "validation") for kind in KINDS], schema_generator=_WithoutDefaults
    )
    return {
        "$schema": GenerateJsonSchema.schema_dialect,
        "title": "structcheck case",
        "oneOf": [
            references[table_of(kind), "validation"] | {"properties": {"kind": {"const": kind}}}
            for kind in KINDS
        ],
        **definitions,
    }
