"""The little of each result that the summary of a batch keeps."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from structcheck.case.table import printable
from structcheck.report import summary

STANDINGS = ("pass", "valid", "fail", "invalid", "inconclusive", "error")


@dataclass(frozen=True, slots=True)
class Row:
    """`verdict` is that of the design. `standing` is what the batch judges the row by.

    The two are the same, except in a validation: there a row is valid or invalid.
    """

    verdict: str
    standing: str
    message: str
    name: str = ""
    folder: str = ""
    cells: tuple[str, ...] = ()
    title: str = ""
    mass_kg: float | None = None
    utilization: float | None = None
    governing: str = ""
    expectations: tuple[Mapping[str, Any], ...] = ()
    bad_input: bool = False
    report: bool = False
    lightest: bool = False


@dataclass(frozen=True)
class Overview:
    """`columns` are the titles of the rows' cells."""

    title: str
    rows: Sequence[Row]
    columns: tuple[str, ...] = ()
    validation: bool = False
    note: str = ""

    @cached_property
    def counts(self) -> Counter[str]:
        return Counter(row.standing for row in self.rows)

    @property
    def standing(self) -> str:
        """The worst of the rows'. An error comes first: it leaves the batch unfinished."""
        order = ("error", "invalid", "fail", "inconclusive", "valid", "pass")
        return next(standing for standing in order if self.counts[standing])

    @property
    def tally(self) -> str:
        parts = ", ".join(f"{self.counts[s]} {s}" for s in STANDINGS if self.counts[s])
        return f"{len(self.rows)} case{'s' * (len(self.rows) > 1)}: {parts}"

    @property
    def lightest(self) -> Row | None:
        return next((row for row in self.rows if row.lightest), None)


def error_row(cause: str, *, bad_input: bool) -> Row:
    return Row("error", "error", printable(cause)[:1000], bad_input=bad_input)


def result_row(result: Mapping[str, Any], *, validation: bool) -> Row:
    worst = result["governing"] and summary.most_utilized(result)
    row = Row(
        verdict=result["verdict"],
        standing=result["verdict"],
        message=printable(" ".join(summary.reasons(result))),
        title=result["name"],
        mass_kg=result["mass_kg"],
        utilization=result["utilization"],
        governing=f"{worst['id']} of {worst['member']}" if worst else "",
    )
    if not validation:
        return row
    expectations = tuple(check for check in result["checks"] if check["id"] == "expect")
    faults = [
        f"{check['member']} is {figure(check['found'])}, but {check['source']} gives"
        f" {figure(check['expected'])} {check['unit']}".rstrip()
        + "."
        for check in expectations
        if check["status"] != "pass"
    ]
    disputed = [
        f"{c['quantity']} of {c['member']}" for c in result["comparisons"] if not c["agrees"]
    ]
    if disputed:
        faults.append(f"The methods disagree on the {', '.join(dict.fromkeys(disputed))}.")
    if not expectations:
        faults.append(f"No expected value could be compared. {row.message}")
    return replace(
        row,
        standing="invalid" if faults else "valid",
        message=printable(" ".join(faults)),
        expectations=expectations,
    )


def figure(value: Any) -> str:
    """An expected value may also be a word, or true or false. Six digits suit a tight tolerance."""
    return str(value).lower() if isinstance(value, str | bool) else f"{value:.6g}"
