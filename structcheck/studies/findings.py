"""What a study hands over for the verdict."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from structcheck.checks.check import Outcome
from structcheck.studies.comparison import Comparison

# Told what is being done, how many steps are finished, and how many there are.
Progress: TypeAlias = Callable[[str, int, int], None]


def silent(task: str, done: int, total: int) -> None:
    """The progress of a run that nobody watches."""


@dataclass(frozen=True)
class Findings:
    """`values` become keys of the result, and `evidence` is what the report draws from.

    `place` gives the result keys that say which load case and pose a state is. `doubts` are
    reasons, besides the comparisons and checks, why the verdict cannot be "pass".
    """

    mass: float
    outcomes: Sequence[Outcome]
    place: Callable[[int], Mapping[str, Any]]
    values: Mapping[str, Any] = field(default_factory=dict)
    comparisons: Sequence[Comparison] = ()
    doubts: Sequence[str] = ()
    warnings: Sequence[str] = ()
    assumptions: Sequence[str] = ()
    evidence: Any = None
