"""Topology optimization, through to a smooth part that passes its verification."""

from collections.abc import Sequence
from functools import cache, partial

from structcheck.model.numbers import Array
from structcheck.model.plate import Plate
from structcheck.optimizer.ledger import Entry, Ledger
from structcheck.optimizer.shape.blanks import Blank, with_free_outline
from structcheck.optimizer.shape.simp import ERODED, PENALTY, Simp
from structcheck.optimizer.shape.surrogate import Surrogate
from structcheck.optimizer.shape.tightening import Draw, Inspector, note_outcome, start
from structcheck.optimizer.shape.tracing import trace, voids_of
from structcheck.studies.findings import Progress

STEPS = 20  # of MMA in each stage
FORMING = (1, 2, 2, 3, 4, 4, 6, 8)  # the projection's sharpness in each stage
TIGHTENING = (8, 8, 8, 12, 12, 12)  # each of these follows a verification of the traced part
MOST_ROUNDINGS = 3  # of a corner that is overloaded again and again


def search(ledger: Ledger, progress: Progress) -> None:
    if not (blanks := start(ledger)):
        return
    free = with_free_outline(ledger, blanks[0])
    if free:
        ledger.notes.append(
            "The outline may be cut too, since no check of a bar or of stability is enabled. With"
            " a new outline, plane stress is the only method, and nothing checks buckling."
        )
        _optimize(ledger, [free], progress)
    if not free or (ledger.best and not ledger.best.changes):
        _optimize(ledger, blanks, progress)
    note_outcome(ledger)


def _optimize(ledger: Ledger, blanks: Sequence[Blank], progress: Progress) -> None:
    steps, simp = ledger.settings.iterations or STEPS, Simp(Surrogate(ledger.baseline, blanks))
    planned = len(ledger.trace) + steps * (len(FORMING) + len(TIGHTENING))
    inspector = Inspector(ledger, blanks, progress, planned)

    def sketch(entry: Entry | None) -> None:
        if entry and entry is ledger.best and entry.changes:
            ledger.drawings |= _densities(simp)

    for sharpness in FORMING:
        simp.improve(sharpness, steps, inspector.report)
    for stage, sharpness in enumerate(TIGHTENING):
        draw = _tracer(ledger, simp)
        entry = inspector.verify(draw)
        sketch(entry)
        if stage == 0:  # so that there is soon something to keep
            sketch(inspector.settle(draw))
            if ledger.best is None:  # with all its metal back, it still fails
                return
        if entry and entry.changes:
            simp.model.correct(simp.density(ERODED)[0], PENALTY, entry.verification)
        simp.improve(sharpness, steps, inspector.report)
    sketch(inspector.settle(_tracer(ledger, simp), halvings=2))


def _tracer(ledger: Ledger, simp: Simp) -> Draw:
    model, parts = ledger.case.design.model, simp.model.parts
    used = model.used_names if isinstance(model, Plate) else set()
    edges = [curve for curve in parts[0].blank.part.outline if curve.name in used]
    voids = [voids_of(p.blank, partial(simp.field_at, k), p.size / 2) for k, p in enumerate(parts)]
    hot = [
        [part.centers[times > k] for k in range(min(times.max(), MOST_ROUNDINGS))]
        for part, times in zip(parts, simp.model.overloads, strict=True)
    ]
    return cache(lambda k, growth: trace(parts[k].blank, voids[k], growth, edges, hot[k]))


def _densities(simp: Simp) -> dict[tuple[str, ...], tuple[Array, Array, Array]]:
    density = simp.density(0.5)[0]
    return {
        part.blank.members: (part.mesh.points, part.mesh.triangles[:, :3], density[span])
        for part, span in zip(simp.model.parts, simp.model.spans, strict=True)
    }
