"""A plate that is no bar: its nominal stress and its stability come from the field."""

from dataclasses import dataclass
from functools import cached_property

from structcheck.checks.check import Omission, Outcome, wanted
from structcheck.checks.plate_buckling import STOCKY, PressedPlate, plate_buckling
from structcheck.checks.strength import linearized
from structcheck.errors import SolverError
from structcheck.model.numbers import Array
from structcheck.model.plate import Plate
from structcheck.model.rules import Rules
from structcheck.plane.convergence import Convergence
from structcheck.plane.sections import linearized_stress


@dataclass(frozen=True)
class FreeForm:
    name: str
    plate: Plate
    rules: Rules
    convergence: Convergence

    def outcomes(self, factor: float = 1.0) -> list[Outcome]:
        """With the loads times `factor`."""
        limits, found = self.rules.limits, list[Outcome]()
        if wanted("stress", limits):
            middles, stress = self._sections
            material = self.plate.part.material
            found.append(linearized(self.name, material, limits, middles[:, None], factor * stress))
        if wanted("plate_buckling", limits):
            pressed = self._pressed
            found += (
                [pressed]
                if isinstance(pressed, Omission)
                else plate_buckling(pressed.times(factor))
            )
        if self.rules.fatigue is None and wanted("fatigue", limits):
            found.append(Omission("fatigue", "", "no fatigue.cycles is given"))
        return found

    @cached_property
    def _sections(self) -> tuple[Array, Array]:
        return linearized_stress(self.plate.part, self.convergence)

    @cached_property
    def _pressed(self) -> PressedPlate | Omission:
        from structcheck.plane.buckling import inverse_factors

        material, stress = self.plate.part.material, self._sections[1].max(axis=0)
        least = STOCKY * stress / material.yield_strength
        try:
            softening = inverse_factors(self.convergence.field, self.plate.supports, least)
        except SolverError as error:
            return Omission("plate_buckling", self.name, str(error), blocks=True)
        return PressedPlate(self.name, material, self.rules, stress, softening.max(axis=0))
