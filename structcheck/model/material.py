"""A linear elastic, isotropic material."""

from dataclasses import dataclass
from typing import Literal

from structcheck.model.numbers import Real


@dataclass(frozen=True)
class Material:
    name: str
    modulus: float
    poisson: float
    density: float  # kg/mm³
    yield_strength: Real
    ultimate_strength: Real | None = None
    family: Literal["steel", "aluminum", "other"] = "other"

    @property
    def shear_modulus(self) -> float:
        return self.modulus / (2 * (1 + self.poisson))
