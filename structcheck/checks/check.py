"""What a rule yields, and which rules the user wants."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, TypeAlias, TypeVar

import numpy as np

from structcheck.model.numbers import Array, Real
from structcheck.model.rules import Limits

EC3 = "follows EN 1993-1-1:2005"
UNCONFIRMED = "unconfirmed"
NOT_STEEL = "the rule is for steel, and {} is not one"


@dataclass(frozen=True)
class Check:
    """Demand, capacity and inputs may be arrays, with the states last; the worst entry governs.

    `formula` reads "demand ≤ capacity", and names each of the `inputs` in braces. `load_factor`
    is set in a limit-state check. `uncertainty` is the demand's relative error, and a `doubt` is a
    reason why the check cannot be passed. `state` is that of a demand that is a single number.
    """

    id: str
    member: str
    demand: Real
    capacity: Real
    unit: str
    source: str
    formula: str
    inputs: Mapping[str, Real] = field(default_factory=dict)
    load_factor: float | None = None
    uncertainty: float = 0.0
    doubt: str = ""
    state: int | None = None
    cure: str = ""

    @property
    def utilization(self) -> Array:
        """Never NaN and never infinite, so that an undefined check fails."""
        with np.errstate(divide="ignore", invalid="ignore"):
            ratio = np.where(
                self.demand <= 0, 0.0, np.divide(self.demand, np.maximum(self.capacity, 0))
            )
        return np.asarray(np.fmin(ratio, 1e9))


@dataclass(frozen=True)
class Omission:
    """Something that was not checked. If it `blocks`, the verdict cannot be "pass"."""

    id: str
    member: str
    reason: str
    blocks: bool = False


Outcome: TypeAlias = Check | Omission
Outcomes: TypeAlias = Iterator[Outcome]
Subject = TypeVar("Subject")
Rule: TypeAlias = Callable[[Any], Outcomes]


def selects(word: str, check_id: str) -> bool:
    """A word selects the id that it is, or as a group, such as "buckling", every id that has it."""
    if word in ("stress", "deflection"):
        return word == check_id
    return any(f"_{form}_" in f"_{check_id}_" for form in (word, word.removesuffix("s")))


@lru_cache(maxsize=1024)
def wanted(check_id: str, limits: Limits) -> bool:
    included = limits.only is None or any(selects(word, check_id) for word in limits.only)
    return included and not any(selects(word, check_id) for word in limits.skip)


def any_wanted(rules: Iterable[Rule], limits: Limits) -> bool:
    return any(wanted(rule.__name__, limits) for rule in rules)


def run(
    rules: Sequence[Callable[[Subject], Outcomes]], subjects: Iterable[Subject], limits: Limits
) -> list[Outcome]:
    """The outcomes of the wanted rules for each subject."""
    chosen = [rule for rule in rules if wanted(rule.__name__, limits)]
    return [outcome for subject in subjects for rule in chosen for outcome in rule(subject)]
