"""What a search needs to know of a design, and the slow way to get it."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Protocol, TypeAlias

import numpy as np

from structcheck.checks.check import Check, Outcome
from structcheck.errors import CaseError
from structcheck.model.numbers import Array, Real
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
    for key, used in _utilizations(outcomes):
        worst[key] = max(float(used.max()), worst.get(key, 0.0))
    return worst


def worst_by_state(outcomes: Iterable[Outcome], states: int) -> dict[Key, Array]:
    """The same in each of so many states."""
    worst: dict[Key, Array] = {}
    for key, used in _utilizations(outcomes):
        used = used.reshape(-1, used.shape[-1]).max(axis=0)
        worst[key] = np.maximum(used, worst.get(key, np.zeros(states)))
    return worst


def _utilizations(outcomes: Iterable[Outcome]) -> Iterator[tuple[Key, Array]]:
    for check in outcomes:
        if isinstance(check, Check):
            yield (
                (check.id, check.member),
                np.atleast_1d(check.utilization * (1 + check.uncertainty)),
            )
