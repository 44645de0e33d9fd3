"""Checking the result against the values that a case expects."""

from collections.abc import Mapping
from typing import Any

from structcheck.case import units
from structcheck.case.common import Case, Expectation
from structcheck.case.paths import get_path
from structcheck.case.table import fold
from structcheck.errors import CaseError, located

# A result key ends in its unit.
KEY_UNITS = {
    "_L_min": (units.FLOW, "L/min"),
    "_Nmm": (units.MOMENT, "N*mm"),
    "_Nm": (units.MOMENT, "N*m"),
    "_N": (units.FORCE, "N"),
    "_MPa": (units.STRESS, "MPa"),
    "_mm": (units.LENGTH, "mm"),
    "_kg": (units.MASS, "kg"),
    "_deg": (units.ANGLE, "deg"),
    "_rpm": (units.ROTATION, "rpm"),
    "_s": (units.TIME, "s"),
    "_W": (units.POWER, "W"),
    "_J": (units.MOMENT, "J"),
    "_percent": (units.RATIO, "percent"),
}


def rate_expectations(case: Case, result: Mapping[str, Any]) -> list[dict[str, Any]]:
    rows = []
    for index, expectation in enumerate(case.table.expect):
        with located(under=f"expect.{index}"):
            rows.append(_rate(expectation, result))
    return rows


def _rate(expectation: Expectation, result: Mapping[str, Any]) -> dict[str, Any]:
    try:
        found = get_path(result, expectation.result)
    except CaseError as error:
        raise CaseError(f"{expectation.result}: {error.message}", "result") from None
    if found is None or isinstance(found, Mapping | list):
        raise CaseError(f"{expectation.result} is not a single value; name one inside it", "result")
    if isinstance(found, str | bool):
        expected, unit, tolerance = expectation.value, "", 0.5
        if not isinstance(expected, str | bool):
            raise CaseError(
                f"{expectation.result} is not a number; expect text, or true or false", "value"
            )
        difference = float(fold(str(found)) != fold(str(expected)))
    else:
        dimension, unit = _unit_of(expectation.result)
        with located(under="value"):
            expected = _read(expectation.value, dimension, unit)
        with located(under="tolerance"):
            tolerance = _tolerance(expectation.tolerance, expected, dimension, unit)
        difference = abs(found - expected)
    utilization = min(difference / tolerance, 1e9)
    return {
        "id": "expect",
        "member": expectation.result,
        "demand": difference,
        "capacity": tolerance,
        "unit": unit,
        "utilization": utilization,
        "status": "pass" if utilization <= 1 else "fail",
        "source": expectation.source,
        "expected": expected,
        "found": found,
    }


def _unit_of(path: str) -> tuple[units.Dimension, str]:
    for key in reversed(path.split(".")):
        for suffix, unit in KEY_UNITS.items():
            if key.lower().endswith(suffix.lower()):
                return unit
    return units.RATIO, ""


def _read(value: Any, dimension: units.Dimension, unit: str) -> float:
    """In the result key's unit, which is also that of a bare number."""
    if dimension is units.RATIO and unit:
        return units.read_quantity(str(value).removesuffix("%"), dimension)
    return units.read_quantity(value, dimension, unit) / units.unit_factor(unit, dimension)


def _tolerance(given: Any, expected: float, dimension: units.Dimension, unit: str) -> float:
    if str(given).strip().endswith("%"):
        tolerance = units.read_quantity(given, units.RATIO) * abs(expected)
    elif unit and not units.split_quantity(str(given))[1]:
        raise CaseError(
            f'{given} could be a share or an amount; write "{given} {unit}" or a percentage, as in'
            ' "1 %"'
        )
    else:
        tolerance = _read(given, dimension, unit)
    if tolerance <= 0:
        raise CaseError(f'leaves no room; give a positive amount, as in "0.1 {unit}"')
    return tolerance
