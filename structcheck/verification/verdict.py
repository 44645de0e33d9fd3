"""Pass, fail or inconclusive, and why."""

from collections.abc import Mapping, Sequence
from typing import Any

from structcheck.studies.comparison import Comparison
from structcheck.verification.rating import number

Row = Mapping[str, Any]


def reach_verdict(checks: Sequence[Row], doubts: Sequence[str]) -> tuple[str, list[str]]:
    """A check that is exceeded decides; otherwise any doubt does. Each member gets one reason."""
    exceeded: dict[str, list[Row]] = {}
    for row in checks:
        if row["status"] == "fail":
            exceeded.setdefault(row["member"], []).append(row)
    if exceeded:
        return "fail", [*map(_exceeded, exceeded.values()), *doubts]
    return ("inconclusive" if doubts else "pass"), list(doubts)


def list_doubts(
    checks: Sequence[Row], omissions: Sequence[Row], comparisons: Sequence[Comparison]
) -> list[str]:
    doubts = [
        f"The methods disagree on the {c.quantity} of {c.member}: {c.methods} differ by "
        f"{number(c.difference_percent)} %, and {c.tolerance_percent:g} % is allowed."
        for c in comparisons
        if not c.agrees
    ]
    doubts += [
        f"{row['id']} of {row['member']} is undecided: {row['note']}."
        for row in checks
        if row["status"] == "inconclusive"
    ]
    blocked: dict[str, list[Row]] = {}
    for row in omissions:
        if row["blocks_pass"]:
            blocked.setdefault(row["reason"], []).append(row)
    for reason, rows in blocked.items():
        ids, members = (
            ", ".join(dict.fromkeys(filter(None, (row[key] for row in rows))))
            for key in ("id", "member")
        )
        doubts.append(
            f"Not checked{f' for {members}' if members else ''}: {ids}, because {reason}."
        )
    return doubts


def governing(checks: Sequence[Row], members: Sequence[str]) -> Row | None:
    """The most utilized check; one that a member fails goes before any other."""
    failing = [row for row in checks if row["status"] == "fail" and row["member"] in members]
    return max(failing or checks, key=lambda row: row["utilization"], default=None)


def _exceeded(rows: Sequence[Row]) -> str:
    row, *others = rows
    unit = f" {row['unit']}".rstrip()
    if row["id"] == "expect":
        found, expected = (
            v if isinstance(v, str | bool) else number(v) for v in (row["found"], row["expected"])
        )
        return f"{row['member']} is {found}, but {row['source']} expects {expected}{unit}."
    amounts = f"{number(row['demand'])} against {number(row['capacity'])}{unit}"
    also = "".join(f", {other['id']} ({number(other['utilization'])} ×)" for other in others)
    cure = f"; {row['note']}" if row["note"] else ""
    return f"{row['member']} fails {row['id']} ({amounts}){also}{cure}."
