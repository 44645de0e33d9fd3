"""Optimizing one case, and writing the outcome."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

from structcheck.case.common import Case
from structcheck.case.paths import get_path
from structcheck.case.text import parse
from structcheck.case.writing import without, write_case
from structcheck.errors import CaseError, located
from structcheck.machines.kinds import build_case
from structcheck.model.part import Part
from structcheck.model.plate import Plate
from structcheck.optimizer.ledger import Entry, Ledger
from structcheck.optimizer.members import members_of
from structcheck.optimizer.products import cut_files, local_references
from structcheck.outputs import render_files, write_files
from structcheck.studies.findings import Progress, silent
from structcheck.verification.run import Verification, verify_case

if TYPE_CHECKING:
    from structcheck.report.blocks import Chapter

HEADING = "Lightened by structcheck optimize. This is an ordinary case: verify it like any other."


@dataclass(frozen=True)
class Optimization:
    """`verification` is that of `text`, the optimized case, and of the files that it refers to.

    If no design passed, there is no text, and the verification is of the one that came closest.
    """

    ledger: Ledger
    verification: Verification
    text: str | None
    referenced: Mapping[str, bytes]

    def files(
        self, formats: Collection[str] = ("html",), progress: Progress = silent
    ) -> dict[str, str | bytes]:
        files = render_files(self.verification, formats, progress, [self.chapter()])
        if self.text is None:
            return files
        drawings = cut_files(self.verification.case)
        return {**self.referenced, **drawings, "optimized.toml": self.text, **files}

    def chapter(self) -> "Chapter":
        """What the report opens with."""
        from structcheck.report.optimization import Reshaped, before_and_after

        ledger, shapes = self.ledger, []
        if ledger.best and ledger.best.changes:
            cases = ledger.case, ledger.best.verification.case
            shapes = [
                Reshaped(names, _part(cases[0], names[0]), _part(cases[1], names[0]), density)
                for names, density in ledger.drawings.items()
            ]
        return before_and_after(
            ledger.baseline.document, self.verification.document, ledger.trace, shapes
        )


def optimize_case(case: Case, progress: Progress = silent) -> Optimization:
    """Ctrl-C ends the search early, and keeps the best design that has passed so far."""
    with located(file=case.file):
        settings = case.table.optimize
        if settings is None:
            raise CaseError(
                'is missing; add an [optimize] table with method = "sizing", "holes" or "topology"',
                "optimize",
            )
        if settings.method != "sizing" and settings.objective != "mass":
            raise CaseError(
                f'{settings.method} can only lower the mass; use method = "sizing"',
                "optimize.objective",
            )
        # What the case expects is true of the design that it starts from.
        data = without(case.data, ("expect", "optimize"))
        start = build_case(data, case.file, case.folder, case.text)
        ledger = Ledger(start, settings, verify_case(start, progress))
        ledger.value_of(ledger.baseline.document)  # refuses an objective that the case lacks
        interrupted = False
        try:
            import_module(f"{__package__}.{settings.method}").search(ledger, progress)
        except KeyboardInterrupt:
            if ledger.best is None:
                raise
            interrupted = True
    entry = ledger.best or ledger.closest
    verification, text = entry.verification if entry else ledger.baseline, None
    referenced: dict[str, bytes] = {}
    if ledger.best:
        changed, referenced = local_references(verification.case)
        text = write_case(changed, case.text, HEADING)
        try:
            verification = _verify_as_written(text, referenced, case.file, progress)
        except KeyboardInterrupt:
            if parse(text) != changed:  # otherwise the same values have passed once already
                raise
    feasible = text is not None and verification.document["verdict"] == "pass"
    document = _document(
        ledger, verification.document, entry, feasible=feasible, interrupted=interrupted
    )
    return Optimization(
        ledger, replace(verification, document=document), text if feasible else None, referenced
    )


def _verify_as_written(
    text: str, referenced: Mapping[str, bytes], file: str, progress: Progress
) -> Verification:
    with TemporaryDirectory() as folder:
        write_files(Path(folder), referenced)
        written = build_case(parse(text), file, Path(folder), text)
    return verify_case(written, progress)


def _part(case: Case, name: str) -> Part:
    model = case.design.model
    if isinstance(model, Plate):
        return model.part
    return next(member.part for member in members_of(model) if member.name == name)


def _document(
    ledger: Ledger,
    result: Mapping[str, Any],
    entry: Entry | None,
    *,
    feasible: bool,
    interrupted: bool,
) -> dict[str, Any]:
    settings, before = ledger.settings, ledger.baseline.document
    summary = {
        "method": settings.method,
        "objective": settings.objective,
        "feasible": feasible,
        "interrupted": interrupted,
        "before": {
            **{key: before[key] for key in ("verdict", "mass_kg", "utilization", "governing")},
            **({"force_N": ledger.value_of(before)} if settings.objective == "force" else {}),
        },
        "changes": {
            path: {"before": _value_at(ledger.case, path), "after": value}
            for path, value in (entry.changes if entry else {}).items()
        },
        "notes": ledger.notes,
        "verified": ledger.trials,
    }
    document = {
        **result,
        "warnings": [*result["warnings"], *ledger.warnings],
        "optimization": summary,
        "provenance": {**result["provenance"], "seeds": {"optimize": settings.seed}},
    }
    if feasible:
        return document
    verdict = "inconclusive" if entry and result["verdict"] == "inconclusive" else "fail"
    return document | {
        "verdict": verdict,
        "reasons": [_no_design(ledger, result, entry), *result["reasons"]],
    }


def _no_design(ledger: Ledger, result: Mapping[str, Any], entry: Entry | None) -> str:
    exceeded = [row for row in result["checks"] if row["status"] == "fail"]
    if entry is None and (ledger.blocker or not exceeded):
        return (
            f"No feasible design was found: {ledger.blocker or 'no candidate could be verified'}."
            " This is the design as given."
        )
    if not exceeded:
        return "No design could be shown to pass. This is the closest, not an optimum."
    worst = max(exceeded, key=lambda row: row["utilization"])
    return (
        f"No feasible design was found: {worst['id']} of {worst['member']} blocks, and is still"
        f" exceeded by {100 * (worst['utilization'] - 1):.1f} %. This is the closest design, not an"
        " optimum."
    )


def _value_at(case: Case, path: str) -> Any:
    try:
        return get_path(case.data, path)
    except CaseError:
        return None
