"""Verifying a searched shape as a real part, and tightening until that passes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from structcheck.errors import CaseError
from structcheck.model.numbers import Array
from structcheck.model.plate import Plate
from structcheck.optimizer.ledger import Entry, Ledger
from structcheck.optimizer.members import tabled_members
from structcheck.optimizer.shape.blanks import Blank, find_blanks
from structcheck.optimizer.shape.changes import changes_for
from structcheck.optimizer.shape.cutting import Cut
from structcheck.studies.estimate import worst_by_key
from structcheck.studies.findings import Progress

LEAST_GROWTH = 0.02  # of the ligament, in one step
MOST_GROWTHS = 9

# The cut of one blank, with the metal grown by so much on every side.
Draw = Callable[[int, float], Cut]


@dataclass
class Inspector:
    """Offers cuts to the ledger, and counts the steps of the search toward about `planned`."""

    ledger: Ledger
    blanks: Sequence[Blank]
    progress: Progress
    planned: int
    latest: tuple[dict[str, Any], Entry | None] | None = None

    def report(self, mass: float) -> None:
        self.ledger.trace.append(mass)
        self._show(f"{self.ledger.settings.method}, at {mass:.4g} kg")

    def verify(self, draw: Draw, growth: Array | None = None) -> Entry | None:
        growth = np.zeros(len(self.blanks)) if growth is None else growth
        cuts = [draw(k, float(grown)) for k, grown in enumerate(growth)]
        changes = changes_for(self.ledger.case, self.blanks, cuts)
        if self.latest and self.latest[0] == changes:
            return self.latest[1]
        self._show("verifying the cut part")
        entry = self.ledger.verify(changes)
        self.latest = changes, entry
        return entry

    def settle(self, draw: Draw, halvings: int = 0) -> Entry | None:
        """Grow the metal of what fails until all passes, then halve the last growth some times."""
        ligament = np.array([blank.ligament for blank in self.blanks])
        growth, stride = np.zeros((2, len(ligament)))
        for _ in range(MOST_GROWTHS):
            entry = self.verify(draw, growth)
            if entry and entry.passes:
                break
            if entry and not entry.changes:
                return None
            excess = self._excess(entry)
            wanted = np.maximum(np.clip(0.4 * excess, LEAST_GROWTH, 0.25) * ligament, 1.7 * stride)
            stride = np.where(excess > 0, wanted, 0)
            growth = growth + stride
        else:
            return None
        for _ in range(halvings if stride.any() else 0):
            stride = stride / 2
            trial = self.verify(draw, growth - stride)
            if trial and trial.passes:
                entry, growth = trial, growth - stride
        return entry

    def _excess(self, entry: Entry | None) -> Array:
        """Of each blank's utilization over 1. What is no single blank's fault is that of all."""
        excess = np.zeros(len(self.blanks))
        used = worst_by_key(entry.verification.findings.outcomes) if entry else {}
        for (_, member), utilization in used.items():
            own = np.array([member in blank.members for blank in self.blanks])
            excess = np.maximum(excess, (utilization - 1) * (own if own.any() else 1))
        return excess if excess.any() else excess + 1e-3

    def _show(self, task: str) -> None:
        done = len(self.ledger.trace)
        self.progress(task, done, max(self.planned, done + 1))


def start(ledger: Ledger) -> list[Blank]:
    """Offer the case as it is. Without stress fields to be guided by, there are no blanks."""
    case, members = ledger.case, ledger.baseline.document.get("members")
    if not isinstance(case.design.model, Plate) and not tabled_members(case):
        raise CaseError(
            'this case has no plate or straight arm with a section to cut; use method = "sizing"',
            "optimize.method",
        )
    ledger.verify({})
    if members is None or any(
        "analytic" in m and "plane_stress" not in m for m in members.values()
    ):
        ledger.blocker = "the plane-stress method gave no answer for the design as given"
        return []
    if blanks := find_blanks(ledger):
        _note_rules(ledger, blanks)
    return blanks


def _note_rules(ledger: Ledger, blanks: Sequence[Blank]) -> None:
    ledger.notes.append(
        f"New dimensions are rounded to {ledger.settings.step:g} mm, on the side of more metal,"
        " before each verification."
    )
    for blank in blanks:
        ledger.drawings[blank.members] = None
        shared = " They are cut to one drawing." * (len(blank.members) > 1)
        ledger.notes.append(
            f"{', '.join(blank.members)}: cuts leave {blank.ligament:g} mm of metal, also around"
            f" each bore and given hole, and have radii of {blank.radius:g} mm or more.{shared}"
        )


def note_outcome(ledger: Ledger) -> None:
    if ledger.best is None:
        return
    if ledger.best.changes:
        ledger.notes.append(
            "The shape suits the loads of this case alone, and may be much weaker than the uncut"
            " part under any other."
        )
        return
    reasons = ledger.closest.verification.document["reasons"] if ledger.closest else []
    ledger.notes.append(
        " ".join(["No lighter design passed, so this is the design as given.", *reasons[:1]])
    )
