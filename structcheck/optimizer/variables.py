"""The entries of `[optimize.vary]`. A search sees each as a number from 0 to 1."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from structcheck.case import units
from structcheck.case.common import Case
from structcheck.case.optimization import OptimizeTable
from structcheck.case.paths import get_path, with_path
from structcheck.case.sections import hollow_names, hollow_section
from structcheck.case.table import fold, validate
from structcheck.errors import CaseError, located
from structcheck.machines.kinds import vary
from structcheck.model.numbers import Array

MOST_VARIABLES = 40
MOST_CHOICES = 1000
HOW = 'write [low, high], or { choices = [...] }, or "catalog" for a section'


@dataclass(frozen=True)
class Range:
    """Any number from `low` to `high` in `unit`; the final one is a multiple of `step`."""

    path: str
    low: float
    high: float
    unit: str
    step: float
    own_step: bool = False

    def number(self, share: Array) -> Array:
        """On a logarithmic scale where it can be, since bounds are often far too wide."""
        if self.low > 0:
            return np.asarray(self.low * (self.high / self.low) ** share)
        return self.low + (self.high - self.low) * share

    def share(self, number: Array) -> Array:
        number = np.clip(number, self.low, self.high)
        if self.low > 0:
            return np.asarray(np.log(number / self.low) / np.log(self.high / self.low))
        return np.asarray((number - self.low) / (self.high - self.low))

    def neighbors(self, share: float, steps: Array) -> Array:
        """The multiples of the step that lie `steps` from the one just below."""
        below = np.floor(self.number(np.array(share)) / self.step + 1e-6)
        return self.share((below + steps) * self.step)

    def value(self, share: float) -> Any:
        """As a case file holds it."""
        number = float(f"{self.number(np.array(share)):.10g}")
        number = 0.0 if abs(number) < 1e-9 * self.step else number
        return f"{number:.10g} {self.unit}" if self.unit else number


@dataclass(frozen=True)
class Choice:
    """One of `options`, which are in rising order where they have one."""

    path: str
    options: Sequence[Any]

    def index(self, share: Array) -> Array:
        return np.minimum((share * len(self.options)).astype(int), len(self.options) - 1)

    def share(self, index: Array) -> Array:
        return (np.clip(index, 0, len(self.options) - 1) + 0.5) / len(self.options)

    def value(self, share: float) -> Any:
        return self.options[int(self.index(np.array(share)))]


Variable = Range | Choice


def read_variables(case: Case, settings: OptimizeTable) -> list[Variable]:
    entries = _flatten(settings.vary)
    if not 0 < len(entries) <= MOST_VARIABLES:
        raise CaseError(
            f'sizing needs 1 to {MOST_VARIABLES} paths, each as in "arms.a.section.height" = ["40'
            ' mm", "120 mm"]',
            "optimize.vary",
        )
    variables: list[Variable] = []
    for path, given in entries:
        with located(under=f'optimize.vary."{path}"'):
            for earlier in variables:
                if within(earlier.path, path):
                    raise CaseError(f"this replaces {earlier.path}, which varies too; keep one")
            variables.append(_check_path(case, _read(case, path, given, settings)))
    return variables


def current_share(case: Case, variable: Variable) -> float | None:
    """Where the case itself stands; None if that is not among what the variable allows."""
    try:
        value = get_path(case.data, variable.path)
        if isinstance(variable, Choice):
            return float(variable.share(np.array(list(variable.options).index(value))))
        number = _in_unit(case, value, variable.unit)
    except ValueError:
        return None
    return (
        float(variable.share(np.array(number))) if variable.low <= number <= variable.high else None
    )


def unit_of(case: Case, span: Range) -> str:
    """For bare numbers, the one under `[units]` that the path accepts."""
    for unit in () if span.unit else case.default_units.values():
        data = with_path(case.data, span.path, f"{span.value(0.5)} {unit}")
        with suppress(CaseError):
            validate(type(case.table), data, case.default_units)
            return unit
    return span.unit


def within(path: str, table: str) -> bool:
    """Whether the dotted path is `table` or lies in it."""
    return f"{fold(path)}.".startswith(f"{fold(table)}.")


def _flatten(table: Mapping[str, Any], under: str = "") -> list[tuple[str, Any]]:
    """Without quotes around it, TOML takes a dotted path for nested tables."""
    entries = []
    for key, value in table.items():
        if (
            isinstance(value, Mapping)
            and value
            and not {"choices", "range"} & set(map(fold, value))
        ):
            entries += _flatten(value, f"{under}{key}.")
        else:
            entries.append((under + key, value))
    return entries


def _read(case: Case, path: str, given: Any, settings: OptimizeTable) -> Variable:
    if isinstance(given, str) and fold(given) == "catalog":
        return Choice(
            path, sorted(hollow_names(), key=lambda name: float(hollow_section(name).build().area))
        )
    table = {fold(key): value for key, value in given.items()} if isinstance(given, Mapping) else {}
    if set(table) == {"choices"} or (isinstance(given, list) and not _is_pair(given)):
        options = table.get("choices", given)
        if not isinstance(options, list) or not 0 < len(options) <= MOST_CHOICES:
            raise CaseError(f"give a list of 1 to {MOST_CHOICES} choices")
        _check_options(case, path, options)
        return Choice(path, options)
    bounds = table.get("range", given)
    if not _is_pair(bounds) or not set(table) <= {"range", "step"}:
        raise CaseError(HOW)
    unit = units.split_quantity(str(bounds[0]))[1] or units.split_quantity(str(bounds[1]))[1]
    low, high = (_in_unit(case, bound, unit) for bound in bounds)
    if low >= high:
        raise CaseError(
            f"the lower bound, {bounds[0]}, is not below the upper, {bounds[1]}; swap or widen them"
        )
    if "step" in table:
        step = _in_unit(case, table["step"], unit)
        if not 0 < step <= high - low:
            raise CaseError("must be positive and fit between the bounds", "step")
    else:
        step = _default_step(unit or case.default_units.get("length", ""), high - low, settings)
    return Range(path, low, high, unit, step, own_step="step" in table)


def _check_options(case: Case, path: str, options: Sequence[Any]) -> None:
    """A search passes over what cannot be built, so it would hide an option that is misspelled."""
    for option in options:
        try:
            validate(type(case.table), with_path(case.data, path, option), case.default_units)
        except CaseError as error:
            if error.valid is False and within(error.key, path):
                raise CaseError(f"{error.key}: {error.message}") from None


def _is_pair(given: Any) -> bool:
    try:
        return (
            isinstance(given, list)
            and len([units.split_quantity(str(bound)) for bound in given]) == 2
        )
    except CaseError:
        return False


def _in_unit(case: Case, value: Any, unit: str) -> float:
    dimension = units.dimension_of(unit or units.split_quantity(str(value))[1])
    default = case.default_units.get(dimension.name, "")
    return units.read_quantity(value, dimension, default) / units.unit_factor(
        unit or default, dimension
    )


def _default_step(unit: str, span: float, settings: OptimizeTable) -> float:
    """The step for lengths; by default in inches, and for other quantities, a round number."""
    if units.dimension_of(unit) is units.LENGTH:
        factor = units.unit_factor(unit, units.LENGTH)
        metric = np.isclose(np.log10(factor), round(np.log10(factor)))
        step = settings.step / factor
        if not metric and "step" not in settings.model_fields_set:
            step = 10 ** np.floor(np.log10(step))
        if step <= span / 2:
            return float(step)
    return float(10 ** np.floor(np.log10(span / 200)))


def _counts(span: Range) -> Choice:
    """The whole numbers in the range that are multiples of its own step, if it has one."""
    step = max(round(span.step), 1) if span.own_step else 1
    first = step * int(np.ceil(span.low / step))
    counts = range(first, int(span.high) + 1, step)[:MOST_CHOICES]
    return Choice(span.path, list(counts) or [span.low])


def _check_path(case: Case, variable: Variable) -> Variable:
    """Some value must give a valid case. A count becomes a choice among whole numbers."""
    errors = []
    for share in (0.5137, 0.0, 1.0, 0.25, 0.75):
        try:
            vary(case, {variable.path: variable.value(share)})
        except CaseError as error:
            if isinstance(variable, Range) and "whole number" in error.message:
                return _check_path(case, _counts(variable))
            errors.append(error)
        else:
            return variable
    # An error that is the same for every value is in the path or the unit. Others may go away
    # when the remaining variables move too.
    if "unknown" in errors[0].message or errors[0].valid is False:
        raise CaseError(f"{errors[0].key}: {errors[0].message}")
    return variable
