"""Sizing: search on the quick model, verify in full, correct the quick model, and repeat."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from structcheck.case.common import Case
from structcheck.model.numbers import Array
from structcheck.optimizer.ledger import Ledger
from structcheck.optimizer.members import given_masses, members_of
from structcheck.optimizer.population import INVALID, SizingProblem
from structcheck.optimizer.solvers import explore, fitness, polish
from structcheck.optimizer.variables import (
    Choice,
    Range,
    Variable,
    current_share,
    read_variables,
    unit_of,
    within,
)
from structcheck.studies.estimate import FullSolve
from structcheck.studies.findings import Progress
from structcheck.verification.run import study_of

ROUNDS = 8
SETTLED = 0.002  # of its range: a round that moves no variable further ends the search
MARGIN_GROWTH = 0.002  # after each round whose design failed
# Population and iterations: in one call, one design at a time, and by full solves.
VECTORIZED, ONE_BY_ONE, FULL_SOLVES = (60, 300), (24, 25), (8, 5)
MOST_CORNERS = 1024
# From every limit, when rounding finds nothing feasible.
BACK_OFF = (0.002, 0.005, 0.01, 0.02, 0.04)


def search(ledger: Ledger, progress: Progress) -> None:
    case, settings, study = ledger.case, ledger.settings, study_of(ledger.case)
    variables = read_variables(case, settings)
    random = np.random.default_rng(settings.seed)
    shares = [current_share(case, variable) for variable in variables]
    row = np.array([0.5 if share is None else share for share in shares])
    findings, estimator, margin, last = ledger.baseline.findings, None, 0.0, row + 1
    ledger.notes += _rounding_notes(case, variables)
    ledger.warnings += _warnings(ledger, variables)
    for round_number in range(ROUNDS):
        exact = not hasattr(study, "estimator") or findings.evidence is None
        estimator = None if exact else study.estimator(findings, estimator)
        problem = SizingProblem(
            case, variables, estimator or FullSolve(study.examine), settings, margin
        )
        problem.prepare(np.r_[row[None], random.random((3 if exact else 200, len(row)))])
        if round_number == 0 and None not in shares and problem.admits(row):
            ledger.verify({})
        if round_number < (1 if exact else 2):
            row = _explore(problem, row, ledger, progress, random, round_number)
        progress("polishing", round_number, ROUNDS)
        row = _rounded_inside(problem, _best_choices(problem, _polished(problem, row)))
        if not problem.admits(row):
            ledger.blocker = _blocker(problem, row)
            if problem.utilization(row) >= INVALID or round_number:
                return
            continue
        if ledger.best and ledger.best.changes == problem.changes(row):
            return
        progress("verifying", round_number, ROUNDS)
        entry = ledger.verify(problem.changes(row))
        if entry is None:  # it has a dead center between the watched poses, or will not mesh
            row = np.clip(row + 0.05 * random.normal(size=len(row)), 0, 1)
            continue
        hopeless = problem.utilization(row) > 1 + margin
        settled = np.allclose(row, last, rtol=0, atol=SETTLED)
        undecided = entry.verification.document["verdict"] == "inconclusive"
        if (entry.passes and exact) or (
            settled and (entry.passes or hopeless or (undecided and round_number > 2))
        ):
            return
        findings, last = entry.verification.findings, row
        if not entry.passes:
            margin += MARGIN_GROWTH * round_number


def _explore(
    problem: SizingProblem,
    row: Array,
    ledger: Ledger,
    progress: Progress,
    random: np.random.Generator,
    round_number: int,
) -> Array:
    """The second round, with the first correction, is a short one."""
    settings = ledger.settings
    if problem.exact:
        count, iterations = FULL_SOLVES
    elif problem.vectorized and problem.ranged.all():
        count, iterations = VECTORIZED
    else:
        count, iterations = ONE_BY_ONE
    asked = settings.iterations or iterations
    iterations = max(1, min(iterations, asked) // 5) if round_number else asked
    start = np.r_[row[None], random.random(((settings.population or count) - 1, len(row)))]
    before = len(ledger.trace)

    def watch(value: float) -> None:
        ledger.trace.append(value)
        progress(settings.algorithm.replace("_", " "), len(ledger.trace) - before, iterations)

    return explore(problem, start, problem.bounds, settings.algorithm, iterations, random, watch)


def _polished(problem: SizingProblem, row: Array) -> Array:
    if problem.exact:  # a new mesh makes small differences noisy, and each solve is dear
        return polish(problem, row, problem.bounds, problem.ranged, step=0.02, iterations=8)
    return polish(problem, row, problem.bounds, problem.ranged)


def _best_choices(problem: SizingProblem, row: Array) -> Array:
    """Try each choice's options in turn, with the ranges polished again for the nearest ones."""
    for _ in range(3):
        before = row
        for k, variable in enumerate(problem.variables):
            if not isinstance(variable, Choice):
                continue
            now = variable.index(row[k])
            near = np.unique(variable.share(now + np.array([-1, 1])))
            options = near if problem.exact else variable.share(np.arange(len(variable.options)))
            rows = [row, *(np.where(np.arange(len(row)) == k, share, row) for share in options)]
            if problem.ranged.any() and not problem.exact:
                rows += [
                    _polished(problem, np.where(np.arange(len(row)) == k, share, row))
                    for share in near
                ]
            row = rows[int(fitness(problem, np.array(rows)).argmin())]
        if (row == before).all():
            break
    return row


def _rounded_inside(problem: SizingProblem, row: Array) -> Array:
    """Where limits meet in a narrow wedge, no grid point near its tip is feasible, so back off."""
    if problem.exact:
        return _rounded(problem, row, corners=8)
    corners = MOST_CORNERS if problem.vectorized else 64
    nearest = _rounded(problem, row, corners)
    if problem.utilization(nearest) <= 1 or problem.utilization(row) > 1.02:
        return nearest
    for extra in BACK_OFF:
        tighter = replace(problem, margin=problem.margin + extra, _seen={})
        found = _rounded(problem, _polished(tighter, row), corners)
        if problem.utilization(found) <= 1:
            return found
    return nearest


def _rounded(problem: SizingProblem, row: Array, corners: int) -> Array:
    """The best corner of the surrounding grid cell, then single steps while they improve it."""
    ranges = {k: v for k, v in enumerate(problem.variables) if isinstance(v, Range)}
    if 2 ** len(ranges) <= corners:
        steps = np.array([*product((0, 1), repeat=len(ranges))])
    else:
        steps = np.r_[
            np.ones((1, len(ranges))), np.random.default_rng(0).random((corners, len(ranges))) < 0.7
        ]
    single = np.eye(len(ranges))
    for attempt in range(corners // 4 + 2):
        rows = np.tile(row, (len(steps), 1))
        for (k, variable), column in zip(ranges.items(), steps.T, strict=True):
            rows[:, k] = variable.neighbors(row[k], column)
        best = int(fitness(problem, rows).argmin())
        row = rows[best]
        if attempt and best == 0:
            break
        steps = np.r_[np.zeros((1, len(ranges))), single, -single]
    return row


def _blocker(problem: SizingProblem, row: Array) -> str:
    used = problem(row[None])[1][0, :-1].reshape(-1, problem.estimator.width).max(axis=1)
    over = [
        f"{key[0]} of {key[1]} is exceeded by {100 * (value - 1):.3g} %"
        for key, value in zip(problem.keys, used, strict=True)
        if 1 < value < INVALID
    ]
    return ", ".join(over[:3]) or "no design within optimize.vary can be built"


def _warnings(ledger: Ledger, variables: Sequence[Variable]) -> Iterator[str]:
    """What the case sets that the search will not heed."""
    case, settings = ledger.case, ledger.settings
    for key in ("min_ligament", "min_radius"):
        if getattr(settings, key):
            yield f"Sizing does not keep optimize.{key}; only optimize.vary bounds its values."
    if settings.max_aspect and not members_of(case.design.model):
        yield "optimize.max_aspect has no effect, since this case has no member with a section."
    resized = [
        path
        for name, path in given_masses(case).items()
        if any(within(v.path, table) for v in variables for table in case.design.tables[name])
    ]
    for path in dict.fromkeys(resized):
        yield (
            f"{path} is given, so that member's weight does not follow its new size; remove its"
            " mass and inertia, so that they are those of the real part."
        )


def _rounding_notes(case: Case, variables: Sequence[Variable]) -> list[str]:
    paths: dict[str, list[str]] = {}
    for v in variables:
        if isinstance(v, Range):
            paths.setdefault(f"{v.step:g} {unit_of(case, v)}".strip(), []).append(v.path)
    steps = [step + f" ({', '.join(own)})" * (len(paths) > 1) for step, own in paths.items()]
    note = f"Values are rounded to steps of {', '.join(steps)}, to whichever side still passes."
    return [note] * bool(steps)
