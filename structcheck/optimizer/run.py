"""Optimizing one case, and writing the outcome."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from importlib import import_module
from typing import Any

from structcheck.case.common import Case
from structcheck.case.paths import get_path
from structcheck.case.text import parse
from structcheck.case.writing import without, write_case
from structcheck.errors import CaseError, located
from structcheck.machines.kinds import build_case
from structcheck.optimizer.ledger import Entry, Ledger
from structcheck.optimizer.products import cut_files, local_references
from structcheck.outputs import render_files
from structcheck.studies.findings import Progress, silent
from structcheck.verification.run import Verification, verify_case

HEADING = "Lightened by structcheck optimize. This is an ordinary case: verify it like any other."


@dataclass(frozen=True)
class Optimization:
    """`verification` is that of `text`, the optimized case.

    If no design passed, there is no text, and the verification is of the one that came closest.
    """

    ledger: Ledger
    verification: Verification
    text: str | None

    def files(
        self, formats: Collection[str] = ("html",), progress: Progress = silent
    ) -> dict[str, str | bytes]:
        from structcheck.report.optimization import before_and_after

        chapter = before_and_after(
            self.ledger.baseline.document,
            self.verification.document,
            self.ledger.trace,
            self.ledger.shapes(),
        )
        files = render_files(self.verification, formats, progress, [chapter])
        if self.text is None:
            return files
        data, referenced = local_references(self.verification.case)
        return {
            **referenced,
            **cut_files(self.verification.case),
            "optimized.toml": write_case(data, self.text, HEADING),
            **files,
        }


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
        start = _rebuilt(case, without(case.data, ("expect", "optimize")), case.text)
        ledger = Ledger(start, settings, verify_case(start, progress))
        ledger.value_of(ledger.baseline.document)
        interrupted = False
        try:
            import_module(f"{__package__}.{settings.method}").search(ledger, progress)
        except KeyboardInterrupt:
            if ledger.best is None:
                raise
            interrupted = True
    entry, text = ledger.best or ledger.closest, None
    verification = entry.verification if entry else ledger.baseline
    if ledger.best:
        text = write_case(verification.case.data, case.text, HEADING)
        with suppress(KeyboardInterrupt):  # the same values have passed once already
            verification = verify_case(_rebuilt(case, parse(text), text), progress)
    feasible = text is not None and verification.document["verdict"] == "pass"
    document = _document(
        ledger, verification.document, entry, feasible=feasible, interrupted=interrupted
    )
    return Optimization(
        ledger, replace(verification, document=document), text if feasible else None
    )


def _rebuilt(case: Case, data: Mapping[str, Any], text: str) -> Case:
    return build_case(data, case.file, case.folder, text)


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
        "before": {key: before[key] for key in ("verdict", "mass_kg", "utilization", "governing")},
        "changes": {
            path: {"before": _value_at(ledger.case, path), "after": value}
            for path, value in (entry.changes if entry else {}).items()
        },
        "notes": ledger.notes,
        "verified": [
            dict(zip(("step", "value", "utilization", "verdict"), trial, strict=True))
            for trial in ledger.trials
        ],
    }
    document = {
        **result,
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
