"""Verifying one case."""

import math
import platform
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import cache
from importlib import import_module, metadata
from types import ModuleType
from typing import Any

from structcheck.case.common import Case
from structcheck.case.materials import CustomMaterial
from structcheck.case.table import Table, fold, nearest
from structcheck.checks.check import Check, Omission, Outcome, Rule, selects, wanted
from structcheck.errors import CaseError, located
from structcheck.model.rules import Limits
from structcheck.studies.findings import Findings, Progress, silent
from structcheck.verification.expectations import rate_expectations
from structcheck.verification.rating import list_omissions, rate_checks
from structcheck.verification.verdict import governing, list_doubts, reach_verdict
from structcheck.version import VERSION

RESULT_FORMAT = 1
LIBRARIES = ("numpy", "scipy", "anastruct", "gmsh", "cvxopt")


@dataclass(frozen=True)
class Verification:
    """`document` is the content of result.json."""

    case: Case
    findings: Findings
    document: Mapping[str, Any]


def study_name(case: Case) -> str:
    """A model's study, and its pages of the report, are named like the module that defines it."""
    return type(case.design.model).__module__.rpartition(".")[2]


def study_of(case: Case) -> ModuleType:
    """The module with `examine` and `RULES` for the case's model."""
    return import_module(f"structcheck.studies.{study_name(case)}")


def verify_case(case: Case, progress: Progress = silent) -> Verification:
    study, rules = study_of(case), case.design.rules
    with located(file=case.file):
        _check_selection(rules.limits, study.RULES)
        findings: Findings = study.examine(case.design.model, rules, progress)
        return Verification(case, findings, _document(case, findings, study.RULES))


def _document(case: Case, findings: Findings, rules: Sequence[Rule]) -> dict[str, Any]:
    checks = rate_checks(findings.outcomes, findings.place)
    order = {rule.__name__: k for k, rule in enumerate(rules)}
    checks.sort(key=lambda row: order.get(row["id"], len(order)))
    omissions = list_omissions(
        [*findings.outcomes, *_left_out(case.design.rules.limits, rules, findings.outcomes)]
    )
    doubts = [*findings.doubts, *list_doubts(checks, omissions, findings.comparisons)]
    if not checks and not doubts:
        doubts.append("No check was run; see limits.only and limits.skip.")
    values = dict(findings.values)
    if doubts and "largest_load" in values:
        values["largest_load"] = None
    worst = governing(checks, list(values.get("members", ())))
    verdict, reasons = reach_verdict(checks, doubts)
    document = _plain(
        {
            "format": RESULT_FORMAT,
            "kind": case.kind,
            "name": case.name,
            "verdict": verdict,
            "reasons": reasons,
            "mass_kg": findings.mass,
            "utilization": max((row["utilization"] for row in checks), default=0.0),
            "governing": worst,
            "warnings": [
                *case.design.warnings,
                *dict.fromkeys(_odd_materials(case.table)),
                *findings.warnings,
                *_odd_limits(case.design.rules.limits, findings),
                *_odd_names(values.get("load_cases", ())),
            ],
            "checks": checks,
            "not_checked": omissions,
            "comparisons": [asdict(c) | {"agrees": c.agrees} for c in findings.comparisons],
            **values,
            "assumptions": [*findings.assumptions, *case.design.assumptions],
            "provenance": {
                "versions": versions(),
                "case_sha256": case.digest,
                "files": case.design.files,
                "seeds": {},
            },
        }
    )
    if findings.evidence is not None:  # otherwise there is no result to hold them against
        document["checks"] += rate_expectations(case, document)
        document["verdict"], document["reasons"] = reach_verdict(document["checks"], doubts)
    return dict(document)


def _check_selection(limits: Limits, rules: Sequence[Rule]) -> None:
    ids = [rule.__name__ for rule in rules]
    groups = {
        word
        for check_id in ids
        for word in check_id.split("_")
        if sum(word in other for other in ids) > 2
    }
    for key, words in (("only", limits.only or ()), ("skip", limits.skip)):
        for word in words:
            if not any(selects(word, check_id) for check_id in ids):
                raise CaseError(
                    f'there is no check "{word}";'
                    f" {nearest(word, [*ids, *sorted(groups)], count=3)}",
                    f"limits.{key}",
                )


def _left_out(
    limits: Limits, rules: Sequence[Rule], outcomes: Sequence[Outcome]
) -> Iterator[Omission]:
    """The checks that the user excluded, and those asked for by name that could not run."""
    if excluded := [rule.__name__ for rule in rules if not wanted(rule.__name__, limits)]:
        yield Omission(", ".join(excluded), "", "limits.only or limits.skip excludes them")
    for word in limits.only or ():
        answers = [outcome for outcome in outcomes if selects(word, outcome.id)]
        if not any(isinstance(answer, Check) or answer.blocks for answer in answers):
            why = next(
                (a.reason for a in answers if isinstance(a, Omission)),
                "nothing in this case is subject to it",
            )
            yield Omission(word, "", f"{why}, though limits.only asks for it", blocks=True)


def _odd_materials(value: Any) -> Iterator[str]:
    """Wherever in the case's tables a material is given."""
    if isinstance(value, CustomMaterial):
        yield from value.oddities()
    elif isinstance(value, Table | dict | list):
        for item in value if isinstance(value, list) else dict(value).values():
            yield from _odd_materials(item)


def _odd_limits(limits: Limits, findings: Findings) -> Iterator[str]:
    checks = [o for o in findings.outcomes if isinstance(o, Check) and "fy" in o.inputs]
    for key, limit in (("stress", limits.stress), ("peak_stress", limits.peak_stress)):
        strength = min((c.inputs["fy"] for c in checks if c.id == key), default=math.inf)
        if limit and limit > strength:
            yield (
                f"limits.{key} is above the yield strength of {strength:g} MPa, where this elastic"
                " analysis no longer holds."
            )


def _odd_names(load_cases: Iterable[str]) -> Iterator[str]:
    """Letter case matters nowhere else, so such loads may have been meant to act together."""
    seen: dict[str, str] = {}
    for name in load_cases:
        if (first := seen.setdefault(fold(name), name)) != name:
            yield (
                f'"{first}" and "{name}" are separate load cases. If their loads act together,'
                " spell the name the same."
            )


@cache
def versions() -> dict[str, str]:
    found = {"structcheck": VERSION, "python": platform.python_version()}
    for library in LIBRARIES:
        try:
            found[library] = metadata.version(library)
        except metadata.PackageNotFoundError:
            continue
    return found


def _plain(value: Any) -> Any:
    """Built-in types only, and null for a number that JSON cannot hold."""
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    value = value.item() if hasattr(value, "item") else value
    return None if isinstance(value, float) and not math.isfinite(value) else value
