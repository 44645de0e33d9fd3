"""Estimating a population of mechanisms in the few states that govern."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from structcheck.analytic.kinematics import Kinematics, solve_kinematics
from structcheck.analytic.solution import AnalyticSolution
from structcheck.model.mechanism import Mechanism
from structcheck.model.numbers import Array
from structcheck.model.rules import Rules
from structcheck.model.states import States
from structcheck.studies.estimate import Estimate, Key
from structcheck.studies.mechanism.screening import Screening

RELEVANT = 0.2  # a check less utilized than this share of the worst adds no state


@dataclass(frozen=True)
class MechanismEstimator:
    """`chosen` indexes `states`. It grows with every full solve, so that none stays unwatched."""

    states: States
    chosen: Array
    calibration: Mapping[Key, float]
    round: int
    _kinematics: dict[tuple[object, ...], Kinematics] = field(default_factory=dict)

    @classmethod
    def of(
        cls,
        screening: Screening,
        calibration: Mapping[Key, float],
        previous: "MechanismEstimator | None",
    ) -> "MechanismEstimator":
        states = screening.solution.kinematics.states
        found = screening.utilizations(_slow(screening, calibration))
        worst = max((values.max() for values in found.values()), default=0.0)
        chosen = [*np.flatnonzero(states.steady & np.isin(states.progress, (0, 1)))]
        chosen += [
            values.argmax() for values in found.values() if values.max() > RELEVANT * min(worst, 1)
        ]
        chosen.append(abs(screening.solution.actuator_force).argmax())
        if screening.rules.fatigue:  # a range needs the state of the least stress too
            chosen += [
                pick(m.forces.moment[np.ptp(m.forces.moment, axis=1).argmax()])
                for m in screening.members.values()
                for pick in (np.argmin, np.argmax)
            ]
        if previous and len(previous.states) == len(states):
            chosen += [*previous.chosen]
        if previous and previous.round >= 2:  # damped, in case a stand-in overshoots
            calibration = {
                key: float(np.sqrt(factor * previous.calibration.get(key, factor)))
                for key, factor in calibration.items()
            }
        return cls(states, np.unique(chosen), calibration, previous.round + 1 if previous else 0)

    @property
    def width(self) -> int:
        return len(self.chosen)

    def __call__(self, model: Mechanism, rules: Rules, designs: int) -> Estimate:
        solution = AnalyticSolution(model, self._solve_kinematics(model, designs))
        screening = Screening(solution, rules)
        return Estimate(
            model.mass,
            abs(solution.actuator_force),
            screening.utilizations(_slow(screening, self.calibration)),
        )

    def _solve_kinematics(self, model: Mechanism, designs: int) -> Kinematics:
        """Sections and loads do not change the motion, so it is kept while only they vary."""
        placed = tuple((link.origin, link.angle) for link in model.links)
        key = (designs, placed, model.pins, model.sliders, model.actuator, model.travel)
        try:
            known = self._kinematics.get(key)
        except TypeError:  # an array is among them
            return solve_kinematics(model, self.states.take(self.chosen, designs))
        if known is None:
            if len(self._kinematics) > 200:
                self._kinematics.clear()
            known = self._kinematics[key] = solve_kinematics(
                model, self.states.take(self.chosen, designs)
            )
        return known


def _slow(screening: Screening, calibration: Mapping[Key, float]) -> dict[Key, Array]:
    return {key: factor * screening.stand_in(key) for key, factor in calibration.items()}
