"""Each check at its worst, as a row of the result."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from structcheck.checks.check import Check, Omission, Outcome

_INPUT = re.compile(r"\{([^{}]+)\}")
_REMARK = re.compile(r", with |, for | from | on ")


def number(value: float) -> str:
    """Four significant digits, without an exponent in the range that engineers read."""
    if value and not 1e-3 <= abs(value) < 1e7:
        return f"{value:.4g}"
    return np.format_float_positional(float(f"{value:.4g}") + 0.0, trim="-")


def rate_checks(
    outcomes: Iterable[Outcome], place: Callable[[int], Mapping[str, Any]]
) -> list[dict[str, Any]]:
    """One row for each id and member."""
    rows: dict[tuple[str, str], list[dict[str, Any]]] = {}
    for check in outcomes:
        if isinstance(check, Check):
            rows.setdefault((check.id, check.member), []).append(_rate(check, place))
    return [_worst(alike) for alike in rows.values()]


def _worst(rows: Sequence[dict[str, Any]]) -> dict[str, Any]:
    """The most utilized. It does not pass while another is undecided."""
    worst = max(rows, key=lambda row: row["utilization"])
    doubts = [row["note"] for row in rows if row["status"] == "inconclusive"]
    if doubts and worst["status"] == "pass":
        return worst | {"status": "inconclusive", "note": doubts[0]}
    return worst


def list_omissions(outcomes: Iterable[Outcome]) -> list[dict[str, Any]]:
    """One row for each id and reason, naming all the members that it holds for."""
    members: dict[tuple[str, str, bool], dict[str, None]] = {}
    for omission in outcomes:
        if isinstance(omission, Omission):
            members.setdefault((omission.id, omission.reason, omission.blocks), {})[
                omission.member
            ] = None
    return [
        {
            "id": check_id,
            "member": ", ".join(filter(None, names)),
            "reason": reason,
            "blocks_pass": blocks,
        }
        for (check_id, reason, blocks), names in members.items()
    ]


def _rate(check: Check, place: Callable[[int], Mapping[str, Any]]) -> dict[str, Any]:
    utilization, *arrays = np.broadcast_arrays(
        check.utilization, check.demand, check.capacity, *check.inputs.values()
    )
    at = np.unravel_index(utilization.argmax(), utilization.shape)
    demand, capacity, *values = (float(array[at]) for array in arrays)
    inputs, ratio = dict(zip(check.inputs, values, strict=True)), float(utilization[at])
    doubt = check.doubt
    if not doubt and ratio <= 1 < ratio * (1 + check.uncertainty):
        doubt = (
            f"the limit lies within the result's error of {100 * check.uncertainty:.2g} %; leave"
            " more margin"
        )
    status = "fail" if ratio > 1 else "inconclusive" if doubt else "pass"
    state = int(at[-1]) if at else check.state
    return {
        "id": check.id,
        "member": check.member,
        "demand": demand,
        "capacity": capacity,
        "unit": check.unit,
        "utilization": ratio,
        "status": status,
        "source": check.source,
        "formula": _INPUT.sub(r"\1", check.formula),
        "worked": _worked(check.formula, inputs),
        "loads": "service" if check.load_factor is None else "factored",
        "load_factor": check.load_factor or 1.0,
        **({} if state is None else place(state)),
        "note": {"fail": check.cure, "inconclusive": doubt}.get(status, ""),
    }


def _worked(formula: str, inputs: Mapping[str, float]) -> str:
    """The formula with its numbers; in a remark after it, each keeps its name."""
    if not _INPUT.search(formula):
        return ""
    found = _REMARK.search(formula)
    cut = found.start() if found else len(formula)
    main = _INPUT.sub(lambda name: number(inputs[name[1]]), formula[:cut])
    return main + _INPUT.sub(lambda name: f"{name[1]} = {number(inputs[name[1]])}", formula[cut:])
