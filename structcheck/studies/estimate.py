"""What a search needs to know of a design, and the slow way to get it."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Protocol, TypeAlias

import numpy as np

from structcheck.checks.check import Check, Outcome
from structcheck.errors import CaseError
from structcheck.model.numbers import Real
from structcheck.model.rules import Rules
from structcheck.studies.findings import Findings, Progress, silent

Key: TypeAlias = tuple[str, str]  # a check's id and member


@dataclass(frozen=True)
class Estimate:
    """Each value is a number, or an array of `width` entries for one design after another."""

    mass: Real
    force: Real
    utilizations: Mapping[Key, Real]


class Estimator(Protocol):
    """A study offers one as `estimator(findings, previous)`, calibrated on a full solve.

    A dimension of the model may be an array that repeats each design's value `width` times.
    """

    @property
    def width(self) -> int: ...

    def __call__(self, model: Any, rules: Rules, designs: int) -> Estimate: ...


@dataclass(frozen=True)
class FullSolve:
    """For a model that has no quicker method than its study."""

    examine: Callable[[Any, Rules, Progress], Findings]
    width: int = 1

    def __call__(self, model: Any, rules: Rules, designs: int) -> Estimate:
        if designs > 1:
            raise TypeError("a full solve takes one design at a time")
        findings = self.examine(model, rules, silent)
        if findings.doubts or any(isinstance(o, Check) and o.doubt for o in findings.outcomes):
            raise CaseError("this design cannot be decided")
        force = findings.values.get("drive", {}).get("force_N", np.nan)
        return Estimate(findings.mass, force, worst_by_key(findings.outcomes))


def worst_by_key(outcomes: Iterable[Outcome]) -> dict[Key, float]:
    """Each check's largest utilization, with its uncertainty."""
    worst: dict[Key, float] = {}
    for check in outcomes:
        if isinstance(check, Check):
            key = check.id, check.member
            value = float(check.utilization.max()) * (1 + check.uncertainty)
            worst[key] = max(value, worst.get(key, 0.0))
    return worst
