"""The record of a search: every design that was verified in full, and the best that passed."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from structcheck.case.common import Case
from structcheck.case.optimization import OptimizeTable
from structcheck.errors import CaseError
from structcheck.machines.kinds import vary
from structcheck.model.numbers import Array
from structcheck.verification.run import Verification, verify_case


@dataclass(frozen=True)
class Entry:
    """`changes` maps dotted paths to their new values, as a case file would hold them.

    `lost` names the checks of the design as given that no longer apply to this one.
    """

    changes: Mapping[str, Any]
    verification: Verification
    value: float
    lost: tuple[str, ...] = ()

    @property
    def passes(self) -> bool:
        return bool(self.verification.document["verdict"] == "pass") and not self.lost

    @property
    def utilization(self) -> float:
        return float(self.verification.document["utilization"])


@dataclass
class Ledger:
    """Whatever stops the search, `best` is a design that passed a full verification.

    `trace` is the search's own best value at each of its steps. `trials` holds the step, value,
    utilization and verdict of each verification. `closest` is the design that failed least.
    """

    case: Case
    settings: OptimizeTable
    baseline: Verification
    best: Entry | None = None
    closest: Entry | None = None
    trace: list[float] = field(default_factory=list)
    trials: list[dict[str, Any]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    # By the members that are cut alike: points, triangles and densities behind `best`.
    drawings: dict[tuple[str, ...], tuple[Array, Array, Array] | None] = field(default_factory=dict)
    blocker: str = ""  # why nothing is feasible, where the reason is no check

    def verify(self, changes: Mapping[str, Any]) -> Entry | None:
        """Verify the case with these changes, and keep it if it is the best. None if invalid."""
        try:
            verification = verify_case(vary(self.case, changes)) if changes else self.baseline
        except CaseError:
            return None
        document = verification.document
        entry = Entry(changes, verification, self.value_of(document), self._lost(document))
        verdict = (
            "inconclusive" if entry.lost and document["verdict"] == "pass" else document["verdict"]
        )
        self.trials.append(
            {
                "step": len(self.trace),
                "value": entry.value,
                "utilization": entry.utilization,
                "verdict": verdict,
            }
        )
        if entry.passes and (self.best is None or entry.value < self.best.value):
            self.best = entry
        # One that passes only for a lost check would be reported as a pass, so it is not kept.
        if document["verdict"] != "pass" and (
            self.closest is None or entry.utilization < self.closest.utilization
        ):
            self.closest = entry
        return entry

    def _lost(self, document: Mapping[str, Any]) -> tuple[str, ...]:
        """Sizing may pick another kind of section, with other checks. Cutting keeps them all."""
        if self.settings.method == "sizing":
            return ()
        before, after = (
            {f"{row['id']} of {row['member']}" for row in result["checks"]}
            for result in (self.baseline.document, document)
        )
        return tuple(sorted(before - after))

    def value_of(self, document: Mapping[str, Any]) -> float:
        """What is being minimized."""
        if self.settings.objective == "mass":
            return float(document["mass_kg"])
        drive = document.get("drive", {})
        if "force_N" not in drive:
            raise CaseError('this case has no actuator force; use "mass"', "optimize.objective")
        return float(drive["force_N"])
