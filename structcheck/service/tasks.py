"""What worker processes do with a submission. The server itself never parses an upload."""

import json
from contextlib import closing, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import NamedTuple

from structcheck.batch.entries import Batch, Entry, Source, of_variants
from structcheck.batch.folders import RESULT
from structcheck.batch.parcel import Parcel, base_name, unpacked
from structcheck.batch.run import run_batch
from structcheck.batch.summaries import records
from structcheck.batch.workers import Allowance, Pool
from structcheck.case.text import LARGEST_CASE, decode
from structcheck.case.units import dimension_of
from structcheck.errors import CaseError, located
from structcheck.machines.kinds import KINDS, table_of
from structcheck.model.mechanism import Mechanism
from structcheck.model.plate import Plate
from structcheck.outputs import render_files, write_files
from structcheck.plane.grading import check_size
from structcheck.report import summary
from structcheck.service.lines import line_of
from structcheck.service.schemas import Fault, Preview
from structcheck.service.settings import MOST_VARIANTS
from structcheck.studies.findings import Progress
from structcheck.verification.run import verify_case


class Upload(NamedTuple):
    field: str
    name: str
    content: bytes


class Outcome(NamedTuple):
    message: str
    verdict: str | None = None
    mass_kg: float | None = None
    utilization: float | None = None


@dataclass(frozen=True)
class Submission:
    type: str
    uploads: tuple[Upload, ...]

    def of(self, field: str) -> list[Upload]:
        return [upload for upload in self.uploads if upload.field == field]

    def source(self, case: Upload) -> Source:
        if len(case.content) > LARGEST_CASE:
            raise CaseError(
                f"is larger than the limit of {LARGEST_CASE / 1e6:g} MB", file=case.name
            )
        return Source.parse(case.name, case.content, self._fetch)

    def parcel(self, case: Upload | None = None) -> Parcel:
        return self.source(case or self.of("case")[0]).pack()

    def batch(self) -> Batch:
        cases = self.of("case")
        for table in self.of("variants"):
            return of_variants(self.source(cases[0]), table.content, table.name, most=MOST_VARIANTS)
        entries = [Entry(Path(case.name).stem, partial(self.parcel, case)) for case in cases]
        return Batch("Batch of cases", len(entries), lambda: entries)

    def _fetch(self, name: str) -> bytes:
        """An upload has no folder, so only the last part of the name counts."""
        for upload in self.of("files"):
            if upload.name.casefold() == base_name(name).casefold():
                return upload.content
        raise CaseError("was not uploaded, and a case can refer to no other file; upload it too")


def warm_up(nothing: None, progress: Progress) -> None:
    """Load what a check needs, so that the first client does not wait for it."""
    for kind in KINDS:
        table_of(kind).model_rebuild()
    dimension_of("mm")


def check(submission: Submission, progress: Progress) -> str | list[Fault]:
    """The name for the job, or what is wrong with it."""
    try:
        if submission.type == "batch":
            return submission.batch().title
        with unpacked(submission.parcel()) as case:
            if submission.type == "optimize" and case.table.optimize is None:
                raise CaseError("is missing; add an [optimize] table", "optimize", case.file)
            with located(file=case.file):
                _check_size(case.design.model)
            return case.name
    except CaseError as error:
        return _faults(error, submission)


def _check_size(model: object) -> None:
    parts = {"": model.part} if isinstance(model, Plate) else {}
    if isinstance(model, Mechanism):
        parts = {member.name: member.part for member in model.members}
    for name, part in parts.items():
        with located(under=name):
            check_size(part)


def preview(submission: Submission, progress: Progress) -> Preview:
    from structcheck.report.sketch import sketch

    try:
        with unpacked(submission.parcel()) as case, located(file=case.file):
            picture, warnings = sketch(case), [*case.design.warnings]
    except CaseError as error:
        return Preview(errors=_faults(error, submission))
    return Preview(warnings=warnings, drawing=picture.svg, caption=picture.caption)


def perform(order: tuple[Submission, Path, Allowance], progress: Progress) -> Outcome:
    """Write the job's outputs into the folder."""
    submission, folder, allowance = order
    if submission.type == "batch":
        return _perform_batch(submission.batch(), folder, allowance, progress)
    with unpacked(submission.parcel()) as case:
        if submission.type == "optimize":
            from structcheck.optimizer.run import optimize_case

            optimization = optimize_case(case, progress)
            result = optimization.verification.document
            files, message = optimization.files(["html"], progress), summary.saving(result)
        else:
            verification = verify_case(case, progress)
            result = verification.document
            files = render_files(verification, ["html"], progress)
            message = summary.headline(result)
    write_files(folder, files)
    return Outcome(message, result["verdict"], result["mass_kg"], result["utilization"])


def _perform_batch(batch: Batch, folder: Path, allowance: Allowance, progress: Progress) -> Outcome:
    """In one further process, so that a batch takes one worker's share, and a crash one row."""
    with closing(Pool(1, allowance)) as pool:
        overview = run_batch(batch, folder, pool, progress)
    result = {"verdict": overview.standing, "rows": [*records(overview)]}
    write_files(folder, {RESULT: json.dumps(result, indent=1)})
    best = overview.lightest
    figures = (best.mass_kg, best.utilization) if best else (None, None)
    return Outcome(f"{overview.tally}.", overview.standing, *figures)


def _faults(error: CaseError, submission: Submission) -> list[Fault]:
    text = None
    for case in submission.of("case"):
        with suppress(CaseError):
            text = decode(case.content) if case.name == error.file else text
    faults = [
        Fault(
            message=each.message,
            file=error.file,
            key=each.key,
            line=line_of(text, each) if text else None,
        )
        for each in (error, *error.others)
    ]
    return sorted(faults, key=lambda fault: (fault.line is None, fault.line))
