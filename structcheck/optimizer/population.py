"""Evaluating many sets of variables at once, through the same tables as a case file."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from structcheck.case.common import Case
from structcheck.case.fields import Population
from structcheck.case.optimization import OptimizeTable
from structcheck.case.table import Table, fold
from structcheck.errors import CaseError
from structcheck.machines.kinds import vary
from structcheck.model.numbers import Array, Real
from structcheck.optimizer.members import members_of
from structcheck.optimizer.variables import Choice, Range, Variable
from structcheck.studies.estimate import Estimator, FullSolve, Key

INVALID = 1e9  # the utilization of a design that cannot be built


@dataclass
class SizingProblem:
    """Gives each row's value and utilizations. `keys` names the columns, `width` to a key.

    The last column holds the checks that first turned up after `keys` was settled.
    """

    case: Case
    variables: Sequence[Variable]
    estimator: Estimator
    settings: OptimizeTable
    margin: float = 0.0
    keys: list[Key] = field(default_factory=list)
    vectorized: bool = False
    _seen: dict[tuple[str, ...], tuple[Array, Array]] = field(default_factory=dict)

    @property
    def exact(self) -> bool:
        """Whether each design takes a full solve."""
        return isinstance(self.estimator, FullSolve)

    @property
    def ranged(self) -> Array:
        """Which variables are ranges."""
        return np.array([isinstance(variable, Range) for variable in self.variables])

    @property
    def bounds(self) -> tuple[Array, Array]:
        return np.zeros(len(self.variables)), np.ones(len(self.variables))

    def utilization(self, row: Array) -> float:
        """The largest of one design."""
        return float(self(row[None])[1].max())

    def admits(self, row: Array) -> bool:
        """Whether the design can be built, and keeps the limit that a verification ignores."""
        if self(row[None])[1].min() >= INVALID:
            return False
        model = vary(self._base, self.changes(row)).design.model
        return all(use <= 1 for use in self._aspects(model).values())

    def prepare(self, rows: Array) -> None:
        """Settle the keys, and whether arrays give the same as one design at a time."""
        valid = []
        for row in rows:
            try:
                self.keys += [key for key in self._estimate(row[None])[1] if key not in self.keys]
            except CaseError:
                continue
            valid.append(row)
            if len(valid) == 3:
                break
        if len(valid) < 2 or not self.ranged.any():
            return
        trial = np.where(self.ranged, valid, valid[0])
        one_by_one, self.vectorized = self(trial), True
        try:
            self.vectorized = all(map(np.allclose, self(trial), one_by_one))
        except (TypeError, ValueError, IndexError):  # some value on the way must be a single number
            self.vectorized = False

    def __call__(self, rows: Array) -> tuple[Array, Array]:
        value = np.full(len(rows), 1e30)
        used = np.full((len(rows), len(self.keys) * self.estimator.width + 1), INVALID)
        if not self.vectorized:
            for k, row in enumerate(rows):
                name = tuple(map(str, self.changes(row).values()))
                if name not in self._seen:
                    self._fill(rows, np.array([k]), value, used)
                    self._seen[name] = value[k], used[k].copy()
                value[k], used[k] = self._seen[name]
            return value, used
        picks = [v.index(rows[:, k]) for k, v in enumerate(self.variables) if isinstance(v, Choice)]
        group = (
            np.unique(picks, axis=1, return_inverse=True)[1].ravel()
            if picks
            else np.zeros(len(rows), int)
        )
        for label in range(group.max() + 1):
            self._fill(rows, np.flatnonzero(group == label), value, used)
        return value, used

    @cached_property
    def _base(self) -> Case:
        """The case, with the tables that no variable touches already validated."""
        table, touched = self.case.table, {fold(v.path.partition(".")[0]) for v in self.variables}
        fixed = {
            key: getattr(table, fold(key), None)
            for key in self.case.data
            if fold(key) not in touched
        }
        ready = {
            key: value
            for key, value in fixed.items()
            if isinstance(value[0] if isinstance(value, list) and value else value, Table)
        }
        return replace(self.case, data={**self.case.data, **ready})

    def changes(self, row: Array) -> dict[str, Any]:
        return {v.path: v.value(share) for v, share in zip(self.variables, row, strict=True)}

    def _fill(self, rows: Array, index: Array, value: Array, used: Array) -> None:
        """Designs that cannot be built are dropped, one kind of error at a time."""
        width = self.estimator.width
        while len(index):
            try:
                objective, found = self._estimate(rows[index])
            except CaseError as error:
                if len(index) == 1 or np.size(error.valid) != len(index) * width:
                    return
                index = index[np.reshape(error.valid, (-1, width)).all(axis=1)]
                continue
            nothing = np.zeros((len(index), width))
            columns = [found.pop(key, nothing) for key in self.keys]
            rest = np.max([nothing, *found.values()], axis=(0, 2))
            value[index], used[index] = objective, np.column_stack([*columns, rest])
            return

    def _estimate(self, rows: Array) -> tuple[Array, dict[Key, Array]]:
        count, width = len(rows), self.estimator.width
        changes = self.changes(rows[0])
        for k, variable in enumerate(self.variables):
            if count > 1 and isinstance(variable, Range):
                changes[variable.path] = Population(
                    np.repeat(variable.number(rows[:, k]), width), variable.unit
                )
        design = vary(self._base, changes).design
        estimate = self.estimator(design.model, design.rules, count)

        def by_design(values: Any) -> Array:
            return np.broadcast_to(values, count * width).reshape(count, width)

        found = {
            key: by_design(values) * (1 + self.margin)
            for key, values in estimate.utilizations.items()
        }
        found |= {key: by_design(use) for key, use in self._aspects(design.model).items()}
        objective = estimate.mass if self.settings.objective == "mass" else estimate.force
        return np.maximum(by_design(objective).max(axis=1), 1e-30), found

    def _aspects(self, model: Any) -> dict[Key, Real]:
        """Each member's use of `max_aspect`."""
        if not (limit := self.settings.max_aspect):
            return {}
        ratios = {m.name: m.section.height / m.section.width for m in members_of(model)}
        return {
            ("max_aspect", name): np.maximum(ratio, 1 / ratio) / (limit + 1e-9)
            for name, ratio in ratios.items()
        }
