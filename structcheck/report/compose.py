"""Putting a report together: the verdict, the checks, the study's own pages, the inputs."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from structcheck.report import summary
from structcheck.report.blocks import Block, Bullets, Cell, Chapter, Paragraph, place_words, table
from structcheck.report.canvas import styled
from structcheck.studies.findings import Progress, silent
from structcheck.verification.rating import number
from structcheck.verification.run import Verification, study_name

COLUMNS = 8  # members side by side in the table of utilizations
SCOPE = (
    "This report states the result of a calculation under the assumptions listed. A check follows"
    " the clause that it names; the report does not certify compliance with any standard."
)


@dataclass(frozen=True)
class Report:
    title: str
    subtitle: str
    verdict: str
    headline: str
    load_cases: str
    reasons: Sequence[str]
    warnings: Sequence[str]
    not_checked: str
    figures: Mapping[str, str]
    overview: Sequence[Block]
    chapters: Sequence[Chapter]
    scope: str = SCOPE


def compose(
    verification: Verification, progress: Progress = silent, first: Sequence[Chapter] = ()
) -> Report:
    """`first` are chapters to put before all others."""
    result, overview, own = verification.document, [], []
    if verification.findings.evidence is not None:
        pages = import_module(f"structcheck.report.pages.{study_name(verification.case)}")
        with styled():
            overview = pages.overview(verification)
            for chapter in pages.chapters(verification):
                own.append(chapter)
                progress("report", len(own), max(len(own), len(result.get("members", ())) + 3))
    chapters = [
        *first,
        _checks(result),
        _expectations(result),
        *own,
        _comparison(result),
        *_record(verification),
    ]
    return Report(
        title=result["name"],
        subtitle=(
            f"Structural verification · {result['kind'].replace('_', ' ')} · structcheck"
            f" {result['provenance']['versions']['structcheck']}"
        ),
        verdict=result["verdict"],
        headline=summary.headline(result),
        load_cases=summary.load_cases_line(result),
        reasons=summary.reasons(result),
        warnings=result["warnings"],
        not_checked=summary.not_checked_line(result),
        figures=summary.key_figures(result),
        overview=overview,
        chapters=[chapter for chapter in chapters if chapter.blocks],
    )


def _utilization(row: Mapping[str, Any]) -> Cell:
    value = row["utilization"]
    shown = f"{value:.2f}" if value < 1000 else "> 999"
    return Cell(shown, "" if row["status"] == "pass" else row["status"], row["status"])


def _checks(result: Mapping[str, Any]) -> Chapter:
    by_id: dict[str, dict[str, Any]] = {}
    for row in result["checks"]:
        if row["id"] != "expect":
            by_id.setdefault(row["id"], {})[row["member"]] = row
    if not by_id:
        return Chapter("Checks", [])
    worst = [max(rows.values(), key=lambda row: row["utilization"]) for rows in by_id.values()]
    rows = [
        [
            Cell(row["id"].replace("_", " "), row["source"]),
            Cell(row["member"].replace("_", " "), place_words(row)),
            Cell(row["worked"], row["formula"]) if row["worked"] else row["formula"],
            Cell(
                f"{number(row['demand'])} / {number(row['capacity'])}",
                ", ".join(filter(None, (row["unit"], row["loads"]))),
                "number",
            ),
            _utilization(row),
        ]
        for row in worst
    ]
    blocks: list[Block] = [
        Paragraph(
            "Each rule where it is most utilized. Formulas are in N, mm and MPa. Factored loads are"
            " the service loads times γF."
        ),
        table(
            ["Check", "Where", "Formula", "Demand / capacity", "Utilization"],
            rows,
            (23, 17, 35, 15, 10),
        ),
    ]
    groups: dict[bool, dict[str, None]] = {}
    for rows_of_id in by_id.values():
        if len(rows_of_id) > 1:
            for name in rows_of_id:
                groups.setdefault(name in result.get("members", ()), {})[name] = None
    for names in ([*group] for group in groups.values()):
        for shown in (names[k : k + COLUMNS] for k in range(0, len(names), COLUMNS)):
            matrix = [
                [
                    check.replace("_", " "),
                    *(_utilization(found[name]) if name in found else None for name in shown),
                ]
                for check, found in by_id.items()
                if any(name in found for name in shown)
            ]
            blocks.append(
                table(["Utilization", *(name.replace("_", " ") for name in shown)], matrix)
            )
    return Chapter("Checks", blocks)


def _expectations(result: Mapping[str, Any]) -> Chapter:
    rows = [
        [
            Cell(row["member"].replace(".", ".\u200b"), row["source"]),
            row["expected"],
            row["found"],
            None if isinstance(row["found"], str | bool) else row["capacity"],
            row["unit"],
            Cell(row["status"], tone=row["status"]),
        ]
        for row in result["checks"]
        if row["id"] == "expect"
    ]
    header = ["Result", "Expected", "Found", "Tolerance", "Unit", "Status"]
    return Chapter("Expected values", [table(header, rows, (46, 12, 12, 12, 9, 9))] if rows else [])


def _comparison(result: Mapping[str, Any]) -> Chapter:
    groups: dict[tuple[str, str, bool], list[Any]] = {}
    for row in result["comparisons"]:
        groups.setdefault((row["methods"], row["quantity"], row["agrees"]), []).append(row)
    rows = []
    for (methods, quantity, agrees), group in groups.items():
        worst = max(group, key=lambda row: row["difference_percent"])
        status = Cell("agree" if agrees else "disagree", tone="pass" if agrees else "inconclusive")
        difference = Cell(f"{worst['difference_percent']:.4f}", tone="number")
        rows.append(
            [methods, quantity, worst["member"], difference, worst["tolerance_percent"], status]
        )
    blocks: list[Block] = [
        Paragraph("The largest difference of each kind, as a share of the largest value."),
        table(["Methods", "Quantity", "Largest in", "Difference, %", "Allowed, %", ""], rows),
    ]
    return Chapter("Comparison of the methods", blocks if rows else [])


def _record(verification: Verification) -> Iterator[Chapter]:
    result = verification.document
    omitted = [
        [
            row["id"].replace("_", " "),
            row["member"],
            Cell(row["reason"], "This bars a pass." * row["blocks_pass"]),
        ]
        for row in result["not_checked"]
    ]
    yield Chapter(
        "Not checked", [table(["What", "Of", "Why"], omitted, (30, 15, 55))] if omitted else []
    )
    yield Chapter("Assumptions", [Bullets(result["assumptions"])] if result["assumptions"] else [])
    inputs = [
        row
        for key, value in verification.case.data.items()
        if key != "expect"
        for row in _flatten(key, value)
    ]
    yield Chapter("Inputs", [table(["Key", "Value"], inputs, (35, 65))])
    provenance = result["provenance"]
    origin = [
        ["Case, SHA-256", provenance["case_sha256"]],
        *([f"{name}, SHA-256", digest] for name, digest in provenance["files"].items()),
        *([f"Seed of {name}", str(seed)] for name, seed in provenance["seeds"].items()),
        [
            "Software",
            ", ".join(f"{name} {version}" for name, version in provenance["versions"].items()),
        ],
    ]
    yield Chapter("Provenance", [table(["What", "Value"], origin, (22, 78))])


def _flatten(path: str, value: Any, depth: int = 0) -> Iterator[list[str]]:
    """A row for each value of a table; what lies deeper stays on one line."""
    if isinstance(value, Mapping) and depth < 1 + (
        path in ("arms", "links") or path.startswith(("arms.", "optimize."))
    ):
        for key, item in value.items():
            yield from _flatten(f"{path}.{key}", item, depth + 1)
    elif isinstance(value, list) and value and isinstance(value[0], Mapping):
        for index, item in enumerate(value):
            yield [f"{path}.{index}", _inline(item)]
    else:
        yield [path, _inline(value)]


def _inline(value: Any) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{key} = {_inline(item)}" for key, item in value.items())
    if isinstance(value, list):
        return f"[{', '.join(map(_inline, value))}]"
    return json.dumps(value) if isinstance(value, bool) else str(value)
